use glam::{DVec2, DVec3, Vec2};
use proptest::prelude::*;

use crate::render::prepare::PreparedScene;
use crate::render::visibility::pick;
use crate::render::{DrawList, Frame, Quality, RenderOptions};
use crate::scene::GroupId;
use crate::scene::pose::Pose;
use crate::scene::view::View;
use crate::testing::seeded;

const SIZE: [u32; 2] = [400, 200];

fn load(text: &str) -> PreparedScene {
    crate::testing::load(text).prepared
}

fn with_draw_list<T>(
    scene: &PreparedScene,
    simplify: bool,
    check: impl FnOnce(&Frame, &DrawList) -> T,
) -> T {
    let pose = Pose::new(&scene.graph, 0.7);
    let style = RenderOptions::default()
        .simplify(simplify)
        .window_style(scene, Quality::High);
    let mut list = DrawList::default();
    let frame = Frame {
        scene,
        pose: &pose,
        view: View::of(&scene.graph, &scene.graph.cameras[0], 0.7),
        size: SIZE,
        style: &style,
    };
    list.build(&frame);
    check(&frame, &list)
}

/// Off-centre cones under turned, mirrored and sheared parents.
fn crowd(seed: u32, count: u32, lens: &str) -> PreparedScene {
    let turn = r#"<rotate angle="${random(360)}" time="9" x="${random(-1, 1)}" y="${random(-1, 1)}" z="0.3"/>"#;
    let stretch = r#"<scale x="${random(-3, 3)}" y="${random(0.1, 2)}" z="${random(0, 1)}"/>"#;
    load(&format!(
        r#"<world><lights><light/></lights><camera><position x="3" y="2" z="9"/><projection near="2" far="25" {lens}/></camera>
        <group><transform><rotate time="50" y="1"/></transform><repeat count="{count}" seed="{seed}"><group><transform>
        <translate x="${{random(-30, 30)}}" y="${{random(-15, 15)}}" z="${{random(-25, 15)}}"/>{turn}{stretch}</transform>
        <group><transform>{turn}{stretch}</transform><models><model generate="cone 0.5 2 5 1"/></models></group></group></repeat></group></world>"#
    ))
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn culling_never_drops_a_model_with_any_point_in_view(seed in 0..1000u32, fov in 20..120, flat in any::<bool>()) {
        let scene = crowd(seed, 1500, &if flat { "orthographic='12'".into() } else { format!("fov='{fov}'") });
        with_draw_list(&scene, false, |frame, list| {
            let (clip, shape) = (frame.view.to_clip(2.0), &scene.batches[0].shape);
            for (index, item) in scene.items.iter().enumerate() {
                let points = shape.triangles().flat_map(|[a, b, c]| [a.position, b.position, c.position, (a.position + b.position + c.position) / 3.0]);
                let mut points = points.map(|point| clip * (scene.graph.world_matrix(item.group, 0.7).transform_point3(point.as_dvec3()) - frame.view.eye).extend(1.0));
                let in_view = points.any(|point| point.truncate().abs().max_element() <= point.w);
                assert!(!in_view || list.meshes.iter().any(|visible| visible.item as usize == index), "item {index}");
            }
            assert!((1..scene.items.len() * 3 / 4).contains(&list.meshes.len()));
        });
    }
}

#[test]
fn posing_in_parallel_agrees_with_posing_one_by_one() {
    let scene = crowd(1, 6000, "");
    let mut pose = Pose::new(&scene.graph, 0.0);
    pose.set_time(&scene.graph, 12.5);
    assert!(
        (0..scene.graph.groups.len() as u32)
            .map(GroupId)
            .all(|group| pose
                .matrix(&scene.graph, group)
                .abs_diff_eq(scene.graph.world_matrix(group, 12.5), 1e-9))
    );
}

#[test]
fn a_long_orbit_has_a_smooth_outline_and_shows_near_its_periapsis() {
    for e in [0.5, 0.99, 0.99997, 1.0] {
        let scene = load(&format!(
            "<world><render shading='modern'/><camera><position y='14' z='1'/></camera>\
             <group><orbit q='0.9' e='{e}' year='10'/></group></world>"
        ));
        let outline = super::effects::trail_outline(&scene.graph, &scene.graph.trails[0], 0.0);
        let near_corners = outline.array_windows().filter(|[_, b, _]| b.length() < 9.0);
        let corners: Vec<f32> = near_corners
            .map(|[a, b, c]| (b - a).angle_between(c - b))
            .collect();
        assert!(
            corners.len() > 20 && corners.iter().all(|&corner| corner < 0.1),
            "{e}"
        );
        with_draw_list(&scene, true, |_, list| {
            let mut vertices = list.trails.vertices().flatten();
            assert!(vertices.any(|vertex| vertex.colour[3] > 100), "{e}");
        });
    }
}

