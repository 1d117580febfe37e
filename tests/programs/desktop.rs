//! The engine's window on a private X server.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::{Rgb, RgbImage};

use crate::harness::{ENGINE, Run, Sandbox};

const PANEL_COLOUR: [u8; 3] = [22, 24, 30];

/// A program that ends with the test.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.end();
    }
}

impl Running {
    fn end(&mut self) {
        if self.0.try_wait().unwrap().is_none() {
            // A gentle end lets a server remove its lock file.
            Command::new("sh")
                .args(["-c", &format!("kill {}", self.0.id())])
                .status()
                .unwrap();
            self.0.wait().unwrap();
        }
    }
}

pub struct Window {
    engine: Running,
    server: Running,
    display: String,
    pub id: String,
    pub sandbox: Sandbox,
}

#[track_caller]
pub fn until(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !holds() {
        assert!(Instant::now() < deadline, "never: {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

impl Window {
    pub fn open(file: &str, contents: &str, scale: u8) -> Self {
        let sandbox = Sandbox::new();
        sandbox.write(file, contents);
        let mut server = sandbox.command(
            "Xvfb",
            "-displayfd 1 -screen 0 1700x1000x24 -fbdir . -nolisten tcp -noreset",
        );
        let mut server = Running(
            server
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        let number = BufReader::new(server.0.stdout.take().unwrap())
            .lines()
            .next();
        let display = format!(":{}", number.unwrap().unwrap());

        // Tests that run in the background would pass on their ignoring of Ctrl+C.
        let mut engine = sandbox.command("env", "--default-signal");
        engine
            .arg(ENGINE)
            .args(file.split_whitespace())
            .env("DISPLAY", &display)
            .env("WINIT_X11_SCALE_FACTOR", scale.to_string())
            .env("RUST_LOG", "orrery_engine::viewer::window::app=trace")
            .env("XDG_STATE_HOME", sandbox.path("state"));
        let messages = File::create(sandbox.path("stderr")).unwrap();
        let engine = Running(engine.stderr(messages).spawn().unwrap());
        let mut window = Self {
            engine,
            server,
            display,
            id: String::new(),
            sandbox,
        };

        until("a window", || {
            window.id = window
                .xdotool("search --onlyvisible --name inspector")
                .trim()
                .into();
            !window.id.is_empty()
        });
        window.xdotool("windowfocus --sync ID");
        window
    }

    pub fn run(&self, program: &str, arguments: &str) -> Run {
        let mut command = self.sandbox.command(program, arguments);
        command
            .env("DISPLAY", &self.display)
            .output()
            .unwrap()
            .into()
    }

    /// `ID` stands for the window.
    pub fn xdotool(&self, arguments: &str) -> String {
        self.run("xdotool", &arguments.replace("ID", &self.id)).out
    }

    pub fn title(&self) -> String {
        self.xdotool("getwindowname ID")
    }

    #[track_caller]
    pub fn expect_title(&self, words: &str, present: bool) {
        until(words, || self.title().contains(words) == present);
    }

    /// What the engine saves for F12.
    pub fn screenshot(&self) -> RgbImage {
        let path = self.sandbox.path("orrery-001.png");
        self.xdotool("key F12");
        until("a screenshot", || path.exists());
        let image = self.sandbox.image("orrery-001.png");
        std::fs::remove_file(path).unwrap();
        image
    }

    /// The top left of the screen, where the window is, from the XWD file that Xvfb draws into.
    pub fn on_screen(&self, width: u32, height: u32) -> RgbImage {
        let file = std::fs::read(self.sandbox.path("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(file[4 * index..][..4].try_into().unwrap());
        let header_bytes = field(0);
        let row_bytes = field(12);
        let palette_bytes = 12 * field(19);
        RgbImage::from_fn(width, height, |x, y| {
            let at = (header_bytes + palette_bytes + y * row_bytes + 4 * x) as usize;
            Rgb([file[at + 2], file[at + 1], file[at]])
        })
    }

    fn width(&self) -> u32 {
        let geometry = self.xdotool("getwindowgeometry --shell ID");
        geometry
            .lines()
            .find_map(|line| line.strip_prefix("WIDTH="))
            .unwrap()
            .parse()
            .unwrap()
    }

    /// Does `act` and waits until it shows.
    pub fn showing(&self, act: &str) {
        let before = self.settled();
        self.xdotool(act);
        until(act, || self.on_screen(1100, 600) != before);
    }

    /// The screen, once it has stopped changing.
    pub fn settled(&self) -> RgbImage {
        let mut last = self.on_screen(1100, 600);
        let mut alike = 0;
        until("a still screen", || {
            let now = self.on_screen(1100, 600);
            alike = if now == last { alike + 1 } else { 0 };
            last = now;
            alike == 6
        });
        last
    }

    pub fn open_inspector(&self) {
        let width = self.width();
        self.xdotool("key i");
        until("the inspector", || {
            self.on_screen(3, 3)[(2, 2)].0 == PANEL_COLOUR
        });
        until("a wider window", || self.width() > width);
    }

    pub fn drag(&self, button: u8, from: (u32, u32), to: (u32, u32)) {
        let go = |(x, y): (u32, u32)| format!("mousemove --window ID {x} {y}");
        self.xdotool(&format!(
            "{} mousedown {button} {} mouseup {button}",
            go(from),
            go(to)
        ));
    }

    /// Sends the signal of this name to the engine.
    pub fn signal(&self, name: &str) {
        let command = format!("kill -{name} {}", self.engine.0.id());
        let status = Command::new("sh").args(["-c", &command]).status();
        assert!(status.unwrap().success());
    }

    pub fn lose_display(&mut self) {
        self.server.end();
    }

    #[track_caller]
    pub fn wait_for_exit(&mut self) {
        until("the end", || self.engine.0.try_wait().unwrap().is_some());
    }

    #[track_caller]
    pub fn expect_exit(mut self) {
        self.wait_for_exit();
        assert!(self.engine.0.wait().unwrap().success());
    }
}
