//! Keys, formulas, lifetimes and captions in glTF, pages and videos. scripts/check-sharing plays the pages.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::harness::{Sandbox, placed};
use crate::sharing::{Glb, keys_around, lerp, list, page_data};

const BOX: &str = "<model generate='box 1 1'/>";

fn named(name: &str, attributes: &str, transform: &str) -> String {
    format!("<group name='{name}' {attributes}><transform>{transform}</transform>{BOX}</group>")
}

fn export_page(contents: &str, options: &str) -> Value {
    let sandbox = Sandbox::new();
    sandbox.write("a.xml", format!("<world>{contents}</world>"));
    sandbox
        .engine(&format!("export a.xml -o a.html {options}"))
        .ok();
    page_data(&sandbox.read("a.html"))
}

/// A JSON array, or single-precision numbers in base 64.
fn numbers(value: &Value) -> Vec<f64> {
    const DIGITS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let Some(text) = value.as_str() else {
        return serde_json::from_value(value.clone()).unwrap();
    };
    let mut bytes = Vec::new();
    for quad in text.as_bytes().chunks(4) {
        let digits = quad
            .iter()
            .map(|&digit| DIGITS.find(char::from(digit)).unwrap_or(0));
        let word = digits.fold(0, |word, digit| word << 6 | digit as u32);
        bytes.extend(&word.to_be_bytes()[1..]);
    }
    let words = bytes.as_chunks().0.iter();
    words.map(|&word| f32::from_le_bytes(word).into()).collect()
}

/// A page's track, as `types.js` describes it.
fn play(track: &Value, seconds: f64) -> Vec<f64> {
    if track.is_array() {
        return numbers(track);
    }
    let (times, values) = (numbers(&track["times"]), numbers(&track["values"]));
    let (from, to, fraction) = keys_around(&times, &values, seconds);
    let mut played = numbers(&track["rest"]);
    for (column, value) in numbers(&track["columns"])
        .into_iter()
        .zip(lerp(from, to, fraction))
    {
        played[column as usize] = value;
    }
    played
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let mut pairs = found.iter().zip(expected);
    let is_near = pairs.all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(
        is_near && found.len() == expected.len(),
        "{found:?} is not {expected:?}"
    );
}

#[test]
fn keys_formulas_and_late_starts_in_gltf_follow_the_poses() {
    let transforms = [
        "<rotate y='1' ease='ease-in-out'><key at='1' angle='0'/><key at='2' angle='400'/><key at='4' angle='0'/></rotate><translate x='3'/>",
        "<translate x='${4 * sin(3 * t)}'/><scale x='${1 - t / 2}'/>",
        "<translate loop='repeat'><key at='0' y='0'/><key at='1.25' y='5'/></translate>",
        "<translate ease='step' loop='bounce'><key at='0' z='0'/><key at='0.53' z='5'/><key at='1.01' z='5'/></translate>",
        "<rotate time='1.5' z='1' begin='2' ease='ease-out'/><translate x='2'/>",
        "<orientation ease='smooth'><key at='1' yaw='0'/><key at='2' yaw='120'/><key at='3' roll='90'/></orientation>",
    ];
    let groups = transforms.iter().enumerate();
    let contents: String = groups
        .map(|(index, transform)| named(&format!("g{index}"), "", transform))
        .collect();
    let sandbox = Sandbox::new();
    let glb = Glb::export(&sandbox, &contents, "--time 0.5..5");

    for index in 0..transforms.len() {
        let name = format!("g{index}");
        let poses = sandbox.matrices(
            "scene.xml --time 0.5..5 --fps 32",
            &format!("/groups/{name}"),
        );
        for (frame, pose) in poses.iter().enumerate() {
            let played = glb.matrix(&name, frame as f64 / 32.0);
            assert!(
                played.abs_diff_eq(*pose, 0.02),
                "{name} in frame {frame}: {played} for {pose}"
            );
        }
    }
}

