//! Sequences of frames: numbered images, a GIF, or a video. Frames are encoded on another thread
//! while the next is drawn.

use std::path::Path;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{JoinHandle, spawn};

use image::RgbaImage;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::{cannot_write, stage};

use super::ffmpeg::Ffmpeg;
use super::frames::{Frames, Message};
use super::gif::write_gif;
use super::{Destination, check_interrupt, save_image};
use crate::report::Error;

/// This many frames may wait for the encoder. Each holds a whole image in memory.
const BACKLOG: usize = 2;

/// A video being written. It is whole once [`Video::finish`] returns; if it is dropped before that,
/// no video is left, and a file that had the name is unchanged. Numbered images stay as they come.
///
/// ```
/// # use orrery_engine as orrery;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("a.gif");
/// let mut video = orrery::Video::create(&path, [4, 4], 25.0, false)?;
/// for shade in [0, 128, 255] {
///     video.add(image::RgbaImage::from_pixel(4, 4, image::Rgba([shade, 0, 0, 255])))?;
/// }
/// video.finish()?;
/// assert!(path.is_file());
/// # Ok::<(), orrery::Error>(())
/// ```
pub struct Video {
    size: [u32; 2],
    next_number: usize,
    frames: Option<SyncSender<Message>>,
    encoder: Option<JoinHandle<Result<(), Diagnostic>>>,
}

impl Video {
    /// Starts a `.gif`, an `.mp4` or a `.webm`, or numbered images such as `frames/%04d.png`.
    ///
    /// `size` is in pixels, and `fps` is above 0. Alpha is kept if `transparent` and the format has
    /// it. Fails if the name fits none of these, or a video is asked for and there is no `ffmpeg`.
    pub fn create(
        path: impl AsRef<Path>,
        size: [u32; 2],
        fps: f64,
        transparent: bool,
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        if !(fps > 0.0 && fps.is_finite()) {
            let message = format!("frames per second must be above 0, found {fps}");
            return Err(Error::invalid(Diagnostic::error(message)));
        }

        let destination = Destination::of(path, true).map_err(Error::invalid)?;
        if matches!(destination, Destination::Still(_)) {
            let error = Diagnostic::error("this name holds only one image")
                .in_file(path)
                .hint("put %04d in it, or end it in .gif, .mp4 or .webm");
            return Err(Error::invalid(error));
        }
        Self::start(destination, size, fps, transparent).map_err(Error::io)
    }

    pub(crate) fn start(
        destination: Destination,
        size: [u32; 2],
        fps: f64,
        transparent: bool,
    ) -> Result<Self, Diagnostic> {
        let (sender, receiver) = sync_channel(BACKLOG);
        let frames = Frames(receiver);
        let path = destination.path(0);
        let staged = || stage(&path).map_err(|cause| cannot_write(&path, &cause));
        let output = path.clone();
        let failed = move |cause| cannot_write(&output, &cause);

        let encoder = match destination {
            Destination::Gif(_) => {
                let staged = staged()?;
                spawn(move || write_gif(staged, &frames, size, fps, transparent).map_err(failed))
            }
            Destination::Video(_, container) => {
                let ffmpeg = Ffmpeg::start(staged()?, container, size, fps, transparent)?;
                spawn(move || ffmpeg.encode(&frames).map_err(failed))
            }
            _ => spawn(move || write_images(&destination, &frames, transparent)),
        };
        Ok(Self {
            size,
            next_number: 0,
            frames: Some(sender),
            encoder: Some(encoder),
        })
    }

    /// Adds the next frame. Fails if its size is not the video's, or if an earlier one could not be written.
    pub fn add(&mut self, frame: RgbaImage) -> Result<(), Error> {
        self.add_as(self.next_number, frame)
    }

    pub(crate) fn add_as(&mut self, number: usize, frame: RgbaImage) -> Result<(), Error> {
        check_interrupt()?;
        let (width, height) = frame.dimensions();
        if [width, height] != self.size {
            let [video_width, video_height] = self.size;
            let message = format!(
                "a frame is {width}x{height}, but the video is {video_width}x{video_height}"
            );
            return Err(Error::invalid(Diagnostic::error(message)));
        }

        self.next_number = number + 1;
        if self.send(Message::Frame(number, frame)) {
            Ok(())
        } else {
            self.join()
        }
    }

    /// Waits for the last frame to be written, and puts the video in its place.
    pub fn finish(mut self) -> Result<(), Error> {
        check_interrupt()?;
        self.send(Message::End);
        self.join()
    }

    /// False if the encoder has stopped; joining it tells why.
    fn send(&self, message: Message) -> bool {
        self.frames
            .as_ref()
            .is_some_and(|frames| frames.send(message).is_ok())
    }

    fn join(&mut self) -> Result<(), Error> {
        self.frames = None;
        match self.encoder.take().map(JoinHandle::join) {
            Some(Ok(outcome)) => outcome.map_err(Error::io),
            _ => Err(Diagnostic::error("the encoder stopped").into()),
        }
    }
}

impl Drop for Video {
    fn drop(&mut self) {
        // The run has failed already; this only waits for the temporary file to go.
        let _ = self.join();
    }
}

fn write_images(
    destination: &Destination,
    frames: &Frames,
    transparent: bool,
) -> Result<(), Diagnostic> {
    frames.write_each(|number, frame| {
        let path = destination.path(number);
        if let (Destination::Numbered(_), Some(folder)) = (destination, path.parent()) {
            std::fs::create_dir_all(folder).map_err(|cause| cannot_write(&path, &cause))?;
        }
        save_image(frame, &path, transparent)
    })?;
    Ok(())
}
