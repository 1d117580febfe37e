//! Keys, eases, formulas of the time and lifetimes, as scene files write them.

use orrery::glam::{DMat4, DVec3};
use orrery::{RenderOptions, Renderer, Scene, Severity};

use crate::harness::{FLAT_CAMERA, Sandbox, assert_colour, differing_pixels, lit_pixels, placed};

const SUN: &str = "<lights><light type='directional' dirz='1'/></lights>";

/// Holds every kind of animation.
const EVERYTHING: &str = r#"<world length="9"><window width="96" height="96"/>
<let name="wave" value="${sin(2 * t)}"/>
<render shading="modern" axes="false" bloom="${1 + wave}" ease="ease-in"><key at="0" exposure="0.5" ambient="3"/><key at="4"/>
  <background loop="bounce"><key at="0" B="90"/><key at="2" R="60"/></background><sky stars="300" yaw="${9 * t}"/></render>
<camera name="a"><position z="9" x="$wave"/><lookAt><key at="1"/><key at="3" y="1"/></lookAt><up y="2" x="${t / 9}"/>
  <projection><key at="0" fov="70"/><key at="4" fov="40"/></projection></camera>
<camera name="tour"><shot camera="a"><caption fade="1" place="top">A &amp; $$B</caption></shot></camera>
<lights><light posz="6" posx="-$wave"><color><diffuse G="255" B="255"><key at="0"/><key at="3" R="255"/></diffuse></color>
  <key at="0" intensity="0.2" ease="step"/><key at="1"/></light></lights>
<caption from="1" to="8" y="${4 * t}">t = ${t:05.2f}
  second line</caption>
<group name="it" from="0.5"><transform>
  <translate ease="smooth" begin="1" loop="repeat"><key at="0"/><key at="1" x="1"/><key at="3" x="2" y="-1"/></translate>
  <rotate time="5" z="1" begin="1" ease="cubic-bezier(0.3, 1.6, 0.6, 1)" loop="once"/>
  <orientation ease="smooth"><key at="0"/><key at="2" yaw="60"/><key at="5" pitch="80"/></orientation>
  <scale x="${if(t < 2, 1, 1.5)}"/></transform>
  <models><model generate="sphere 1 16 8"><color><emissive><key at="0" intensity="0"/><key at="8" intensity="0.4"/></emissive>
    <opacity><key at="2"/><key at="9" value="0.3"/></opacity></color><atmosphere height="${0.1 + t / 20}"/><corona intensity="${t / 9}"/></model></models>
  <particles count="40" intensity="${t / 4}"/></group></world>"#;

fn open(text: &str) -> Scene {
    Scene::from_xml(text, &Default::default()).unwrap()
}

fn matrix(steps: &str, time: f64) -> DMat4 {
    let scene = open(&format!(
        "<group name='it'><transform>{steps}</transform></group>"
    ));
    assert!(
        scene
            .diagnostics()
            .iter()
            .all(|entry| entry.severity == Severity::Note),
        "{:?}",
        scene.diagnostics()
    );
    scene.pose(time).matrix("it").unwrap()
}

/// The angle about +Y, in degrees.
fn yaw(steps: &str, time: f64) -> f64 {
    let z_axis = matrix(steps, time).z_axis;
    z_axis.x.atan2(z_axis.z).to_degrees()
}

#[track_caller]
fn assert_near(got: f64, want: f64) {
    assert!((got - want).abs() < 1e-6, "{got} is not {want}");
}

#[test]
fn a_door_opens_waits_and_closes() {
    let door = "<rotate y='1' ease='ease-in-out'><key at='1' angle='0'/><key at='2' angle='80'/>\
                <key at='4' angle='80' ease='linear'/><key at='6' angle='0'/></rotate>";
    for (time, angle) in [
        (0.0, 0.0),
        (1.5, 40.0),
        (3.0, 80.0),
        (4.5, 60.0),
        (7.0, 0.0),
    ] {
        assert_near(yaw(door, time), angle);
    }
    assert!(yaw(door, 1.1) < 2.0);
}

#[test]
fn keys_may_come_from_a_repeat_and_begin_late() {
    let stairs = "<translate x='3' begin='10' ease='step'><repeat count='4' index='i'><key at='$i' y='${i * i}'/></repeat></translate>";
    assert_eq!(
        matrix(stairs, 2.5).w_axis.truncate(),
        DVec3::new(3.0, 0.0, 0.0)
    );
    assert_eq!(
        matrix(stairs, 12.5).w_axis.truncate(),
        DVec3::new(3.0, 4.0, 0.0)
    );
}

