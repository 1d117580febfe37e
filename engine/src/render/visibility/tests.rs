//! Impostors against the matrices, which `engine pose` prints.

use glam::{DVec2, DVec3};

use crate::render::prepare::PreparedScene;
use crate::render::visibility::Impostor;
use crate::render::{DrawList, Frame, Quality, RenderOptions};
use crate::scene::pose::Pose;
use crate::scene::view::View;

const SIZE: [u32; 2] = [1920, 1080];
const MONTH: f64 = 30.0 * 86_400.0;

fn load(text: &str) -> PreparedScene {
    let scene = crate::testing::load(text).prepared;
    scene.build_lods();
    scene
}

fn with_draw_list(scene: &PreparedScene, time: f64, check: impl FnOnce(&Frame, &DrawList)) {
    let frame = Frame {
        scene,
        pose: &Pose::new(&scene.graph, time),
        view: View::of(&scene.graph, &scene.graph.cameras[0], time),
        size: SIZE,
        style: &RenderOptions::default().window_style(scene, Quality::High),
    };
    let mut list = DrawList::default();
    list.build(&frame);
    check(&frame, &list);
}

/// In pixels from the image's centre; `None` if the point, which is relative to the eye, is out of view.
fn on_screen(frame: &Frame, point: DVec3) -> Option<DVec2> {
    let clip = frame.view.to_clip(frame.aspect()) * point.extend(1.0);
    let is_in_view = clip.truncate().abs().max_element() < clip.w;
    is_in_view.then(|| clip.truncate().truncate() / clip.w * frame.pixels() / 2.0)
}

/// Bodies on `steps` in a group with the `carrier` steps. Each has a red of its own, which tells its impostor.
fn belt(carrier: &str, steps: &str, camera: &str) -> PreparedScene {
    load(&format!(
        "<world><lights><light/></lights><group name='planet'><transform>{carrier}</transform>\
         <camera>{camera}<projection near='1e-3' far='1e9'/></camera>\
         <repeat count='500' index='i'><group><transform>{steps}</transform><model generate='sphere 1e-4 8 8'>\
         <color><diffuse R='${{i / 2}}'/></color></model></group></repeat></group></world>"
    ))
}

#[test]
fn after_a_month_impostors_are_within_a_quarter_of_a_pixel_of_the_pose() {
    let orbit = "<orbit a='${random(5, 40)}' e='${random(0.999)}' inclination='${random(30)}' node='${random(360)}' \
                 periapsis='${random(360)}' anomaly='${random(360)}' time='${random(2, 9)}'/><rotate time='3' x='1'/>";
    let circle = "<rotate angle='${random(360)}' time='${random(2, 9)}' y='1'/><translate x='${random(5, 40)}'/>";
    // So far out that single precision cannot place them.
    let remote = "<translate x='1e6'/><rotate angle='${random(360)}' time='7' y='1'/><translate x='${random(9)}'/>";
    let above = "<position y='60' z='60'/>";
    let moving = "<orbit a='3e7' e='0.2' time='1000'/><rotate time='50' x='1' y='1'/>";
    for (carrier, steps, camera) in [
        ("", orbit, above),
        ("", orbit, "<position x='20'/><lookAt z='-20'/>"),
        ("", circle, above),
        (moving, orbit, above),
        (
            "",
            remote,
            "<position x='1e6' y='30' z='1'/><lookAt x='1e6'/>",
        ),
    ] {
        let scene = belt(carrier, steps, camera);
        with_draw_list(&scene, MONTH + 0.37, |frame, list| {
            let impostors = list.points.iter().flat_map(|points| &points.impostors);
            let impostors: Vec<&Impostor> = impostors.collect();
            let mut in_view = 0;
            for (index, item) in scene.items.iter().enumerate() {
                let matrix = scene.graph.world_matrix(item.group, frame.pose.time());
                let Some(truth) = on_screen(frame, matrix.translation - frame.view.eye) else {
                    continue;
                };
                let own = scene.palette().index_of(index, frame.pose);
                let found = impostors.iter().find(|found| found.palette_index == own);
                let drawn = on_screen(frame, glam::Vec3::from(found.unwrap().centre).as_dvec3());
                assert!(drawn.unwrap().distance(truth) < 0.25, "{steps}: {index}");
                in_view += 1;
            }
            assert!(in_view > 50 && in_view == impostors.len(), "{steps}");
        });
    }
}

#[test]
fn bodies_round_a_moving_planet_need_no_matrices() {
    let scene = belt(
        "<orbit a='300' e='0.2' time='1000'/><rotate time='50' y='1'/>",
        "<orbit a='${random(5, 40)}' time='${random(2, 9)}'/><scale x='0.8'/>",
        "<position z='99'/>",
    );
    let (packets, _) = scene.conics().at(0, 1.0);
    let is_solved = |packet: &crate::scene::conic::Packet| !packet.solve(1.0).scale.is_nan().any();
    assert!(packets.iter().all(is_solved));
}
