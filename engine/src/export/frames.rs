//! The frames of a video, as its encoder's thread receives them.

use std::sync::mpsc::Receiver;

use image::RgbaImage;

pub(super) enum Message {
    /// A frame and its number.
    Frame(usize, RgbaImage),
    /// The video is complete. Without this, the encoder throws its file away.
    End,
}

pub(super) struct Frames(pub Receiver<Message>);

impl Frames {
    /// Calls `write` on each frame. Returns whether the video is complete, rather than given up.
    pub fn write_each<E>(
        &self,
        mut write: impl FnMut(usize, RgbaImage) -> Result<(), E>,
    ) -> Result<bool, E> {
        for message in &self.0 {
            match message {
                Message::Frame(number, frame) => write(number, frame)?,
                Message::End => return Ok(true),
            }
        }
        Ok(false)
    }
}