#[test]
fn jumps_in_gltf_are_on_time_and_a_short_event_comes_in_every_lap() {
    let steps = "<translate ease='step'><key at='0' x='0'/><key at='0.7' x='5'/><key at='1.1' x='2'/></translate>";
    let blink = "<translate loop='bounce'><key at='0.301' x='0'/><key at='0.303' x='4'/><key at='0.305' x='0'/><key at='1' x='0'/></translate>";
    let contents = named("steps", "", steps) + &named("blink", "", blink);
    let glb = Glb::export(&Sandbox::new(), &contents, "--time 0..6");
    let x = |name: &str, time: f64| glb.matrix(name, time).w_axis.x;

    let around_jumps = [0.699_999, 0.7, 1.099_999, 1.1].map(|time| x("steps", time));
    assert_eq!(around_jumps, [0.0, 5.0, 5.0, 2.0]);
    let peaks = [0.303, 1.697, 4.303, 5.697].map(|time| x("blink", time));
    assert_near(&peaks, &[4.0; 4], 0.02);
}

#[test]
fn a_group_in_gltf_has_no_size_while_it_is_away() {
    let contents = named("guest", "from='1.3' to='1.31'", "<translate x='2'/>")
        + &named("root", "", "<translate x='${sqrt(2 - t)}'/>");
    let glb = Glb::export(&Sandbox::new(), &contents, "--time 0..3");
    let size = |name: &str, time: f64| glb.matrix(name, time).x_axis.x;

    let of_guest = [0.0, 1.299_99, 1.3, 1.309_99, 1.31].map(|time| size("guest", time));
    assert_eq!(of_guest, [0.0, 0.0, 1.0, 1.0, 0.0]);
    assert_eq!([1.9999, 2.0001].map(|time| size("root", time)), [1.0, 0.0]);
}

#[test]
fn gltf_animates_materials_lights_and_lenses_from_their_values_at_the_start() {
    let fading = "<color><diffuse R='255' G='0' B='0'/><opacity value='${1 - t / 4}'/></color>";
    let contents = format!(
        "<camera><position z='9'/><projection><key at='0' fov='60'/><key at='4' fov='20'/></projection></camera>
        <group to='3'><lights><light type='directional' dirz='1' intensity='${{t}}'/></lights></group>
        <render><background B='${{t}}'/></render><caption text='Hello'/>{}",
        placed("", "box 1 1", fading)
    );
    let sandbox = Sandbox::new();
    let glb = Glb::export(&sandbox, &contents, "--time 1..4");

    let colour = "/materials/0/pbrMetallicRoughness/baseColorFactor";
    let fov = "/cameras/0/perspective/yfov";
    let intensity = "/extensions/KHR_lights_punctual/lights/0/intensity";
    let at_rest = |pointer: &str| glb.json.pointer(pointer).unwrap();
    assert_near(&numbers(at_rest(colour)), &[1.0, 0.0, 0.0, 0.75], 1e-6);
    assert_near(
        &numbers(&json!([at_rest(fov), at_rest(intensity)])),
        &[50f64.to_radians(), PI],
        1e-6,
    );

    assert_near(&glb.pointed_at(colour, 1.0), &[1.0, 0.0, 0.0, 0.5], 2e-3);
    assert_near(&glb.pointed_at(fov, 1.0), &[40f64.to_radians()], 1e-3);
    assert_near(&glb.pointed_at(intensity, 1.0), &[2.0 * PI], 1e-2);
    assert_eq!(glb.pointed_at(intensity, 2.0), [0.0]);
    assert!(list(&glb.json["extensionsUsed"]).contains(&"KHR_animation_pointer".into()));
    assert!(glb.json["extensionsRequired"].is_null());

    sandbox.engine("export scene.xml -o a.glb").ends(
        0,
        &[
            "left out: the background, captions",
            "some viewers play: materials, lights, lenses",
        ],
    );
    sandbox.engine("check a.glb").ok();
}

