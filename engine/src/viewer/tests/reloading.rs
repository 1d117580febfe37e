//! Loading the scene again when its files or options change.

use super::*;
use crate::viewer::editor::saving::{Answer, Exit};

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
    let sphere = shape(&session, 0);
    let view = session.stage.as_ref().unwrap().rig.view();
    fs::write(&model, "0 0 0\n25 0 0\n0 1 0\n").unwrap();
    settle(&mut session, |session| {
        shape(session, 1).bounds.max.x == 25.0
    });
    session.advance(0.0);
    assert!(Arc::ptr_eq(&sphere, &shape(&session, 0)) && session.clock.time == 2.5);
    assert!(
        session
            .stage
            .as_ref()
            .unwrap()
            .rig
            .view()
            .eye
            .abs_diff_eq(view.eye, 1e-9)
    );
}

#[test]
fn a_changed_table_is_loaded_again() {
    let folder = tempfile::tempdir().unwrap();
    let scene = folder.path().join("a.xml");
    let table = folder.path().join("sizes.csv");
    let text = "<world><repeat file='sizes.csv'><model generate='box $side 1'/></repeat></world>";
    fs::write(&scene, text).unwrap();
    fs::write(&table, "side\n2\n").unwrap();
    let mut session = open(&scene);
    assert_eq!(shape(&session, 0).bounds.max.x, 1.0);
    fs::write(&table, "side\n50\n").unwrap();
    settle(&mut session, |session| {
        shape(session, 0).bounds.max.x == 25.0
    });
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
    set_radius(&mut session, "5");
    session.leave(Exit::Open(other));
    assert!(session.saving.question().is_some() && session.document.path() == rock);
    session.answer(Answer::Mine);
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
fn a_panic_in_the_loader_takes_back_its_edit_and_lets_the_save_go_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rock.xml");
    fs::write(&path, "<model generate='asteroid 1 2'/>").unwrap();
    let mut session = open_with(&path, |request| {
        let is_fatal = request.edited.values().any(|text| text.contains(&b'7'));
        assert!(!is_fatal, "a fault in the loader");
        request.load()
    });

    set_radius(&mut session, "5");
    settle(&mut session, |_| true);
    set_radius(&mut session, "7");
    session.save();
    settle(&mut session, |session| !session.saving.is_pending());
    assert_eq!(
        fs::read_to_string(&path).unwrap(),
        "<model generate='asteroid 5 2'/>"
    );
}