#[test]
fn a_sphere_that_recedes_keeps_its_size_as_it_becomes_an_impostor() {
    for distance in (1..40).map(|step| 30.0 * 1.15f32.powi(step)) {
        let scene = load(&format!(
            "<world><lights><light/></lights><camera><position z='{distance}'/><projection far='1e5'/></camera>\
             <group><rotate time='3' x='1'/><model generate='sphere 1 24 12'/></group>\
             <group><scale x='${{1 + t / 1e9}}'/><model generate='sphere 1 24 12'/></group></world>"
        ));
        scene.build_lods();
        // The first is placed by its conic, and the second by its matrix.
        let radii: Vec<f32> = with_draw_list(&scene, true, |_, list| {
            list.points[0]
                .impostors
                .iter()
                .map(|disc| disc.radius)
                .collect()
        });
        let true_radius = 100.0 * 3f32.sqrt() / distance;
        assert!(
            radii
                .iter()
                .all(|radius| (radius / true_radius - 1.0).abs() < 0.03),
            "{radii:?}"
        );
        assert!(true_radius > 1.0 || radii.len() == 2);
    }
}

fn one_model(recipe: &str, distance: f64, scale: &str) -> PreparedScene {
    let scene = load(&format!(
        r#"<world><lights><light/></lights><camera><position z="{distance}"/><projection far="1e5"/></camera>
        <group><transform><scale {scale}/></transform><models><model generate="{recipe}"/></models></group></world>"#
    ));
    scene.build_lods();
    scene
}

#[test]
fn detail_falls_with_distance_and_ends_in_an_impostor_of_the_true_area() {
    let levels = [3.0, 12.0, 50.0].map(|distance| {
        with_draw_list(
            &one_model("torus 1 0.4 96 48", distance, ""),
            true,
            |_, list| list.meshes[0].level,
        )
    });
    assert!(levels[0] < levels[1] && levels[1] < levels[2], "{levels:?}");
    let radius = with_draw_list(
        &one_model("sphere 1 32 16", 500.0, "x='2' y='0.5'"),
        true,
        |_, list| list.points[0].impostors[0].radius,
    );
    assert!(
        (radius / (100.0 * 3f32.sqrt() / 500.0) - 1.0).abs() < 0.04,
        "{radius}"
    );
    assert_eq!(
        with_draw_list(&one_model("sphere 1 32 16", 500.0, ""), false, |_, list| (
            list.impostor_count(),
            list.meshes[0].level
        )),
        (0, 0)
    );
}

#[test]
fn levels_keep_the_volume_and_stay_near_the_surface() {
    let scene = one_model("sphere 1 64 32", 5.0, "");
    for level in scene.batches[0]
        .shape
        .lods()
        .unwrap()
        .levels
        .iter()
        .filter(|level| level.indices.len() > 3 * 50)
    {
        let triangles = || {
            level
                .indices
                .as_chunks::<3>()
                .0
                .iter()
                .map(|triangle| triangle.map(|index| level.vertices[index as usize].position))
        };
        let volume: f32 = triangles().map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
        assert!((volume / 4.18 - 1.0).abs() < 0.04, "{volume}");
        assert!(
            triangles()
                .all(|[a, b, c]| ((a + b + c).length() / 3.0 - 1.0).abs() < 2.0 * level.error)
        );
    }
}

#[test]
fn a_small_body_gets_a_shadow_map_only_if_another_can_shade_it() {
    let maps = |moon_y: f64| {
        let scene = load(&format!(
            r#"<world><render shading="modern" shadows="true"/><lights><light posx="90"/></lights>
            <camera><position z="20"/></camera><group><models><model generate="sphere 1 8 8"/></models></group>
            <group><transform><translate x="3" y="{moon_y}"/></transform><models><model generate="sphere 0.3 8 8"/></models></group></world>"#
        ));
        with_draw_list(&scene, false, |frame, _| {
            let style = RenderOptions::default()
                .simplify(false)
                .window_style(&scene, Quality::Low);
            let mut list = DrawList::default();
            list.build(&Frame {
                style: &style,
                ..*frame
            });
            list.shadows.maps.len()
        })
    };
    assert_eq!([maps(0.0), maps(5.0)], [1, 0]);
}

