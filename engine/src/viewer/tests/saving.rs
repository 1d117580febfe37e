//! Saving, merging, rescue files and recordings.

use super::*;
use crate::format::edit::Addition;
use crate::viewer::editor::saving::{Answer, Question};

#[test]
fn edits_that_cannot_be_asked_about_are_kept_beside_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rock.xml");
    fs::write(&path, "<model generate='asteroid 1 2'/>").unwrap();
    let mut session = open(&path);
    set_radius(&mut session, "5");

    session.document.rescue_edits();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("rock.xml"), "<model generate='asteroid 1 2'/>");
    assert_eq!(read("rock.mine-1.xml"), "<model generate='asteroid 5 2'/>");
}

#[test]
fn changes_on_disk_merge_unless_they_clash() {
    let lines = |first: &str, second: &str| {
        format!("<world>\n<group name='{first}'/>\n<group name='{second}'/>\n</world>")
    };
    let mut fixture = Fixture::new(&lines("a", "b"));
    fixture.select("a").after(Session::delete_selection);

    fixture.change_on_disk(&lines("a", "c"));
    assert_eq!(fixture.text(), "<world>\n<group name='c'/>\n</world>");
    assert!(
        fixture.session.saving.question().is_none() && fixture.session.document.editor().is_dirty()
    );

    fixture.change_on_disk(&lines("d", "c"));
    assert!(matches!(
        fixture.session.saving.question(),
        Some(Question::Conflict(_))
    ));
}

#[test]
fn a_read_only_file_is_kept_and_another_name_is_offered() {
    let mut fixture = Fixture::new("<world/>");
    let mut permissions = fixture.path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&fixture.path, permissions).unwrap();

    fixture
        .after(|session| _ = session.build(|builder| builder.add(&Addition::Group, false)))
        .after(Session::save);
    assert!(
        matches!(&fixture.session.saving.question(), Some(Question::ReadOnly { name, .. }) if name == "a-2.xml")
    );
    fixture.after(|session| session.answer(Answer::Mine));

    assert_eq!(fs::read_to_string(&fixture.path).unwrap(), "<world/>");
    assert_eq!(
        fs::read_to_string(fixture.session.document.path()).unwrap(),
        "<world>\n  <group name=\"group\"/>\n</world>"
    );
}

#[test]
fn one_loop_is_recorded_beside_the_scene() {
    let mut fixture = Fixture::new(
        "<world><window width='32' height='24'/><group><rotate time='0.2' y='1'/><model generate='box 1'/></group></world>",
    );
    let seconds = fixture.stage().graph().natural_length();
    let Session {
        recorder, stage, ..
    } = &mut fixture.session;
    recorder.start(
        stage.as_ref().unwrap(),
        &fixture.path,
        "gif",
        2.5..2.5 + seconds,
    );
    while fixture.session.recorder.is_busy() {
        fixture.session.advance(0.0);
    }

    let file =
        std::io::BufReader::new(fs::File::open(fixture.path.with_file_name("a-1.gif")).unwrap());
    assert_eq!(
        image::AnimationDecoder::into_frames(image::codecs::gif::GifDecoder::new(file).unwrap())
            .count(),
        5
    );
}
