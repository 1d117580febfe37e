use std::fs;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{DVec2, DVec3};

use super::actions::{Action, Answer};
use super::loader::Loader;
use super::rig::Rig;
use super::session::Session;
use crate::load::Request;
use crate::render::RenderOptions;

use crate::testing::load;

fn settle(session: &mut Session, done: impl Fn(&Session) -> bool) {
    let began = Instant::now();
    while session.is_loading() || !done(session) {
        assert!(
            began.elapsed() < Duration::from_secs(60),
            "the session never settled"
        );
        std::thread::sleep(Duration::from_millis(5));
        session.collect_deliveries();
    }
}

fn open(path: &std::path::Path) -> Session {
    let request = Request {
        path: path.into(),
        ..Request::default()
    };
    let loader = Loader::start(|| true).unwrap();

    let mut session = Session::open(request, RenderOptions::default(), loader, 2.5);
    settle(&mut session, |session| session.stage.is_some());
    session
}

fn shape(session: &Session, batch: usize) -> Arc<crate::assets::Shape> {
    session.stage.as_ref().unwrap().scene.batches[batch]
        .shape
        .clone()
}

#[test]
fn a_changed_model_is_loaded_again_and_the_others_are_not() {
    let folder = tempfile::tempdir().unwrap();
    let graph = folder.path().join("a.xml");
    let model = folder.path().join("m.3d");
    fs::write(
        &graph,
        "<group><model generate='sphere 1 8 8'/><model file='m.3d'/></group>",
    )
    .unwrap();
    fs::write(&model, "0 0 0\n1 0 0\n0 1 0\n").unwrap();
    let mut session = open(&graph);
    let ball = shape(&session, 0);
    let view = session.stage.as_ref().unwrap().rig.view;
    fs::write(&model, "0 0 0\n25 0 0\n0 1 0\n").unwrap();
    settle(&mut session, |session| {
        shape(session, 1).bounds.max.x == 25.0
    });
    session.advance(0.0);
    assert!(Arc::ptr_eq(&ball, &shape(&session, 0)) && session.clock.time == 2.5);
    assert!(
        session
            .stage
            .as_ref()
            .unwrap()
            .rig
            .view
            .eye
            .abs_diff_eq(view.eye, 1e-9)
    );
}

#[test]
fn plus_and_minus_change_levels_and_another_file_waits_for_unsaved_edits() {
    let folder = tempfile::tempdir().unwrap();
    let rock = folder.path().join("rock.xml");
    let other = folder.path().join("other.xml");
    fs::write(&rock, "<model generate='asteroid 1 2'/>").unwrap();
    fs::write(&other, "<model generate='box 1 1'/>").unwrap();
    let mut session = open(&rock);
    for (steps, triangles) in [(1, 512), (-1, 128), (-5, 8), (1, 32)] {
        session.perform(Action::Refine(steps));
        settle(&mut session, |session| {
            shape(session, 0).indices.len() == 3 * triangles
        });
    }
    let source = session.stage.as_ref().unwrap().scene.graph.sources[0].clone();
    session.editor.splice(&source, vec![(26..27, "5".into())]);
    session.leave_for(Some(other));
    assert!(session.question.is_some() && session.request.path == rock);
    session.answer(Some(Answer::Mine));
    settle(&mut session, |session| {
        shape(session, 0).indices.len() == 36
    });
    assert_eq!(
        fs::read_to_string(rock).unwrap(),
        "<model generate='asteroid 5 2'/>"
    );
    session.perform(Action::Refine(1));
    assert_eq!(session.stage.unwrap().style.line_width, 2.0);
}

#[test]
fn orbiting_keeps_the_focus_stops_at_the_pole_and_copies_as_xml() {
    let graph = load("<camera><position x='4' y='1' z='3'/><lookAt y='1'/></camera>").graph;
    let mut rig = Rig::new(&graph, 0, 0.0);
    for _ in 0..50 {
        rig.turn(DVec2::new(0.1, -0.1));
        rig.update(&graph, 0.0, 0.0);
    }
    assert!(rig.view.focus().abs_diff_eq(DVec3::Y, 1e-9) && (5.99..6.0).contains(&rig.view.eye.y));
    rig.shift(DVec3::X * 0.2);
    rig.update(&graph, 0.0, 0.0);
    assert!((rig.view.focus() - DVec3::Y).abs_diff_eq(rig.view.rotation * DVec3::X, 1e-9));
    let copied = Rig::new(&load(&rig.as_xml()).graph, 0, 0.0).view;
    assert!(
        copied.eye.abs_diff_eq(rig.view.eye, 1e-5)
            && copied.rotation.angle_between(rig.view.rotation) < 1e-3
    );
}

#[test]
fn edits_that_cannot_be_asked_about_are_kept_beside_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rock.xml");
    fs::write(&path, "<model generate='asteroid 1 2'/>").unwrap();
    let mut session = open(&path);
    let source = session.stage.as_ref().unwrap().scene.graph.sources[0].clone();
    session.editor.splice(&source, vec![(26..27, "5".into())]);

    session.rescue_edits();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("rock.xml"), "<model generate='asteroid 1 2'/>");
    assert_eq!(read("rock.mine-1.xml"), "<model generate='asteroid 5 2'/>");
}
