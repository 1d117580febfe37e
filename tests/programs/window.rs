//! A real window under Xvfb, driven by xdotool.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use image::RgbImage;

use crate::harness::{
    ENGINE, FLAT_CAMERA, Run, Sandbox, differing_pixels, has, lit_pixels, placed,
};

struct Killed(Child);

impl Drop for Killed {
    fn drop(&mut self) {
        // A gentle end lets Xvfb remove its lock file.
        std::process::Command::new("sh")
            .args(["-c", &format!("kill {} 2>/dev/null", self.0.id())])
            .status()
            .unwrap();
        self.0.wait().unwrap();
    }
}

struct Window {
    engine: Killed,
    _server: Killed,
    display: String,
    id: String,
    sandbox: Sandbox,
}

#[track_caller]
fn until(what: &str, mut holds: impl FnMut() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < Duration::from_secs(60), "never: {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

fn world(contents: &str) -> String {
    format!("<world><window width='800' height='400'/>{contents}</world>")
}

impl Window {
    fn open(file: &str, contents: &str, scale: u8) -> Option<Self> {
        if !(has("Xvfb") && has("xdotool")) {
            return None;
        }
        let sandbox = Sandbox::new();
        let mut server = sandbox.write(file, contents).command(
            "Xvfb",
            "-displayfd 1 -screen 0 1700x1000x24 -nolisten tcp -noreset",
        );
        let mut server = Killed(
            server
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        let display = format!(
            ":{}",
            BufReader::new(server.0.stdout.take().unwrap())
                .lines()
                .next()
                .unwrap()
                .unwrap()
        );
        let engine = sandbox
            .command(ENGINE, file)
            .env("DISPLAY", &display)
            .env("WINIT_X11_SCALE_FACTOR", scale.to_string())
            .stderr(Stdio::null())
            .spawn();
        let mut window = Self {
            engine: Killed(engine.unwrap()),
            _server: server,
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
        Some(window)
    }

    fn xdotool(&self, arguments: &str) -> String {
        Run::from(
            self.sandbox
                .command("xdotool", &arguments.replace("ID", &self.id))
                .env("DISPLAY", &self.display)
                .output()
                .unwrap(),
        )
        .out
    }

    #[track_caller]
    fn expect_title(&self, words: &str, present: bool) {
        until(words, || {
            self.xdotool("getwindowname ID").contains(words) == present
        });
    }

    fn screenshot(&self) -> RgbImage {
        self.xdotool("key F12");
        until("a screenshot", || {
            self.sandbox.path("orrery-001.png").exists()
        });
        let picture = self.sandbox.picture("orrery-001.png");
        std::fs::remove_file(self.sandbox.path("orrery-001.png")).unwrap();
        picture
    }

    fn drag(&self, button: u8, from: (u32, u32), to: (u32, u32)) {
        let moved = |(x, y): (u32, u32)| format!("mousemove --window ID {x} {y} sleep 0.15");
        self.xdotool(&format!(
            "{} mousedown {button} sleep 0.15 {} mouseup {button}",
            moved(from),
            moved(to)
        ));
    }

    #[track_caller]
    fn expect_exit(mut self) {
        until("the end", || {
            self.engine
                .0
                .try_wait()
                .unwrap()
                .is_some_and(|status| status.success())
        });
    }
}

#[test]
fn the_window_shows_what_render_draws_and_obeys_keys_and_mouse() {
    let scene = world(&format!(
        "<camera><position x='3' y='2' z='4'/></camera>{}",
        placed("<rotate time='9' y='1'/>", "box 2 2", "")
    ));
    let Some(window) = Window::open("a.xml", &scene, 1) else {
        return;
    };
    window.expect_title("fps", true);
    window.xdotool("key bracketright");
    window.expect_title("x2", true);
    window.xdotool("key space r");
    window.expect_title("paused | 0 fps", true);
    let start = window.screenshot();
    assert_eq!(differing_pixels(&start, &window.sandbox.render("a.xml")), 0);
    let moves: [&dyn Fn(); 6] = [
        &|| window.drag(1, (400, 200), (450, 220)),
        &|| window.drag(3, (400, 200), (450, 220)),
        &|| drop(window.xdotool("click 4")),
        &|| drop(window.xdotool("key a")),
        &|| drop(window.xdotool("key Tab w")),
        &|| drop(window.xdotool("key Right Right")),
    ];
    for change in moves {
        change();
        assert!(differing_pixels(&start, &window.screenshot()) > 200);
        window.xdotool("key r");
    }
    assert_eq!(differing_pixels(&start, &window.screenshot()), 0);
    window.xdotool("key m x");
    assert_eq!(
        differing_pixels(
            &window.screenshot(),
            &window.sandbox.render("a.xml --mode fill --no-guides")
        ),
        0
    );
    window.xdotool("windowsize --sync ID 500 300 sleep 0.3");
    assert_eq!(window.screenshot().dimensions(), (500, 300));
    window.xdotool("key ctrl+q");
    window.expect_exit();
}

#[test]
fn good_broken_and_mended_saves_are_followed() {
    let ball = |radius: f64| {
        world(&format!(
            "{FLAT_CAMERA}<render axes='false'/><lights><light posz='9'/></lights>{}",
            placed("", &format!("sphere {radius} 64 32"), "")
        ))
    };
    let Some(window) = Window::open("a.xml", "<world><group>", 2) else {
        return;
    };
    let radius = || (lit_pixels(&window.screenshot()) as f64 / std::f64::consts::PI).sqrt() / 200.0;
    window.expect_title("error", true);
    window.sandbox.write("a.xml", ball(1.0));
    window.expect_title("error", false);
    until("the scene's size, doubled", || {
        window.screenshot().dimensions() == (1600, 800)
    });
    window.sandbox.write("a.xml", ball(-1.0));
    window.expect_title("error", true);
    assert!((radius() - 1.0).abs() < 0.01);
    std::fs::rename(
        window.sandbox.write("new", ball(1.5)).path("new"),
        window.sandbox.path("a.xml"),
    )
    .unwrap();
    until("the mended scene", || (radius() - 1.5).abs() < 0.01);
}

#[test]
fn a_click_selects_and_a_double_click_follows() {
    let moon = format!(
        "<group name='moon'><transform><translate x='1.5'/></transform>{}</group>",
        placed("", "sphere 0.2 16 8", "")
    );
    let Some(window) = Window::open(
        "a.xml",
        &world(&format!(
            "{FLAT_CAMERA}<render axes='false'/><lights><light posz='9'/></lights>{moon}"
        )),
        1,
    ) else {
        return;
    };
    window.xdotool("mousemove --window ID 550 200 sleep 0.1 click --repeat 2 --delay 60 1");
    window.expect_title("following | selected moon | 0 fps", true);
    let picture = window.screenshot();
    assert!(picture[(400, 200)][0] > 100 && lit_pixels(&picture) > 30_000);
}

#[test]
fn a_dragged_point_is_the_only_thing_that_saving_changes() {
    let points = "\r\n  <point x = '1.00' y='0'/> <!-- east -->\r\n  <point y='1'/>\r\n  <point x='-1'/>\r\n  <point y='-1'/>\r\n";
    let scene = world(&format!(
        "{FLAT_CAMERA}{}",
        placed(
            &format!("<translate time='5'>{points}</translate>"),
            "box 0.1 1",
            ""
        )
    ));
    let Some(window) = Window::open("a.xml", &scene, 1) else {
        return;
    };
    window.xdotool("key i sleep 1");
    // The inspector takes 280 pixels, which puts the origin at 540.
    window.drag(1, (640, 200), (690, 200));
    window.expect_title("a.xml *", true);
    window.xdotool("key ctrl+z");
    window.expect_title("a.xml *", false);
    window.xdotool("key ctrl+y sleep 0.2 key ctrl+q sleep 0.3 key Escape");
    window.expect_title("a.xml *", true);
    assert_eq!(window.sandbox.read("a.xml"), scene);
    window.xdotool("key ctrl+s");
    window.expect_title("a.xml *", false);
    assert_eq!(window.sandbox.read("a.xml"), scene.replace("1.00", "1.5"));

    window.xdotool("sleep 0.5");
    window.drag(1, (690, 200), (740, 200));
    window.expect_title("a.xml *", true);
    window.sandbox.write("a.xml", &scene);
    window.xdotool("key ctrl+s sleep 0.3 key d");
    window.expect_title("a.xml *", false);
    assert_eq!(
        (
            window.sandbox.read("a.xml"),
            window.sandbox.read("a.mine-1.xml")
        ),
        (scene.clone(), scene.replace("1.00", "2"))
    );
}

#[test]
fn an_swp_profile_is_dragged_and_its_surface_follows() {
    let text = "lin2 side 1 4 [0 1] [-1 1] [-1 -1] [0 -1]\nsrev can 24 side\n";
    let Some(window) = Window::open("a.swp", text, 1) else {
        return;
    };
    window.xdotool("key i sleep 1");
    let before = window.screenshot();
    let is_marker = |pixel: &image::Rgb<u8>| pixel[0] == 255 && pixel[2] == 51;
    // A screenshot fills the window, so the view beside the inspector lies half its width to the right.
    let (x, y, _) = before
        .enumerate_pixels()
        .filter(|(.., pixel)| is_marker(pixel))
        .min_by_key(|&(x, y, _)| x + y)
        .unwrap();
    window.drag(1, (x + 143, y + 3), (x + 103, y + 3));
    window.expect_title("a.swp *", true);
    until("a wider surface", || {
        lit_pixels(&window.screenshot()) > lit_pixels(&before) + 5000
    });
    window.xdotool("key ctrl+q sleep 0.3 key s");
    let path = window.sandbox.path("a.swp");
    until("the save", || {
        std::fs::read_to_string(&path).unwrap() != text
    });
    let saved = window.sandbox.read("a.swp");
    assert!(
        saved.starts_with("lin2 side 1 4 [0 1] [-1.")
            && saved.ends_with("] [-1 -1] [0 -1]\nsrev can 24 side\n"),
        "{saved}"
    );
    window.expect_exit();
}
