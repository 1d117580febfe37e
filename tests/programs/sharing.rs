//! `engine export`: glTF against `engine pose`, and what a page holds. scripts/check-sharing plays the pages.

use glam::{DMat4, DQuat, DVec3};
use serde_json::Value;

use crate::harness::{Sandbox, placed};

/// A `.glb`, read by the specification alone.
pub struct Glb {
    pub json: Value,
    binary: Vec<u8>,
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn index(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// The values of the keys before and after `time`, and the fraction of the way between them.
pub fn keys_around<'a>(times: &[f64], values: &'a [f64], time: f64) -> (&'a [f64], &'a [f64], f64) {
    let width = values.len() / times.len();
    let row = |key: usize| &values[key * width..][..width];
    let next = times.partition_point(|&key| key <= time);
    if next == times.len() {
        return (row(next - 1), row(next - 1), 0.0);
    }
    let fraction = (time - times[next - 1]) / (times[next] - times[next - 1]);
    (row(next - 1), row(next), fraction)
}

pub fn lerp(from: &[f64], to: &[f64], fraction: f64) -> Vec<f64> {
    let pairs = from.iter().zip(to);
    pairs
        .map(|(from, to)| from + fraction * (to - from))
        .collect()
}

pub fn page_data(page: &str) -> Value {
    let (_, rest) = page.split_once("id=\"scene\">").unwrap();
    let (data, _) = rest.split_once("</script>").unwrap();
    serde_json::from_str(data).unwrap()
}

impl Glb {
    pub fn export(sandbox: &Sandbox, contents: &str, options: &str) -> Self {
        sandbox.write("scene.xml", format!("<world>{contents}</world>"));
        sandbox
            .engine(&format!("export scene.xml -o a.glb {options}"))
            .ok();
        let bytes = std::fs::read(sandbox.path("a.glb")).unwrap();
        let end = 20 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        Self {
            json: serde_json::from_slice(&bytes[20..end]).unwrap(),
            binary: bytes.get(end + 8..).unwrap_or_default().into(),
        }
    }

    fn floats(&self, accessor: &Value) -> Vec<f64> {
        let view = &self.json["bufferViews"]
            [index(&self.json["accessors"][index(accessor)]["bufferView"])];
        let bytes = &self.binary[index(&view["byteOffset"])..][..index(&view["byteLength"])];
        bytes
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f32::from_le_bytes(bytes).into())
            .collect()
    }

    fn key_times(&self) -> Vec<Vec<f64>> {
        list(&self.json["animations"][0]["samplers"])
            .iter()
            .map(|sampler| self.floats(&sampler["input"]))
            .collect()
    }

    fn property(&self, node: usize, path: &str, time: f64, plain: &[f64]) -> Vec<f64> {
        let animation = &self.json["animations"][0];
        let channel = list(&animation["channels"])
            .iter()
            .find(|channel| channel["target"]["node"] == node && channel["target"]["path"] == path);
        let Some(channel) = channel else {
            return serde_json::from_value(self.json["nodes"][node][path].clone())
                .unwrap_or(plain.into());
        };
        self.play(channel, time)
    }

    /// The value of the property that `KHR_animation_pointer` animates at this JSON pointer.
    pub fn pointed_at(&self, pointer: &str, time: f64) -> Vec<f64> {
        let mut channels = list(&self.json["animations"][0]["channels"]).iter();
        let channel = channels.find(|channel| {
            channel["target"]["extensions"]["KHR_animation_pointer"]["pointer"] == pointer
        });
        self.play(channel.expect(pointer), time)
    }

    fn play(&self, channel: &Value, time: f64) -> Vec<f64> {
        let sampler = &self.json["animations"][0]["samplers"][index(&channel["sampler"])];
        let times = self.floats(&sampler["input"]);
        assert!(times.is_sorted_by(|a, b| a < b), "{times:?}");
        let values = self.floats(&sampler["output"]);
        let (from, to, fraction) = keys_around(&times, &values, time);
        if sampler["interpolation"] == "STEP" {
            return from.into();
        }
        if channel["target"]["path"] == "rotation" {
            let [from, to] = [from, to].map(|key| DQuat::from_slice(key).normalize());
            return from.slerp(to, fraction).to_array().into();
        }
        lerp(from, to, fraction)
    }

    pub fn matrix(&self, name: &str, time: f64) -> DMat4 {
        let nodes = list(&self.json["nodes"]);
        let mut node = nodes.iter().position(|node| node["name"] == name);
        assert!(node.is_some(), "no node {name}");
        let mut matrix = DMat4::IDENTITY;
        while let Some(own) = node {
            let scale = DVec3::from_slice(&self.property(own, "scale", time, &[1.0; 3]));
            let rotation =
                DQuat::from_slice(&self.property(own, "rotation", time, &[0.0, 0.0, 0.0, 1.0]));
            let translation =
                DVec3::from_slice(&self.property(own, "translation", time, &[0.0; 3]));
            matrix = DMat4::from_scale_rotation_translation(scale, rotation, translation) * matrix;
            node = nodes
                .iter()
                .position(|other| list(&other["children"]).contains(&own.into()));
        }
        matrix
    }
}

const LOOP: &str = "<point x='8'/><point z='6' y='3'/><point x='-9'/><point z='-7' y='-2'/>";

