//! The user's control of the camera.

use glam::DVec3;

use super::*;
use crate::format::edit::camera_xml;
use crate::scene::CameraKind;
use crate::viewer::camera::rig::Rig;

#[test]
fn orbiting_keeps_the_focus_stops_at_the_pole_and_copies_as_xml() {
    let graph = load("<camera><position x='4' y='1' z='3'/><lookAt y='1'/></camera>")
        .prepared
        .graph;
    let mut rig = Rig::new(&graph, 0, 0.0);
    for _ in 0..50 {
        rig.turn(DVec2::new(0.1, -0.1));
        rig.update(&graph, 0.0, 0.0);
    }
    assert!(
        rig.view().focus().abs_diff_eq(DVec3::Y, 1e-9) && (5.99..6.0).contains(&rig.view().eye.y)
    );
    rig.pan(DVec3::X * 0.2);
    rig.update(&graph, 0.0, 0.0);
    assert!((rig.view().focus() - DVec3::Y).abs_diff_eq(rig.view().rotation * DVec3::X, 1e-9));
    let copied = Rig::new(&load(&camera_xml(&rig.view())).prepared.graph, 0, 0.0).view();
    assert!(
        copied.eye.abs_diff_eq(rig.view().eye, 1e-5)
            && copied.rotation.angle_between(rig.view().rotation) < 1e-3
    );
}

#[test]
fn a_changed_camera_wins_and_a_kept_view_opens_again() {
    let scene = |height: u8| {
        format!(
            "<world><camera><position y='{height}' z='5'/></camera><model generate='box 1'/></world>"
        )
    };
    let mut fixture = Fixture::new(&scene(1));
    fixture.stage().rig.turn(DVec2::new(1.0, 0.3));
    fixture.change_on_disk(&scene(2));
    assert!(
        fixture
            .stage()
            .rig
            .view()
            .eye
            .abs_diff_eq(DVec3::new(0.0, 2.0, 5.0), 1e-9)
    );

    fixture.stage().rig.turn(DVec2::new(1.0, 0.3));
    fixture.stage().rig.pan(DVec3::X * 0.1);
    let seen = fixture.after(|_| {}).stage().rig.view();
    let kept = Rig::new(
        &load(
            &fixture
                .after(|session| session.perform(Action::KeepView))
                .text(),
        )
        .prepared
        .graph,
        0,
        0.0,
    )
    .view();
    for view in [kept, fixture.stage().rig.view()] {
        assert!(
            view.eye.abs_diff_eq(seen.eye, 1e-3) && view.focus().abs_diff_eq(seen.focus(), 1e-3)
        );
    }
}

#[test]
fn zooming_stops_outside_a_followed_body_and_names_can_be_shown() {
    let mut fixture =
        Fixture::new("<group name='a'><translate x='9'/><model generate='sphere 2 8 8'/></group>");
    fixture
        .select("a")
        .after(|session| session.perform(Action::Follow(CameraKind::Orbit)))
        .after(|session| session.advance(9.0));
    for _ in 0..100 {
        fixture.stage().dolly(0.3);
    }
    assert!(
        (2.0..3.0).contains(
            &fixture
                .after(|_| {})
                .stage()
                .rig
                .view()
                .eye
                .distance(DVec3::X * 9.0)
        )
    );

    let guides = fixture
        .after(|session| session.perform(Action::Labels))
        .stage()
        .style
        .guides;
    assert!(guides.labels && guides.names);
}