#[test]
fn labels_never_overlap() {
    let scene = load(
        r#"<world><render labels="true"/><camera><position z="9"/></camera><repeat count="300" index="i">
        <group name="body $i"><transform><translate x="${random(-9, 9)}" y="${random(-5, 5)}"/></transform></group></repeat></world>"#,
    );
    with_draw_list(&scene, false, |_, list| {
        assert!(list.labels.shown.len() > 10);
        for (index, a) in list.labels.shown.iter().enumerate() {
            let apart = |b: &super::effects::Label| {
                (Vec2::from(a.corner) + Vec2::from(a.extent))
                    .cmple(b.corner.into())
                    .any()
                    || (Vec2::from(b.corner) + Vec2::from(b.extent))
                        .cmple(a.corner.into())
                        .any()
            };
            assert!(list.labels.shown[..index].iter().all(apart));
        }
    });
}

#[test]
fn a_label_goes_below_its_body_to_keep_off_another() {
    let top = |other_y: f64| {
        let scene = load(&format!(
            r#"<world><camera><position z="9"/></camera><group label="moon"><models><model generate="sphere 0.3 8 8"/></models></group>
            <group><transform><translate y="{other_y}" z="-3"/></transform><models><model generate="sphere 2 8 8"/></models></group></world>"#
        ));
        with_draw_list(&scene, false, |_, list| list.labels.shown[0].corner[1])
    };
    assert!(top(2.0) > 100.0 && top(-2.0) < 85.0);
}

#[test]
fn picking_sees_through_holes_to_the_nearest_surface() {
    let scene = load(
        r#"<world><camera><position z="9"/></camera><group><models><model generate="box 8 8 1"/></models></group>
        <group><transform><translate z="3"/><rotate angle="90" x="1"/></transform><models><model generate="torus 2 0.5 24 12"/></models></group></world>"#,
    );
    with_draw_list(&scene, false, |frame, _| {
        let on_ring = frame
            .view
            .project(DVec3::new(2.0, 0.1, 3.0), frame.pixels())
            .unwrap();
        assert_eq!(
            [DVec2::new(203.0, 101.0), on_ring, DVec2::ONE].map(|pixel| pick(frame, pixel)),
            [Some(0), Some(1), None]
        );
    });
}

/// The shipped fox, mirrored and sheared, `phase` of the way through a clip.
fn fox(clip: &str, phase: f64) -> PreparedScene {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../models/fox.glb");
    let text = format!(
        r#"<world><lights><light/></lights><camera><position y="0.4" z="3"/><lookAt y="0.4"/></camera>
        <group><transform><scale x="-1.5" z="0.7"/><rotate angle="20" x="1" y="1"/></transform>
        <model file="{file}" animation="{clip}" phase="{phase}"/></group></world>"#
    );
    crate::Scene::from_xml(&text, &Default::default())
        .unwrap()
        .prepared
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn bounds_and_picking_follow_a_playing_model(clip in prop::sample::select(&["Run", "Survey"]), phase in 0.0..1.0) {
        let scene = fox(clip, phase);
        with_draw_list(&scene, true, |frame, list| {
            let vertices = scene.deformed(&scene.items[0], frame.pose).unwrap().vertices(&glam::DAffine3::from_translation(-frame.view.eye));
            let placed = list.meshes[0].placed;
            let distances = vertices.iter().map(|vertex| placed.centre.distance(vertex.position.into()));
            let farthest = distances.fold(0.0, f32::max);
            assert!(farthest <= placed.radius && placed.radius < 1.5 * farthest);

            // The paws and the tail leave their places at rest, and must be hit where they are now.
            let mut tried = 0;
for triangle in scene.batches[0].shape.indices.chunks(3).step_by(41) {
                let [a, b, c] = [0, 1, 2].map(|corner| vertices[triangle[corner] as usize].position.as_dvec3());
                let centre = (a + b + c) / 3.0;
                // The mirror reverses the winding.
                let faces_eye = (b - a).cross(c - a).dot(centre) > 1e-6;
                if !faces_eye {
                    continue;
                }
                let pixel = frame.view.project(frame.view.eye + centre, frame.pixels()).unwrap();
                assert_eq!(pick(frame, pixel), Some(0));
                tried += 1;
            }
            assert!(tried > 20);
            assert_eq!(pick(frame, DVec2::new(200.0, 40.0)), None);
        });
    }
}