#[test]
fn the_time_passes_through_uses_and_random_is_drawn_once() {
    let scene = open(
        "<world><define name='slide'><group name='it'><transform><translate x='-$by' y='${random(1, 2) * t}'/></transform></group></define>\
         <use name='slide' by='${3 * t}'/></world>",
    );
    let [early, late] = [1.0, 4.0].map(|time| scene.pose(time).matrix("it").unwrap().w_axis);
    assert_eq!([early.x, late.x], [-3.0, -12.0]);
    assert!((1.0..2.0).contains(&early.y) && late.y == 4.0 * early.y);
}

#[test]
fn a_spin_eases_each_turn_by_the_clock() {
    for (period, sign) in [(8, 1.0), (-8, -1.0)] {
        let spin = format!("<rotate y='1' angle='10' time='{period}' begin='2' ease='smooth'/>");
        assert_near(yaw(&spin, 1.0), 10.0);
        // Smoothstep at a quarter is 5/32.
        assert_near(yaw(&spin, 12.0), 10.0 + sign * 360.0 * 5.0 / 32.0);
    }
    assert_near(yaw("<rotate y='1' time='4' loop='once'/>", 5.0), 0.0);
}

#[test]
fn equal_orientation_keys_hold_still() {
    let even = "<orientation time='3' closed='false' loop='once'><key/><key yaw='90'/><key yaw='90'/><key/></orientation>";
    let timed = "<key at='0'/><key at='1' yaw='90'/><key at='2' yaw='90'/><key at='5' yaw='30'/></orientation>";
    for steps in [
        even.into(),
        format!("<orientation>{timed}"),
        format!("<orientation ease='smooth'>{timed}"),
    ] {
        for tenth in 0..=30 {
            let angle = yaw(&steps, f64::from(tenth) / 10.0);
            assert!(
                angle < 90.0 + 1e-6 && (angle > 90.0 - 1e-6 || !(10..=20).contains(&tenth)),
                "{steps}: {angle}"
            );
        }
    }
    assert_near(yaw(&format!("<orientation>{timed}"), 3.0), 70.0);
}

#[test]
fn a_scene_that_ends_has_a_length() {
    let slide = "<group><translate begin='1'><key at='0'/><key at='3' x='1'/></translate></group>";
    for (contents, length) in [
        (slide.into(), Some(4.0)),
        (
            format!("{slide}<caption to='6'>${{t}}</caption><group from='5'/>"),
            Some(6.0),
        ),
        (
            format!("{slide}<group><rotate time='2' y='1'/></group>"),
            None,
        ),
        ("<group><translate x='${t}'/></group>".into(), None),
        ("<group/>".into(), None),
("<group to='3'><group><rotate time='2' y='1'/></group></group>".into(), Some(3.0)),
        ("<group><orientation time='4' phase='-1' loop='once'><key/><key yaw='9'/></orientation></group>".into(), Some(8.0)),
    ] {
        assert_eq!(
            open(&format!("<world>{contents}</world>")).length(),
            length,
            "{contents}"
        );
        assert_eq!(
            open(&format!("<world length='7'>{contents}</world>")).length(),
            Some(7.0)
        );
    }
}

