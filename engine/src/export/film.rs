//! Sequences of frames: numbered pictures, a GIF, or a video through ffmpeg. Frames are encoded on
//! another thread while the next is drawn.

use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;

use image::RgbaImage;
use image::codecs::gif::{GifEncoder, Repeat};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::{Staged, cannot_write, stage};

use super::{check_interrupt, picture_format, save_picture};

#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    Still(PathBuf),
    /// The name's parts before and after the number, and the number's least width.
    Numbered(String, usize, String),
    Gif(PathBuf),
    /// With ffmpeg's name for the container.
    Video(PathBuf, &'static str),
}

impl Destination {
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        let numbered = path.to_str().and_then(|text| {
            let (before, rest) = text.rsplit_once('%')?;
            let (digits, after) = rest
                .split_once('d')
                .filter(|(digits, _)| digits.len() < 3)?;
            Some(Self::Numbered(
                before.into(),
                if digits.is_empty() {
                    0
                } else {
                    digits.parse().ok()?
                },
                after.into(),
            ))
        });
        Ok(
            match path
                .extension()
                .unwrap_or_default()
                .to_ascii_lowercase()
                .to_str()
            {
                Some("gif") => Self::Gif(path.into()),
                Some("mp4") => Self::Video(path.into(), "mp4"),
                Some("webm") => Self::Video(path.into(), "webm"),
                _ => picture_format(path)
                    .map(|_| numbered.unwrap_or_else(|| Self::Still(path.into())))?,
            },
        )
    }

    /// The file that holds frame `number`.
    pub fn path(&self, number: usize) -> PathBuf {
        match self {
            Self::Numbered(before, width, after) => {
                format!("{before}{number:0width$}{after}").into()
            }
            Self::Still(path) | Self::Gif(path) | Self::Video(path, _) => path.clone(),
        }
    }
}

/// `None` says that the film is complete; without it, the encoder throws its file away.
type Message = Option<(usize, RgbaImage)>;

pub struct Film {
    frames: Option<SyncSender<Message>>,
    encoder: Option<JoinHandle<Result<(), Diagnostic>>>,
}

/// Calls `write` on each frame; false if the film was given up.
fn each_frame<E>(
    frames: &Receiver<Message>,
    mut write: impl FnMut(usize, RgbaImage) -> Result<(), E>,
) -> Result<bool, E> {
    while let Ok(message) = frames.recv() {
        let Some((number, picture)) = message else {
            return Ok(true);
        };
        write(number, picture)?;
    }
    Ok(false)
}

impl Film {
    pub fn start(
        destination: Destination,
        size: [u32; 2],
        fps: f64,
        transparent: bool,
    ) -> Result<Self, Diagnostic> {
        let (sender, frames) = sync_channel::<Message>(2);
        let path = destination.path(0);
        let failed = move |cause: io::Error| cannot_write(&path, &cause);
        let encode: Box<dyn FnOnce() -> Result<(), Diagnostic> + Send> = match &destination {
            Destination::Gif(path) => {
                let staged = stage(path).map_err(&failed)?;
                Box::new(move || gif(staged, &frames, fps).map_err(failed))
            }
            Destination::Video(path, container) => {
                let video = Video::start(
                    stage(path).map_err(&failed)?,
                    container,
                    size,
                    fps,
                    transparent,
                )?;
                Box::new(move || video.encode(&frames).map_err(failed))
            }
            _ => {
                if let (Destination::Numbered(..), Some(folder)) =
                    (&destination, destination.path(0).parent())
                {
                    std::fs::create_dir_all(folder).map_err(failed)?;
                }
                Box::new(move || {
                    each_frame(&frames, |number, picture| {
                        save_picture(picture, &destination.path(number), transparent)
                    })
                    .map(drop)
                })
            }
        };
        Ok(Self {
            frames: Some(sender),
            encoder: Some(std::thread::spawn(encode)),
        })
    }

    pub fn add(&mut self, number: usize, picture: RgbaImage) -> Result<(), Diagnostic> {
        check_interrupt()?;
        match self
            .frames
            .as_ref()
            .map(|frames| frames.send(Some((number, picture))))
        {
            Some(Ok(())) => Ok(()),
            _ => self.join(),
        }
    }

