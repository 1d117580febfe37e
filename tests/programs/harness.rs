//! A scratch folder in which the programs run with no display.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use glam::DMat4;
use image::RgbImage;
use serde_json::Value;

pub const ENGINE: &str = env!("CARGO_BIN_EXE_engine");
pub const GENERATOR: &str = env!("CARGO_BIN_EXE_generator");

pub fn repository(path: &str) -> PathBuf {
    // Built on Linux and run under Wine, the folder lacks its drive.
    std::path::absolute(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The files in a folder of the repository that have this extension.
pub fn listed(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(repository(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect()
}

pub fn shipped_scenes() -> Vec<PathBuf> {
    [listed("scenes", "xml"), listed("scenes/examples", "xml")].concat()
}

pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn ends(self, status: i32, words: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.out, self.err);
        for word in words.iter() {
            // Windows joins paths with backslashes.
            let is_there = self.err.contains(word)
                || (cfg!(windows) && self.err.replace('\\', "/").contains(word));
            assert!(is_there, "no {word:?} in:\n{}", self.err);
        }
        self
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        self.ends(0, &[])
    }

    pub fn json(&self) -> Vec<Value> {
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        // A repository's root ends the search for lost files.
        sandbox.write(".git/HEAD", "");
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn files(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<String> = fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.retain(|name| name != ".git");
        names.sort();
        names
    }

    /// `arguments` are split at spaces, and `@` stands for the repository.
    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(
            arguments
                .split_whitespace()
                .map(|word| word.strip_prefix("@/").map_or(word.into(), repository)),
        );
        command
            .current_dir(self.0.path())
            .env_remove("WAYLAND_DISPLAY");
        // On Windows it matters only to Wine, whose OpenGL needs it.
        if !cfg!(windows) {
            command.env_remove("DISPLAY");
        }
        command
    }

    pub fn run(&self, program: &str, arguments: &str) -> Run {
        self.command(program, arguments).output().unwrap().into()
    }

    pub fn engine(&self, arguments: &str) -> Run {
        self.run(ENGINE, arguments)
    }

    pub fn generator(&self, arguments: &str) -> Run {
        self.run(GENERATOR, arguments)
    }

    pub fn image(&self, name: &str) -> RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }

    #[track_caller]
    pub fn render(&self, arguments: &str) -> RgbImage {
        self.engine(&format!("render -o out.png {arguments}")).ok();
        self.image("out.png")
    }

    /// Draws the contents of a `world`, 200 pixels square and without guides.
    #[track_caller]
    pub fn draw(&self, contents: &str, options: &str) -> RgbImage {
        self.write(
            "scene.xml",
            format!("<world><window width='200' height='200'/>{contents}</world>"),
        )
        .render(&format!("scene.xml --no-guides {options}"))
    }

    /// The matrices at `/pointer` in each line that `engine pose` prints.
    #[track_caller]
    pub fn matrices(&self, arguments: &str, pointer: &str) -> Vec<DMat4> {
        let lines = self.engine(&format!("pose {arguments}")).ok().json();
        lines
            .iter()
            .map(|line| {
                DMat4::from_cols_array(
                    &serde_json::from_value(line.pointer(pointer).unwrap().clone()).unwrap(),
                )
            })
            .collect()
    }
}

/// A group with a transform and one generated model.
pub fn placed(transform: &str, recipe: &str, inside: &str) -> String {
    format!(
        "<group><transform>{transform}</transform><models><model generate='{recipe}'>{inside}</model></models></group>"
    )
}

/// Looks down -Z at 4 by 4 units, so that (x, y) is pixel (100 + 50 x, 100 - 50 y).
pub const FLAT_CAMERA: &str = "<camera><position z='10'/><projection orthographic='4'/></camera>";

#[track_caller]
pub fn assert_colour(image: &RgbImage, (x, y): (u32, u32), want: [u8; 3], slack: u8) {
    let got = image[(x, y)].0;
    assert!(
        (0..3).all(|channel| got[channel].abs_diff(want[channel]) <= slack),
        "({x}, {y}) is {got:?}, not {want:?}"
    );
}

pub fn lit_pixels(image: &RgbImage) -> usize {
    image
        .pixels()
        .filter(|pixel| pixel.0.iter().any(|&value| value > 8))
        .count()
}

pub fn differing_pixels(a: &RgbImage, b: &RgbImage) -> usize {
    assert_eq!(a.dimensions(), b.dimensions());
    a.pixels()
        .zip(b.pixels())
        .filter(|(a, b)| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 4))
        .count()
}
