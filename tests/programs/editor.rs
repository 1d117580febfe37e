//! Building a scene in a real window, with the mouse and the keys.

use glam::DVec3;

use crate::desktop::{Window, until};
use crate::harness::{FLAT_CAMERA, Sandbox, lit_pixels};

/// With the inspector open, the origin is at (690, 200) and a unit is 100 pixels.
fn open(contents: &str) -> Window {
    let scene = format!(
        "<world>\n  <window width='800' height='400'/>\n  {FLAT_CAMERA}{contents}\n</world>\n"
    );
    let window = Window::open("a.xml", &scene, 1);
    window.xdotool("key space r");
    window.open_inspector();
    window
}

fn add(window: &Window, what: &str) {
    window.showing("key ctrl+n");
    window.showing(&format!("type {what}"));
    window.showing("key Return");
}

fn rename(window: &Window, name: &str) {
    window.showing("key F2");
    window.showing(&format!("type {name}"));
    window.xdotool("key Return");
    window.expect_title(&format!("selected {name}"), true);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_sun_a_planet_and_a_comet_are_built_from_nothing() {
    let window = open("");
    add(&window, "point");
    add(&window, "sphere");
    rename(&window, "Sun");

    add(&window, "sphere");
    rename(&window, "Planet");
    window.settled();
    window.drag(1, (740, 200), (940, 200));
    add(&window, "spin");
    // In the tree, onto the row above.
    window.settled();
    window.xdotool("mousemove --window ID 120 152 sleep 0.3 mousedown 1 sleep 0.3");
    window.settled();
    window.xdotool("mousemove --window ID 120 140 sleep 0.3");
    window.xdotool("mousemove --window ID 120 131 sleep 0.3");
    window.settled();
    window.showing("mouseup 1");

    add(&window, "asteroid");
    rename(&window, "Comet");
    add(&window, "path");
    window.settled();
    window.xdotool("key ctrl+s");
    window.expect_title("a.xml *", false);

    let sandbox = &window.sandbox;
    let text = sandbox.read("a.xml");
    sandbox.engine("check --strict a.xml").ok();
    assert!(text.contains("\n    <group name='Planet'>\n      <transform>\n        <translate x='2' y='0' z='0'/>\n        <rotate time='6'"), "{text}");
    let comet = sandbox.matrices("a.xml --time 0..12 --fps 0.2", "/groups/Comet");
    assert!(
        comet[0].w_axis.truncate().abs_diff_eq(DVec3::X * 4.5, 1e-6) && comet[1].w_axis.x < 0.0,
        "{text}"
    );
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_typed_value_is_saved_and_asked_about_without_enter() {
    let window = open(
        "<group name='a'><transform><translate x='0'/></transform><model generate='box 1'/></group>",
    );
    window.showing("mousemove --window ID 120 110 click 1");

    window.showing("mousemove --window ID 105 307 click 1");
    window.xdotool("type 1.25");
    window.xdotool("key ctrl+s");
    until("the save", || {
        window.sandbox.read("a.xml").contains("x='1.25'")
    });

    window.showing("key F2");
    window.xdotool("type b");
    window.xdotool("key ctrl+q");
    window.expect_title("a.xml * | selected b | waiting", true);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn keys_are_reached_on_the_timeline_and_set_with_the_gizmo() {
    let window = open(
        "<group name='a'><translate><key at='0' x='-1'/><key at='2' x='1'/></translate><model generate='box 1'/></group>",
    );
    window.showing("mousemove --window ID 120 110 click 1");

    // The middle of the scrubber; then a little to the left of the last key's mark.
    window.showing("mousemove --window ID 659 385 sleep 0.3 click 1");
    // egui takes a press until it has drawn a frame with the pointer off its panels.
    window.showing("mousemove --window ID 690 150");
    window.drag(1, (690, 150), (690, 100));
    window.expect_title("a.xml *", true);
    window.showing("mousemove --window ID 1022 385 sleep 0.3 click 1");
    window.showing("mousemove --window ID 840 200");
    window.drag(1, (840, 200), (890, 200));
    window.settled();
    window.xdotool("key ctrl+s");
    window.expect_title("a.xml *", false);

    let text = window.sandbox.read("a.xml");
    assert!(
        text.contains("<key at='1' x='0' y='0.5'/><key at='2' x='1.5'/></translate>"),
        "{text}"
    );
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn escape_closes_the_colour_picker_and_nothing_else() {
    let window = open("<group name='a'><model generate='box 1'/></group>");
    window.showing("mousemove --window ID 120 110 click 1");
    window.showing("mousemove --window ID 95 351 click 1");
    window.showing("key Escape");
    window.settled();
    assert!(!window.title().contains("free"));

    window.xdotool("key Escape");
    window.expect_title("free", true);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_warning_leaves_a_badge_that_opens_the_messages() {
    let window = Window::open(
        "a.xml",
        "<world><window width='800' height='400'/><render axes='false'/><group><tranlsate/></group></world>",
        1,
    );
    let amber = || {
        window
            .on_screen(800, 400)
            .pixels()
            .filter(|pixel| pixel[0] > 150 && pixel[2] < 100)
            .count()
    };
    until("the badge", || amber() > 20);

    let badge = amber();
    window.xdotool("mousemove --window ID 760 382 sleep 0.2 click 1");
    until("the messages", || amber() > 3 * badge);
}

#[test]
fn a_new_scene_works_from_any_folder_and_replaces_nothing() {
    let sandbox = Sandbox::new();
    sandbox.engine("new first").ok();
    assert_eq!(sandbox.engine("check --strict first.xml").ok().err, "");
    assert!(lit_pixels(&sandbox.render("first.xml --size 200x120 --quality low")) > 300);

    sandbox
        .write("mine.xml", "mine")
        .engine("new mine.xml")
        .ends(1, &["already"]);
    assert_eq!(sandbox.read("mine.xml"), "mine");
}

/// A window in which a sphere has been added, and not saved.
fn with_unsaved_edit() -> Window {
    let window = open("");
    add(&window, "sphere");
    window.expect_title("a.xml *", true);
    until("the rescue file", || {
        window.sandbox.path("a.mine-1.xml").exists()
    });
    window
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn unsaved_edits_outlast_signals_a_stuck_window_and_a_lost_display() {
    let endings: [&dyn Fn(&mut Window); 5] = [
        &|window| window.signal("INT"),
        &|window| window.signal("HUP"),
        &|window| {
            window.xdotool("windowunmap --sync ID");
            window.signal("TERM");
        },
        &|window| {
            window.signal("STOP");
            window.signal("KILL");
        },
        &Window::lose_display,
    ];
    for end in endings {
        let mut window = with_unsaved_edit();
        end(&mut window);
        window.wait_for_exit();

        let sandbox = &window.sandbox;
        assert!(sandbox.read("a.mine-1.xml").contains("sphere"));
        assert!(!sandbox.read("a.xml").contains("sphere"));
        assert!(!sandbox.path("a.mine-2.xml").exists());
    }
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn saving_undoing_or_discarding_removes_the_rescue_file() {
    let window = with_unsaved_edit();
    let is_there = || window.sandbox.path("a.mine-1.xml").exists();
    for (keys, leaves_edits) in [("z", false), ("y", true), ("s", false), ("z", true)] {
        window.xdotool(&format!("key ctrl+{keys}"));
        until(keys, || is_there() == leaves_edits);
    }
    window.xdotool("key ctrl+q");
    window.expect_title("waiting", true);
    window.xdotool("key d");
    until("the edits are discarded", || !is_there());
    window.expect_exit();
}