#[test]
fn a_page_has_tracks_of_materials_lights_settings_and_lifetimes() {
    let flash = "<color><diffuse ease='step'><key at='0' R='0'/><key at='2.001' R='255'/><key at='2.002' R='51'/></diffuse></color>";
    let contents = format!(
        "<render><background G='${{51 * t}}'/></render>
        <group from='1.5' to='3'><lights><light intensity='${{t / 4}}'/></lights></group>
        <repeat count='3'>{}</repeat>",
        placed("", "box 1 1", flash)
    );
    let page = export_page(&contents, "--time 1..4");
    let at = |pointer: &str, time: f64| play(page.pointer(pointer).unwrap(), time - 1.0);

    assert_eq!(list(&page["materialTracks"]).len(), 1);
    let reds = [2.000_99, 2.001, 2.001_99, 2.002].map(|time| at("/materialTracks/0", time)[0]);
    assert_near(&reds, &[0.0, 1.0, 1.0, 0.2], 1e-6);
    assert_near(&at("/settings/background", 2.5), &[0.0, 0.5, 0.0], 1e-3);

    let times = [1.4999, 1.5, 2.9999, 3.0];
    assert_eq!(
        times.map(|time| at("/groups/1/presence", time)[0]),
        [0.0, 1.0, 1.0, 0.0]
    );
    // The third column of a packed light is its diffuse colour.
    let brightness = times.map(|time| at("/lights/0/packed", time)[8]);
    assert_near(&brightness, &[0.0, 0.375, 0.75, 0.0], 1e-3);
}

