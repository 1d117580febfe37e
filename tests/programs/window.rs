//! A real window under Xvfb, driven by xdotool.

use crate::desktop::{Window, until};
use crate::harness::{FLAT_CAMERA, differing_pixels, lit_pixels, placed};

fn world(contents: &str) -> String {
    format!("<world><window width='800' height='400'/>{contents}</world>")
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_window_shows_what_render_draws_and_obeys_keys_and_mouse() {
    let scene = world(&format!(
        "<camera><position x='3' y='2' z='4'/></camera>{}",
        placed("<rotate time='9' y='1'/>", "box 2 2", "")
    ));
    let window = Window::open("a.xml", &scene, 1);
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
    window.xdotool("windowsize --sync ID 500 300");
    until("the new size", || {
        window.screenshot().dimensions() == (500, 300)
    });
    window.xdotool("key ctrl+q");
    window.expect_exit();
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn good_broken_and_mended_saves_are_followed() {
    let sphere = |radius: f64| {
        world(&format!(
            "{FLAT_CAMERA}<render axes='false'/><lights><light posz='9'/></lights>{}",
            placed("", &format!("sphere {radius} 64 32"), "")
        ))
    };
    let window = Window::open("a.xml", "<world><group>", 2);
    let radius = || (lit_pixels(&window.screenshot()) as f64 / std::f64::consts::PI).sqrt() / 200.0;
    window.expect_title("error", true);
    window.sandbox.write("a.xml", sphere(1.0));
    window.expect_title("error", false);
    until("the scene's size, doubled", || {
        window.screenshot().dimensions() == (1600, 800)
    });
    window.sandbox.write("a.xml", sphere(-1.0));
    window.expect_title("error", true);
    assert!((radius() - 1.0).abs() < 0.01);
    std::fs::rename(
        window.sandbox.write("new", sphere(1.5)).path("new"),
        window.sandbox.path("a.xml"),
    )
    .unwrap();
    until("the mended scene", || (radius() - 1.5).abs() < 0.01);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_click_selects_and_a_double_click_follows() {
    let moon = format!(
        "<group name='moon'><transform><translate x='1.5'/></transform>{}</group>",
        placed("", "sphere 0.2 16 8", "")
    );
    let window = Window::open(
        "a.xml",
        &world(&format!(
            "{FLAT_CAMERA}<render axes='false'/><lights><light posz='9'/></lights>{moon}"
        )),
        1,
    );
    window.xdotool("mousemove --window ID 550 200 click --repeat 2 --delay 60 1");
    window.expect_title("following | selected moon | 0 fps", true);
    let image = window.screenshot();
    assert!(image[(400, 200)][0] > 100 && lit_pixels(&image) > 30_000);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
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
    let window = Window::open("a.xml", &scene, 1);
    window.xdotool("key space");
    window.open_inspector();
    // The inspector adds 290 pixels, which puts the origin at 690.
    window.settled();
    window.drag(1, (790, 200), (840, 200));
    window.expect_title("a.xml *", true);
    window.xdotool("key ctrl+z");
    window.expect_title("a.xml *", false);
    window.xdotool("key ctrl+y ctrl+q Escape");
    window.expect_title("a.xml *", true);
    assert_eq!(window.sandbox.read("a.xml"), scene);
    window.xdotool("key ctrl+s");
    window.expect_title("a.xml *", false);
    assert_eq!(window.sandbox.read("a.xml"), scene.replace("1.00", "1.5"));

    // Handles cannot be grabbed until the saved file has loaded.
    until("a second drag", || {
        window.xdotool("key r");
        window.drag(1, (840, 200), (890, 200));
        window.title().contains("a.xml *")
    });
    window.sandbox.write("a.xml", &scene);
    window.xdotool("key ctrl+s");
    window.expect_title("waiting", true);
    window.xdotool("key d");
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
#[ignore = "needs Xvfb and xdotool"]
fn an_swp_profile_is_dragged_and_its_surface_follows() {
    let text = "lin2 side 1 4 [0 1] [-1 1] [-1 -1] [0 -1]\nsrev can 24 side\n";
    let window = Window::open("a.swp", text, 1);
    window.open_inspector();
    let before = window.screenshot();
    let is_marker = |pixel: &image::Rgb<u8>| pixel[0] == 255 && pixel[2] == 51;
    // A screenshot fills the window, so the view beside the inspector lies half its width to the right.
    let (x, y, _) = before
        .enumerate_pixels()
        .filter(|(.., pixel)| is_marker(pixel))
        .min_by_key(|&(x, y, _)| x + y)
        .unwrap();
    window.drag(1, (x + 148, y + 3), (x + 108, y + 3));
    window.expect_title("a.swp *", true);
    until("a wider surface", || {
        lit_pixels(&window.screenshot()) > lit_pixels(&before) + 5000
    });
    window.xdotool("key ctrl+q s");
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

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_small_still_scene_is_on_the_screen_with_no_input() {
    let scene = format!(
        "<world><window width='500' height='400'/><camera><position x='3' y='2' z='4'/></camera>{}</world>",
        placed("", "cone 1 2 9 3", "")
    );
    let window = Window::open("a.xml", &scene, 1);
    let drawn = window.sandbox.render("a.xml");
    until("the image", || {
        differing_pixels(&window.on_screen(500, 400), &drawn) == 0
    });
    assert_eq!(window.xdotool("search --class orrery").trim(), window.id);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_window_too_big_for_the_screen_shrinks_and_keeps_its_shape() {
    let window = Window::open(
        "a.xml",
        "<world><window width='900' height='600'/></world>",
        2,
    );
    // 1000 lines at 200 %, less 80 points for the desktop's own bars.
    until("the fitted size", || {
        window.screenshot().dimensions() == (1260, 840)
    });
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_key_that_is_let_go_under_another_letter_does_not_stick() {
    let window = Window::open("a.xml", &world(&placed("", "box 1 1", "")), 1);
    window.expect_title("still", true);
    window.xdotool("keydown w");
    window.expect_title("still", false);
    // On a Portuguese keyboard, AltGr turns that key into another letter.
    window.run("setxkbmap", "pt");
    window.xdotool("keydown ISO_Level3_Shift keyup 25 keyup ISO_Level3_Shift");
    window.expect_title("still", true);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_rest_is_drawn_when_one_model_is_lost() {
    let scene = world(&format!(
        "{FLAT_CAMERA}<render axes='false'/><model file='rocket.3d'/>{}",
        placed("", "box 2 1", "")
    ));
    let window = Window::open("a.xml", &scene, 1);
    window.expect_title("error", true);
    assert!(lit_pixels(&window.screenshot()) > 700);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn an_unmapped_window_draws_nothing_until_it_is_mapped_again() {
    let scene = world(&placed("<rotate time='9' y='1'/>", "box 2 2", ""));
    let window = Window::open("a.xml", &scene, 1);
    let frames = || window.sandbox.read("stderr").matches("frame shown").count();
    until("some frames", || frames() > 3);

    window.xdotool("windowunmap --sync ID");
    let mut counts = Vec::new();
    until("the frames stop", || {
        counts.push(frames());
        counts.ends_with(&[frames(); 20])
    });

    let while_hidden = frames();
    window.xdotool("windowmap --sync ID");
    until("the frames go on", || frames() > while_hidden + 3);
}