#[test]
fn mistakes_say_what_and_where() {
    let in_transform = |steps: &str| format!("<group><transform>\n{steps}</transform></group>");
    for (text, words) in [
        (
            in_transform("<scale><key at='2' x='2'/><key at='2'/></scale>"),
            "2:36: error: keys are out of order",
        ),
        (
            in_transform("<scale ease='bouncy'><key at='2' x='2'/></scale>"),
            "2:14: error: unknown ease \"bouncy\"",
        ),
        (
            in_transform("<scale x='${t}'><key at='2' x='2'/></scale>"),
            "both a formula and keys",
        ),
        (
            in_transform("<scale><key at='2' x='${t}'/></scale>"),
            "cannot change with time",
        ),
        (
            in_transform("<rotate time='${1 + t}' y='1'/>"),
            "cannot change with time",
        ),
        (
            in_transform("<rotate time='3' y='${t}'/>"),
            "put the formula in another one",
        ),
        (
            in_transform("<orientation><key at='0'/><key/></orientation>"),
            "every key its time",
        ),
        (
            "<model generate='sphere ${1 + t} 8 8'/>".into(),
            "`generate` on this `model` cannot change",
        ),
        (
            "<particles count='${t}'/>".into(),
            "these can be animated: size",
        ),
        ("<scale x='sin(t)'/>".into(), "whole formula inside one"),
        ("<scale x='${time}'/>".into(), "the time is `t`"),
        (
            "<translate time='2'><key at='1' x='1'/></translate>".into(),
            "but this one has keys",
        ),
        ("<group from='3' to='1'/>".into(), "`to` must be later"),
        (
            "<color><opacity><key at='0' value='2'/></opacity></color>".into(),
            "from 0 to 1",
        ),
        (
            "<color><metal><key at='0' value='1'/><key at='1'/></metal></color>".into(),
            "needs `value`",
        ),
        (
            "<caption>\n${t:x}</caption>".into(),
            "2:1: error: \"x\" is no number format",
        ),
    ] {
        let error = Scene::from_xml(&text, &Default::default())
            .unwrap_err()
            .to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}

#[test]
fn what_older_files_may_say_is_only_warned_of() {
    for (text, words) in [
        ("<group from='Sun'/>", "`from` cannot be \"Sun\""),
        (
            "<rotate time='3' y='1' loop='forever'/>",
            "`loop` cannot be",
        ),
        ("<rotate time='3' y='1' ease='true'/>", "`ease` cannot be"),
        (
            "<repeat count='3' index='i'><scale x='${sqrt(t - i)}'/></repeat>",
            "comes to NaN at 0 s",
        ),
        (
            "<rotate><key at='0' y='1'/><key at='1' y='90'/></rotate>",
            "has no `angle`",
        ),
        ("<group label='${t:.1f}'/>", "cannot change with time"),
        (
            "<world><define name='d'><group/></define><use name='d' from='2'/></world>",
            "does not read it",
        ),
        ("<caption fade='1'>a</caption>", "`fade` does nothing"),
        ("<scale><key x='2'/></scale>", "has no `at`"),
        (
            "<scale><key at='1' angle='2'/></scale>",
            "`angle` means nothing",
        ),
        ("<translate x='1' ease='ease'/>", "`ease` does nothing"),
        (
            "<rotate time='3' y='1'><key at='1' angle='2'/></rotate>",
            "keys are skipped",
        ),
        (
            "<rotate><key at='1' angle='2'/></rotate>",
            "axis of this rotation is zero",
        ),
    ] {
        let scene = open(text);
        assert!(
            scene
                .diagnostics()
                .iter()
                .any(|entry| entry.message.contains(words)),
            "{text}: {:?}",
            scene.diagnostics()
        );
    }
    assert_eq!(
        open("<group name='$t ${t}'/>")
            .group_names()
            .collect::<Vec<_>>(),
        ["$t ${t}"]
    );
}

#[test]
fn a_formula_with_no_value_hides_its_group_with_one_warning() {
    let sandbox = Sandbox::new();
    for (formula, time) in [("sqrt(2 - t)", 3), ("1 / (t - 100)", 100)] {
        let group = placed(&format!("<translate x='${{{formula}}}'/>"), "box 1 1", "");
        let text =
            format!("<world>{FLAT_CAMERA}{SUN}<repeat count='20'>\n{group}</repeat></world>");
        let run = sandbox
            .write("a.xml", text)
            .engine(&format!("render a.xml --no-guides --time {time} -o a.png"))
            .ok();
        assert_eq!(run.err.matches("warning").count(), 1, "{}", run.err);
        assert!(run.err.contains("a.xml:2"), "{}", run.err);
        assert_eq!(lit_pixels(&sandbox.image("a.png")), 0);
        assert!(lit_pixels(&sandbox.render("a.xml --no-guides --time 1")) > 100);
    }

    let late = "<group name='it' from='2'><translate x='${sqrt(t - 2)}'/><model generate='box 1 1'/></group>";
    sandbox
        .write("a.xml", late)
        .engine("check --strict a.xml")
        .ok();
    assert_eq!(sandbox.engine("render a.xml -o a.png").ok().err, "");
    assert_eq!(
        [1.0, 2.0].map(|time| open(late).pose(time).exists("it")),
        [false, true]
    );
}

#[test]
fn a_formula_fails_alike_in_a_crowd_and_not_once_it_is_replaced() {
    let text = "<repeat count='20'><group name='it'><translate y='${1 / (1 - cos(t))}'/></group></repeat><caption from='2'>${sqrt(t - 2)}</caption>";
    let mut scene = open(text);
    assert_eq!(
        scene
            .diagnostics()
            .iter()
            .filter(|entry| entry.severity == Severity::Warning)
            .count(),
        1
    );
    assert!(!scene.pose(0.0).exists("it"));
    scene
        .set_transform(scene.find("it").unwrap(), Default::default())
        .unwrap();
    assert!(scene.pose(0.0).exists("it"));
}

#[test]
fn keyed_channels_start_from_black_and_an_intensity_alone_from_white() {
    for (emissive, colour) in [
        (
            "<emissive intensity='0.5'><key at='0' R='200'/><key at='2' B='200'/></emissive>",
            [50, 0, 50],
        ),
        (
            "<emissive><key at='0' intensity='0'/><key at='2' intensity='0.8'/></emissive>",
            [102; 3],
        ),
    ] {
        let cube = placed(
            "",
            "box 1 1",
            &format!("<color><diffuse/><ambient/>{emissive}</color>"),
        );
        assert_colour(
            &Sandbox::new().draw(&format!("{FLAT_CAMERA}{SUN}{cube}"), "--time 1"),
            (100, 100),
            colour,
            1,
        );
    }
}

#[test]
fn a_light_and_a_shadow_go_with_their_groups() {
    let sandbox = Sandbox::new();
    let white = "<color><diffuse R='200' G='200' B='200'/><ambient R='40' G='40' B='40'/></color>";
    let wall = placed("<translate z='-2'/>", "box 4 4 0.1", white);
    let lamp = "<group to='2'><lights><light type='directional' dirz='1'><color><ambient R='255'/></color></light></lights></group>";
    for (time, colour) in [(1, [255, 240, 240]), (2, [40; 3])] {
        let image = sandbox.draw(
            &format!("{FLAT_CAMERA}{wall}{lamp}"),
            &format!("--time {time}"),
        );
        assert_colour(&image, (100, 100), colour, 1);
    }

    let stage = format!(
        "{FLAT_CAMERA}<render shading='modern' shadows='true'/><light type='directional' dirx='1' dirz='2'/>{wall}"
    );
    let empty = sandbox.draw(&stage, "");
    let fading = placed(
        "",
        "box 1 1",
        "<color><opacity><key at='1'/><key at='2' value='0'/></opacity></color>",
    );
    for caster in [
        fading,
        format!("<group to='2'>{}</group>", placed("", "box 1 1", "")),
    ] {
        let [early, late] =
            ["--time 1", "--time 2"].map(|time| sandbox.draw(&format!("{stage}{caster}"), time));
        assert!(early[(50, 100)].0[0] < empty[(50, 100)].0[0] / 2);
        assert_eq!(differing_pixels(&late, &empty), 0);
    }
}

#[test]
fn framing_and_advice_allow_for_what_grows_or_comes_late() {
    let sandbox = Sandbox::new();
    let grow = "<scale><key at='40' x='0' y='0' z='0'/><key at='41' x='50' y='50' z='50'/><key at='42' x='0' y='0' z='0'/></scale>";
    let dawn = "<light type='directional' dirz='-1'><key at='0'/><key at='9' dirz='1'/></light>";
    let still = sandbox.draw(&format!("{SUN}{}", placed("", "sphere 50 24 12", "")), "");
    for contents in [
        format!("{SUN}{}", placed(grow, "sphere 1 24 12", "")),
        format!(
            "{SUN}<group from='40.5' to='41.5'>{}</group>",
            placed("", "sphere 50 24 12", "")
        ),
        format!("{dawn}{}", placed("", "sphere 50 24 12", "")),
    ] {
        let image = sandbox.draw(&contents, "--time 41");
        assert!(
            lit_pixels(&image).abs_diff(lit_pixels(&still)) < 200,
            "{contents}"
        );
        assert_eq!(sandbox.engine("check scene.xml").ok().err, "");
    }

    let retreat =
        "<camera><position><key at='0' z='3000'/><key at='5' z='9000'/></position></camera>";
    let image = sandbox.draw(
        &format!("{retreat}{SUN}{}", placed("", "sphere 900 16 8", "")),
        "--time 5",
    );
    assert!(lit_pixels(&image) > 500);
}

#[test]
fn an_animated_scene_looks_like_a_still_one_with_the_same_values() {
    let scene = |[exposure, ambient, air, glow, spark]: [&str; 5]| {
        let inside = format!("<atmosphere height='{air}'/><corona intensity='{glow}'/>");
        format!(
            "{FLAT_CAMERA}{SUN}<render shading='modern' exposure='{exposure}' ambient='{ambient}'/>{}<particles intensity='{spark}'/>",
            placed("<translate x='2.6'/>", "sphere 0.5 24 12", &inside)
                + &placed("", "box 1 1", "")
        )
    };
    let sandbox = Sandbox::new();
    let formulas = scene([
        "${t / 100}",
        "${t / 50}",
        "${0.01 + t / 250}",
        "${t / 400}",
        "${t / 800}",
    ]);
    let [animated, still] = [formulas, scene(["2", "4", "0.81", "0.5", "0.25"])]
        .map(|contents| sandbox.draw(&contents, "--time 200"));
    assert_eq!(differing_pixels(&animated, &still), 0);
}

#[test]
fn saving_and_upgrading_keep_every_animation() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.xml", EVERYTHING)
        .engine("check --strict a.xml")
        .ok();
    sandbox.engine("upgrade a.xml -o b.xml").ok();
    let scene = open(EVERYTHING);
    let mut renderer = Renderer::new().unwrap();
    for copy in [open(&scene.to_xml().unwrap()), open(&sandbox.read("b.xml"))] {
        for time in [0.2, 1.7, 4.4] {
            let options = RenderOptions::default().camera("tour");
            let [first, second] =
                [&scene, &copy].map(|scene| renderer.render(scene, time, &options).unwrap());
            assert!(first == second, "{time}");
        }
    }
}