#[test]
fn captions_on_a_page_fade_count_and_come_with_each_lap_of_a_tour() {
    let contents = format!(
        "<camera kind='tour'><shot camera='a' time='1' move='1'/><shot camera='a' time='2' move='1'><caption from='0.5' text='Second'/></shot></camera>
        <camera name='a'/><caption from='1' to='9' fade='2' text='Day ${{2451545 + t * t:.2f}}'/>{BOX}"
    );
    let page = export_page(&contents, "--time 0..10");
    let opacity = |caption: &Value, time: f64| play(&caption["appearance"], time)[6];

    let own = &page["captions"][0];
    let fading = [0.9, 1.5, 2.0, 5.0, 8.0, 9.0].map(|time| opacity(own, time));
    assert_near(&fading, &[0.0, 0.15625, 0.5, 1.0, 0.5, 0.0], 3e-3);
    assert_eq!(own["parts"][0], "Day ");
    assert_near(
        &play(&own["parts"][1]["number"], 3.3),
        &[2_451_555.89],
        1e-3,
    );

    let of_shot = &page["cameras"][0]["captions"][0];
    let shown = [2.49, 2.5, 3.99, 4.0, 7.49, 7.5].map(|time| opacity(of_shot, time));
    assert_eq!(shown, [0.0, 1.0, 1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn a_page_of_plain_motion_has_no_tracks_and_loops() {
    let contents =
        "<lights><light/></lights>".to_owned() + &named("top", "", "<rotate time='2' y='1'/>");
    let page = export_page(&contents, "");
    assert!(!page.to_string().contains("\"columns\""));
    assert_eq!(page["ends"], false);
}

#[test]
fn exports_and_videos_take_the_length_of_a_scene_that_ends() {
    let contents = named(
        "lift",
        "",
        "<translate><key at='0' y='0'/><key at='1.5' y='1'/></translate>",
    );
    let page = export_page(&contents, "");
    assert_eq!(numbers(&page["span"]), [0.0, 1.5]);
    assert_eq!(page["ends"], true);

    let sandbox = Sandbox::new();
    sandbox.write(
        "a.xml",
        format!("<world><window width='16' height='16'/>{contents}</world>"),
    );
    sandbox.engine("render a.xml --fps 4 -o whole.gif").ok();
    sandbox
        .engine("render a.xml --fps 4 --time 0..1.75 -o asked.gif")
        .ok();
    let bytes = |name: &str| std::fs::read(sandbox.path(name)).unwrap();
    assert_eq!(bytes("whole.gif"), bytes("asked.gif"));

    sandbox.engine("render a.xml -o numbered/%04d.png").ok();
    assert_eq!(sandbox.files("numbered"), ["0000.png"]);
    let help = sandbox.engine("render --help").ok().out;
    assert!(help.contains("all of a scene that ends"));
}

#[test]
fn many_groups_with_few_keys_fit_in_a_long_export() {
    let keyed = "<translate><key at='0' x='0'/><key at='600' x='6'/></translate>
        <rotate y='1'><key at='1' angle='0'/><key at='2' angle='90'/></rotate>";
    let contents = format!(
        "<repeat count='100'><group><transform>{keyed}</transform></group></repeat>{}",
        named("last", "", keyed)
    );
    let glb = Glb::export(&Sandbox::new(), &contents, "--time 0..200000");
    let x = [300.0, 600.0, 1e5].map(|time| glb.matrix("last", time).w_axis.x);
    assert_near(&x, &[3.0, 6.0, 6.0], 1e-3);
}

#[test]
fn held_values_and_absent_captions_are_not_sampled() {
    let fading = "<color><opacity><key at='1' value='1'/><key at='2' value='0'/></opacity></color>";
    let contents = placed("", "box 1 1", fading)
        + "<caption from='1' to='3' text='${t * t}'/><group to='3'><caption text='${t * t}'/></group>";
    // Even samples of this span would pass the limit on keys.
    let page = export_page(&contents, "--time 0..9000000");

    let alpha = [0.5, 1.5, 1e6].map(|time| play(&page["materialTracks"][0], time)[3]);
    assert_near(&alpha, &[1.0, 0.5, 0.0], 3e-3);
    for caption in list(&page["captions"]) {
        let parts = list(&caption["parts"]);
        let number = parts.iter().find_map(|part| part.get("number")).unwrap();
        assert_near(&play(number, 2.5), &[6.25], 1e-3);
    }
}

#[test]
fn whole_turns_between_two_keys_are_not_lost() {
    let turns = "<rotate y='1' loop='bounce'><key at='0' angle='0'/><key at='96' angle='34560'/></rotate><translate x='1'/>";
    let glb = Glb::export(&Sandbox::new(), &named("top", "", turns), "--time 0..400");
    let z = [50.25, 150.25, 250.25].map(|time| glb.matrix("top", time).w_axis.z);
    assert_near(&z, &[-1.0, 1.0, -1.0], 0.02);
}

#[cfg(unix)]
#[test]
fn an_export_stops_promptly_while_it_samples() {
    use std::time::{Duration, Instant};

    let sandbox = Sandbox::new();
    let restless = "<translate x='${sin(40 * t) + noise(90 * t, 0, 0)}'/>";
    let mut child = sandbox
        .write("a.xml", named("a", "", restless))
        .command(
            crate::harness::ENGINE,
            "export a.xml --time 0..200000 -o a.glb",
        )
        .spawn()
        .unwrap();
    std::thread::sleep(Duration::from_secs(1));
    let mut kill = sandbox.command("sh", "-c");
    kill.arg(format!("kill -TERM {}", child.id()));
    kill.status().unwrap();

    let signalled = Instant::now();
    assert!(!child.wait().unwrap().success());
    assert!(signalled.elapsed() < Duration::from_secs(5));
    assert_eq!(sandbox.files("."), ["a.xml"]);
}

#[test]
fn live_numbers_are_small_and_counters_are_exact() {
    let texts = [
        "${100 * sin(t):.3f}",
        "${2451545 + floor(t):d}",
        "${1000000 * floor(t / 20) + floor(t):d}",
        "${exp(t / 3):.1f}",
    ];
    let captions = texts.map(|text| format!("<caption text='= {text}'/>"));
    let page = export_page(&(captions.concat() + BOX), "--time 0..60");
    let [wave, day, leaping, growth] =
        [0, 1, 2, 3].map(|index| &page["captions"][index]["parts"][1]["number"]);

    assert!(wave.to_string().len() < 70_000);
    for time in (0..60).map(|second| f64::from(second) + 0.77) {
        assert_near(&play(wave, time), &[100.0 * time.sin()], 6e-3);
        assert_eq!(play(day, time), [2_451_545.0 + time.floor()]);
        let expected = 1e6 * (time / 20.0).floor() + time.floor();
        assert_eq!(play(leaping, time), [expected]);
    }
    assert_near(&play(growth, 3.0), &[1f64.exp()], 3e-3);
}
