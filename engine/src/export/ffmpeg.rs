//! MP4 and WebM, by piping raw frames to ffmpeg.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, Stdio};

use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::Staged;

use super::destination::Container;
use super::frames::Frames;

/// Players assume the BT.709 colour matrix for HD video.
const CONVERSION: &str = "scale=out_color_matrix=bt709 -colorspace bt709";
// Both codecs are set to a quality at which artefacts are not visible.
const H264: &str = "-c:v libx264 -crf 17 -movflags +faststart -f mp4";
const VP9: &str = "-c:v libvpx-vp9 -crf 28 -b:v 0 -cpu-used 4 -f webm";
/// A message quotes at most this many bytes of ffmpeg's log.
const MAX_LOG: u64 = 2000;

pub(super) struct Ffmpeg {
    ffmpeg: Child,
    log: File,
    staged: Staged,
}

impl Ffmpeg {
    pub fn start(
        staged: Staged,
        container: Container,
        [width, height]: [u32; 2],
        fps: f64,
        transparent: bool,
    ) -> Result<Self, Diagnostic> {
        let (codec, pixels) = match container {
            Container::Mp4 => (H264, "yuv420p"),
            Container::WebM if transparent => (VP9, "yuva420p"),
            Container::WebM => (VP9, "yuv420p"),
        };
        // H.264 needs even sides, so an odd one repeats its last pixel.
        let padding = match container {
            Container::Mp4 => format!(
                "pad=ceil(iw/2)*2:ceil(ih/2)*2,fillborders=right={}:bottom={},",
                width % 2,
                height % 2
            ),
            Container::WebM => String::new(),
        };
        let input = format!("-f rawvideo -pix_fmt rgba -s {width}x{height} -r {fps} -i -");
        let options = format!(
            "-loglevel error -y {input} -vf {padding}{CONVERSION} {codec} -pix_fmt {pixels}"
        );

        Self::spawn(&options, staged).map_err(|cause| {
            Diagnostic::error(format!(
                "cannot run ffmpeg, which MP4 and WebM need: {cause}"
            ))
            .hint("install ffmpeg, or write a .gif or numbered images such as frames/%04d.png")
        })
    }

    fn spawn(options: &str, staged: Staged) -> io::Result<Self> {
        // The protocol keeps ffmpeg from taking any part of the name for an option or a URL.
        let mut output = OsString::from("file:");
        output.push(staged.path());

        let log = tempfile::tempfile()?;
        let ffmpeg = Command::new("ffmpeg")
            .args(options.split(' '))
            .arg(output)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(log.try_clone()?)
            .spawn()?;
        Ok(Self {
            ffmpeg,
            log,
            staged,
        })
    }

    pub fn encode(mut self, frames: &Frames) -> io::Result<()> {
        let mut pipe = self.ffmpeg.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let is_complete = frames.write_each(|_, frame| pipe.write_all(&frame));
        drop(pipe);

        if matches!(is_complete, Ok(false)) {
            self.ffmpeg.kill()?;
            self.ffmpeg.wait()?;
            return Ok(());
        }
        if self.ffmpeg.wait()?.success() && is_complete.is_ok() {
            return self.staged.commit();
        }

        let mut log = Vec::new();
        self.log.rewind()?;
        self.log.take(MAX_LOG).read_to_end(&mut log)?;
        Err(io::Error::other(format!(
            "ffmpeg failed: {}",
            String::from_utf8_lossy(&log).trim()
        )))
    }
}