#[test]
fn every_kind_of_motion_stays_within_a_thousandth_between_keys() {
    let steps = [
        format!("<translate time='5' align='true'>{LOOP}</translate>"),
        "<scale x='1' y='0.3' z='-1'/><rotate time='0.13' x='1' y='1'/>".into(),
        "<orbit a='4' e='0.93' time='3'/><rotate angle='40' z='1'/>".into(),
        "<rotate time='-2' y='1'/><translate x='2'/><rotate time='7' z='1'/>".into(),
        format!("<scale x='0.2' y='0.2' z='0.2'/><translate time='1.7' curve='linear' closed='false' loop='bounce'>{LOOP}</translate>"),
        "<orientation time='4'><key yaw='0'/><key yaw='170' roll='60'/><key pitch='80'/></orientation>".into(),
        "<orbit q='0.5' e='1.4' epoch='4' year='9'/>".into(),
    ];
    let opened: String = steps
        .iter()
        .enumerate()
        .map(|(depth, steps)| {
            format!(
                "<group name='g{depth}'><transform>{steps}</transform><model generate='box 2 1'/>"
            )
        })
        .collect();
    let sandbox = Sandbox::new();
    let glb = Glb::export(
        &sandbox,
        &(opened + &"</group>".repeat(steps.len())),
        "--time 2..8",
    );

    // The first path alone is 17 across.
    let tolerance = 17.0 / 1000.0;
    for depth in 0..steps.len() {
        let name = format!("g{depth}");
        let truths = sandbox.matrices(
            "scene.xml --time 2..8 --fps 37.3",
            &format!("/groups/{name}"),
        );
        for (frame, truth) in truths.iter().enumerate() {
            let played = glb.matrix(&name, frame as f64 / 37.3);
            let miss = played
                .transform_point3(DVec3::ONE)
                .distance(truth.transform_point3(DVec3::ONE));
            assert!(miss < tolerance, "{name} is {miss} off in frame {frame}");
        }
    }
}

#[test]
fn a_circle_takes_few_keys_and_the_length_is_one_loop() {
    let planet = placed(
        "<rotate time='6' y='1'/><translate x='10'/><rotate time='4' y='1'/>",
        "sphere 0.1 8 8",
        "",
    );
    let glb = Glb::export(&Sandbox::new(), &planet, "");

    for times in glb.key_times() {
        assert_eq!(times.last(), Some(&12.0));
        assert!(times.len() < 32, "{} keys", times.len());
    }
    assert_eq!(glb.key_times().len(), 2);
}

#[test]
fn cameras_chase_and_tour_as_they_do_here() {
    let contents = format!(
        "<camera name='all' kind='tour'><shot camera='near' time='1' move='2'/><shot camera='far' time='1' move='1'/></camera>
        <camera name='near' kind='chase' target='ship'/><camera name='far'><position z='30'/></camera>
        <group name='ship'><transform><translate time='5' align='true'>{LOOP}</translate></transform></group>"
    );
    let sandbox = Sandbox::new();
    let glb = Glb::export(&sandbox, &contents, "");

    for name in ["all", "near"] {
        let truths = sandbox.matrices(
            &format!("scene.xml --camera {name} --time 0..5 --fps 13"),
            "/camera",
        );
        for (frame, truth) in truths.iter().enumerate() {
            assert!(
                glb.matrix(&format!("{name} camera"), frame as f64 / 13.0)
                    .abs_diff_eq(*truth, 0.017),
                "{name} {frame}"
            );
        }
    }
}

#[test]
fn meshes_and_images_are_written_once_and_guides_may_be_left_out() {
    let sandbox = Sandbox::new();
    image::RgbImage::from_pixel(2, 2, image::Rgb([9, 9, 200]))
        .save(sandbox.path("a.bmp"))
        .unwrap();
    let sphere = placed(
        "<orbit a='${i + 2}' time='4'/>",
        "sphere 1 8 8",
        "<texture file='a.bmp'/><color><diffuse R='${100 * (i % 2)}'/></color>",
    );
    let contents = format!(
        "<default name='n' value='1'/><lights><light/></lights><repeat count='$n' index='i'>{sphere}</repeat><group><particles/></group>"
    );

    let glb = Glb::export(&sandbox, &contents, "-D n=6 --no-guides");
    let meshes = list(&glb.json["meshes"]);
    assert_eq!([meshes.len(), list(&glb.json["images"]).len()], [2, 1]);
    assert_eq!(
        meshes[0]["primitives"][0]["attributes"],
        meshes[1]["primitives"][0]["attributes"]
    );
    assert_eq!(
        list(&Glb::export(&sandbox, &contents, "-D n=6").json["meshes"]).len(),
        2 + 6
    );
    sandbox
        .engine("export scene.xml -o a.glb")
        .ends(0, &["left out: particles"]);
}

#[test]
fn names_stay_text_in_a_page() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a&{{data}}.xml",
        "<group label='&lt;/script>&lt;!--{{script}}'><model generate='box 1 1'/></group>",
    );
    sandbox.engine("export a&{{data}}.xml -o a.html").ok();

    let page = sandbox.read("a.html");
    assert!(page.contains("<title>a&amp;{{data}}</title>"));
    assert_eq!(page.matches("</script").count(), 3);
    assert_eq!(
        page_data(&page)["labels"][0]["text"],
        "</script><!--{{script}}"
    );
}

#[test]
fn too_much_motion_is_refused_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.xml",
        placed("<rotate time='0.001' y='1'/>", "box 1 1", ""),
    );
    sandbox
        .engine("export a.xml --time 0..100000 -o a.glb")
        .ends(1, &["limit of 10000000", "shorter --time"]);
    sandbox
        .engine("export a.xml -o a.fbx")
        .ends(1, &[".glb", ".html"]);
    sandbox
        .engine("export a.xml -o a.html --three-js nowhere")
        .ends(1, &["npm install three"]);
    sandbox
        .engine("a.xml -o a.html")
        .ends(2, &["engine export a.xml -o a.html"]);
    assert_eq!(sandbox.files(""), ["a.xml"]);
}
