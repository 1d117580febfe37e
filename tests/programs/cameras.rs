use glam::{DMat4, DQuat, DVec3};

use crate::harness::{Sandbox, placed};

fn watch(camera: &str) -> Vec<(DMat4, DMat4)> {
    let arguments =
        format!("@/scenes/examples/cameras.xml --time 0..12 --fps 20 --camera {camera}");
    Sandbox::new()
        .matrices(&arguments, "/camera")
        .into_iter()
        .zip(Sandbox::new().matrices(&arguments, "/groups/car"))
        .collect()
}

/// The car's place in the camera's frame.
fn seen((camera, car): &(DMat4, DMat4)) -> DVec3 {
    (camera.inverse() * car.w_axis).truncate()
}

#[test]
fn each_kind_keeps_its_relation_to_the_target() {
    assert!(
        watch("track")
            .iter()
            .all(|pair| pair.0.w_axis.truncate() == DVec3::Y * 3.0
                && seen(pair).truncate().length() < 1e-9)
    );
    assert!(
        watch("ride")
            .iter()
            .all(|pair| seen(pair).abs_diff_eq(-DVec3::Y, 1e-9)
                && pair.0.z_axis.abs_diff_eq(-pair.1.x_axis, 1e-9))
    );
    assert!(watch("chase").iter().all(
        |pair| seen(pair).abs_diff_eq(-DVec3::Z * 20f64.sqrt(), 1e-9)
            && pair.0.z_axis.dot(pair.1.x_axis) < -0.5
    ));
    let tour = watch("tour");
    assert!(tour[20].0 == watch("orbit")[20].0 && tour[120].0 == watch("chase")[120].0);
    assert!(
        tour.windows(2)
            .all(|pair| pair[0].0.w_axis.distance(pair[1].0.w_axis) < 2.0)
    );
    Sandbox::new()
        .engine("render @/scenes/examples/cameras.xml --camera chse -o a.png")
        .ends(1, &["did you mean `chase`?"]);
}

#[test]
fn a_camera_in_a_group_moves_with_it() {
    let scene = "<group><transform><rotate time='4' y='1'/></transform><camera name='c'><position z='5'/></camera></group>";
    let camera = Sandbox::new()
        .write("a.xml", scene)
        .matrices("a.xml --time 1 --camera c", "/camera")[0];
    assert!(
        camera.w_axis.truncate().abs_diff_eq(DVec3::X * 5.0, 1e-9)
            && camera.z_axis.truncate().abs_diff_eq(DVec3::X, 1e-9)
    );
}

#[test]
fn swp_camera_paths_play_without_their_mesh() {
    let flight = "bez3 pos 8 4 [0 0 0] [1 0 0] [2 0 0] [3 0 0]\norientation . 2 [0 0 0 1] [0 1 0 1]\ncamPath . ..\\lost.bin";
    let camera = Sandbox::new()
        .write("a.swp", flight)
        .matrices("a.swp --time 10 --camera camPath", "/camera")[0];
    assert!(camera.abs_diff_eq(
        DMat4::from_rotation_translation(
            DQuat::from_rotation_y(-90f64.to_radians()),
            DVec3::X * 1.5
        ),
        1e-6
    ));
}

/// How far from the origin a camera with no position is put.
fn framing_distance(models: &[&str]) -> f64 {
    let scene = format!("<world><camera name='c'/>{}</world>", models.concat());
    let cameras = Sandbox::new()
        .write("a.xml", scene)
        .matrices("a.xml --camera c", "/camera");
    cameras[0].w_axis.truncate().length()
}

#[test]
fn a_framed_scene_is_seen_from_inside_a_sky_and_from_outside_anything_else() {
    let planet = placed("", "sphere 1 16 16", "");
    let ring = placed("", "ring 1.3 2.2 32", "");
    let moon = placed("<translate x='1.15'/>", "sphere 0.1 8 8", "");
    let half_buried = placed("<translate x='0.95'/>", "sphere 0.2 8 8", "");
    let glass = "<color><opacity value='0.3'/></color>";
    let clouds = placed("", "sphere 1.05 16 16", glass);
    let dome = placed("", "sphere 5 16 16", glass);
    let fat_ring = placed("<scale x='1' y='4' z='1'/>", "torus 5 1 16 16", "");
    for (name, models, radius) in [
        ("ring", [&planet, &ring, ""], 2.2),
        ("moon", [&planet, &ring, &moon], 2.2),
        ("bump", [&planet, &half_buried, ""], 1.15),
        ("clouds", [&planet, &clouds, &ring], 2.2),
        ("glass", [&planet, &dome, &moon], 5.0),
        ("fat ring", [&planet, &fat_ring, &moon], 6.0),
    ] {
        // With a field of view of 60 degrees, a sphere fits from twice its radius away.
        let distance = framing_distance(&models);
        assert!(distance > 1.8 * radius, "{name}: {distance}");
    }

    let mirror = "<scale x='-1' y='-1' z='-1'/>";
    let floor = placed("", "plane 150 1", "");
    for sky in [
        placed(mirror, "sphere 50 16 16", ""),
        placed(mirror, "sphere 50 16 16", glass),
        placed(mirror, "box 100 1", ""),
        placed("", "sphere 50 16 16", ""),
    ] {
        for other in [&ring, &floor] {
            let distance = framing_distance(&[&sky, &planet, other]);
            assert!((2.2..50.0).contains(&distance), "{sky}: {distance}");
        }
    }
}

#[test]
fn a_scene_in_two_skies_of_like_size_is_seen_from_inside_both() {
    let mirror = "<scale x='-1' y='-1' z='-1'/>";
    let stars = placed(mirror, "sphere 50 16 16", "");
    let haze = placed(
        mirror,
        "sphere 45 16 16",
        "<color><opacity value='0.3'/></color>",
    );
    let planet = placed("", "sphere 1 16 16", "");
    let distance = framing_distance(&[&stars, &haze, &planet]);
    assert!((1.0..45.0).contains(&distance), "{distance}");
}