    pub fn finish(mut self) -> Result<(), Diagnostic> {
        check_interrupt()?;
        // If the encoder has stopped, joining it tells why.
        let _ = self.frames.as_ref().map(|frames| frames.send(None));
        self.join()
    }

    fn join(&mut self) -> Result<(), Diagnostic> {
        self.frames = None;
        self.encoder
            .take()
            .and_then(|encoder| encoder.join().ok())
            .unwrap_or_else(|| Err(Diagnostic::error("the encoder stopped")))
    }
}

impl Drop for Film {
    fn drop(&mut self) {
        // The run has failed already; this only waits for the temporary file to go.
        let _ = self.join();
    }
}

fn gif(staged: Staged, frames: &Receiver<Message>, fps: f64) -> io::Result<()> {
    let mut out = BufWriter::new(staged.file());
    let mut encoder = GifEncoder::new_with_speed(&mut out, 10);
    encoder
        .set_repeat(Repeat::Infinite)
        .map_err(io::Error::other)?;
    // GIF counts in hundredths of a second; rounding each frame's end keeps the film's length true.
    let end = |number: usize| (100.0 * number as f64 / fps).round() as u32;
    let complete = each_frame(frames, |number, picture| {
        let delay = image::Delay::from_numer_denom_ms(
            10 * (end(number + 1) - end(number)).clamp(1, 65_535),
            1,
        );
        encoder
            .encode_frame(image::Frame::from_parts(picture, 0, 0, delay))
            .map_err(io::Error::other)
    })?;
    drop(encoder);
    out.flush()?;
    drop(out);
    if complete { staged.commit() } else { Ok(()) }
}

struct Video {
    ffmpeg: std::process::Child,
    log: std::fs::File,
    staged: Staged,
}

impl Video {
    fn start(
        staged: Staged,
        container: &str,
        [width, height]: [u32; 2],
        fps: f64,
        transparent: bool,
    ) -> Result<Self, Diagnostic> {
        let codec = match container {
            "mp4" => "-c:v libx264 -crf 17 -pix_fmt yuv420p -movflags +faststart",
            _ if transparent => "-c:v libvpx-vp9 -crf 28 -b:v 0 -cpu-used 4 -pix_fmt yuva420p",
            _ => "-c:v libvpx-vp9 -crf 28 -b:v 0 -cpu-used 4 -pix_fmt yuv420p",
        };
        // Players want even sides, and guess BT.709 for HD.
        let options = format!(
            "-loglevel error -y -f rawvideo -pix_fmt rgba -s {width}x{height} -r {fps} -i - \
             -vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709 -colorspace bt709 {codec} -f {container}"
        );
        let start = || {
            let log = tempfile::tempfile()?;
            let mut output = std::ffi::OsString::from("file:");
            output.push(staged.path());
            let ffmpeg = Command::new("ffmpeg")
                .args(options.split(' '))
                .arg(output)
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(log.try_clone()?)
                .spawn()?;
            Ok((ffmpeg, log))
        };
        let (ffmpeg, log) = start().map_err(|cause: io::Error| {
            Diagnostic::error(format!(
                "cannot run ffmpeg, which MP4 and WebM need: {cause}"
            ))
            .hint("install ffmpeg, or write a .gif or numbered pictures such as frames/%04d.png")
        })?;
        Ok(Self {
            ffmpeg,
            log,
            staged,
        })
    }

    fn encode(mut self, frames: &Receiver<Message>) -> io::Result<()> {
        let mut pipe = self.ffmpeg.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let complete = each_frame(frames, |_, picture| pipe.write_all(&picture));
        drop(pipe);
        if matches!(complete, Ok(false)) {
            return self
                .ffmpeg
                .kill()
                .and_then(|()| self.ffmpeg.wait())
                .map(drop);
        }
        if self.ffmpeg.wait()?.success() && complete.is_ok() {
            return self.staged.commit();
        }
        let mut diagnostics = Vec::new();
        self.log
            .rewind()
            .and_then(|()| self.log.take(2000).read_to_end(&mut diagnostics))?;
        Err(io::Error::other(format!(
            "ffmpeg failed: {}",
            String::from_utf8_lossy(&diagnostics).trim()
        )))
    }
}
