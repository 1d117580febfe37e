use std::fs;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{DVec2, DVec3};
use orrery_geometry::random::Random;

use crate::api::{Loaded, Request};
use crate::format::edit::{Addition, Reshape};
use crate::render::RenderOptions;
use crate::scene::{CameraKind, GroupId, LightKind};
use crate::testing::load;
use crate::viewer::camera::rig::Rig;
use crate::viewer::editor::gizmo::Tool;
use crate::viewer::editor::handles::Handle;
use crate::viewer::editor::saving::{Answer, Question};
use crate::viewer::session::Session;
use crate::viewer::session::actions::Action;
use crate::viewer::stage::loader::Loader;
use crate::viewer::ui::outline::Outline;

fn settle(session: &mut Session, done: impl Fn(&Session) -> bool) {
    let began = Instant::now();
    while session.is_loading() || !done(session) {
        assert!(
            began.elapsed() < Duration::from_secs(60),
            "the session never settled"
        );
        std::thread::sleep(Duration::from_millis(1));
        session.collect_deliveries();
        session.do_deferred();
    }
}

fn open(path: &std::path::Path) -> Session {
    open_with(path, Request::load)
}

fn open_with(path: &std::path::Path, load: fn(&Request) -> Loaded) -> Session {
    let request = Request {
        path: path.into(),
        ..Request::default()
    };
    let loader = Loader::start(load, || true).unwrap();

    let mut session = Session::open(request, RenderOptions::default(), loader, 2.5);
    settle(&mut session, |session| session.stage.is_some());
    session
}

fn shape(session: &Session, batch: usize) -> Arc<crate::assets::Shape> {
    session.stage.as_ref().unwrap().scene.prepared.batches[batch]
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
    let sphere = shape(&session, 0);
    let view = session.stage.as_ref().unwrap().rig.view;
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
    let source = session.stage.as_ref().unwrap().scene.source_map.files[0].clone();
    let outcome = session
        .editor
        .edit_text(&source, None, |_| Ok(vec![(26..27, "5".into())]));
    session.after_edit(outcome);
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
    let graph = load("<camera><position x='4' y='1' z='3'/><lookAt y='1'/></camera>")
        .prepared
        .graph;
    let mut rig = Rig::new(&graph, 0, 0.0);
    for _ in 0..50 {
        rig.turn(DVec2::new(0.1, -0.1));
        rig.update(&graph, 0.0, 0.0);
    }
    assert!(rig.view.focus().abs_diff_eq(DVec3::Y, 1e-9) && (5.99..6.0).contains(&rig.view.eye.y));
    rig.pan(DVec3::X * 0.2);
    rig.update(&graph, 0.0, 0.0);
    assert!((rig.view.focus() - DVec3::Y).abs_diff_eq(rig.view.rotation * DVec3::X, 1e-9));
    let copied = Rig::new(&load(&rig.as_xml()).prepared.graph, 0, 0.0).view;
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
    let source = session.stage.as_ref().unwrap().scene.source_map.files[0].clone();
    let outcome = session
        .editor
        .edit_text(&source, None, |_| Ok(vec![(26..27, "5".into())]));
    session.after_edit(outcome);

    session.rescue_edits();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("rock.xml"), "<model generate='asteroid 1 2'/>");
    assert_eq!(read("rock.mine-1.xml"), "<model generate='asteroid 5 2'/>");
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

    let source = session.stage.as_ref().unwrap().scene.source_map.files[0].clone();
    let set_radius = |session: &mut Session, radius: &str| {
        let splices = vec![(26..27, radius.into())];
        let outcome = session.editor.edit_text(&source, None, |_| Ok(splices));
        session.after_edit(outcome);
    };
    set_radius(&mut session, "5");
    settle(&mut session, |_| true);
    set_radius(&mut session, "7");
    session.save();
    settle(&mut session, |session| session.deferred.is_none());
    assert_eq!(
        fs::read_to_string(&path).unwrap(),
        "<model generate='asteroid 5 2'/>"
    );
}

/// A scene in a folder of its own, with the inspector open.
struct Fixture {
    session: Session,
    path: std::path::PathBuf,
    _folder: tempfile::TempDir,
}

const SIZE: [u32; 2] = [400, 400];
/// 100 pixels to a unit, with the origin at (200, 200).
const FLAT: &str = "<camera><position z='10'/><projection orthographic='4'/></camera>";

impl Fixture {
    fn new(text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.xml");
        fs::write(&path, text).unwrap();
        let mut session = open(&path);
        session.panels.inspector = true;
        Self {
            session,
            path,
            _folder: folder,
        }
    }

    fn after(&mut self, act: impl FnOnce(&mut Session)) -> &mut Self {
        act(&mut self.session);
        settle(&mut self.session, |_| true);
        self.session.advance(0.0);
        self
    }

    fn stage(&mut self) -> &mut crate::viewer::stage::Stage {
        self.session.stage.as_mut().unwrap()
    }

    fn select(&mut self, name: &str) -> &mut Self {
        let group = self.stage().scene.graph().group_named(name).unwrap();
        self.stage().select(group);
        self
    }

    fn drag(&mut self, from: [f64; 2], to: [f64; 2]) -> &mut Self {
        self.after(|session| {
            session.grab(from.into(), SIZE);
            for pointer in [DVec2::from(from).midpoint(to.into()), to.into()] {
                session.gizmo.pointer = pointer;
                session.follow_drag(SIZE);
            }
            session.gizmo.release();
            session.editor.end_gesture();
        })
    }

    fn text(&mut self) -> String {
        self.stage().scene.source_map.files[0].text().into()
    }

    fn change_on_disk(&mut self, text: &str) {
        fs::write(&self.path, text).unwrap();
        self.after(Session::reload);
    }
}

#[test]
fn new_text_follows_the_files_indentation_and_dialect() {
    let before = "<scene>\r\n\t<grupo id='a'>\r\n\t\t<rotate angle='9' axisX='1' axisY='0' axisZ='0'/>\r\n\t\t<model generate='box 1'/>\r\n\t</grupo>\r\n</scene>";
    let mut fixture = Fixture::new(before);
    fixture
        .select("a")
        .after(|session| session.add(&Addition::Shape("box 2 1"), true));
    fixture.after(|session| session.add(&Addition::Spin, false));

    let added = "\t\t<grupo id='box'>\r\n\t\t\t<rotate time='6' axisX='0' axisY='1' axisZ='0'/>\r\n\t\t\t<model generate='box 2 1'/>\r\n\t\t</grupo>\r\n";
    assert_eq!(
        fixture.text(),
        before.replace("\t</grupo>", &format!("{added}\t</grupo>"))
    );

    fixture
        .after(|session| session.reparent(GroupId(2), GroupId(0)))
        .after(|session| session.perform(Action::Duplicate));
    let outdented = added.replace("\n\t", "\n")[1..].to_owned();
    assert_eq!(
        fixture.text(),
        before.replace(
            "</scene>",
            &format!(
                "{outdented}{}</scene>",
                outdented.replace("'box'", "'box 2'")
            )
        )
    );
}

#[test]
fn the_gizmo_moves_turns_and_scales_with_snapping() {
    let mut fixture = Fixture::new(&format!(
        "<world>{FLAT}<group name='a'><model generate='box 1'/></group></world>"
    ));
    fixture.select("a").drag([250.0, 200.0], [175.0, 203.0]);
    assert!(
        fixture
            .text()
            .contains("<translate x='-0.75' y='0' z='0'/>"),
        "{}",
        fixture.text()
    );
    fixture.drag([175.0, 200.0], [250.0, 200.0]);
    assert!(
        fixture.text().contains("<translate x='0' y='0' z='0'/>"),
        "{}",
        fixture.text()
    );

    fixture.session.gizmo.snaps = true;
    fixture
        .after(|session| session.perform(Action::Use(Tool::Scale)))
        .drag([200.0, 150.0], [200.0, 101.0]);
    assert!(
        fixture.text().contains("<scale x='1' y='2' z='1'/>"),
        "{}",
        fixture.text()
    );
    fixture
        .after(|session| session.perform(Action::Use(Tool::Rotate)))
        .drag([253.0, 147.0], [149.0, 145.0]);
    assert!(
        fixture
            .text()
            .contains("<rotate angle='90' x='0' y='0' z='1'/> <scale"),
        "{}",
        fixture.text()
    );
}

fn keeps_comments(old: &str, new: &str) -> bool {
    ["<!-- head é -->", "<!-- foot -->"]
        .iter()
        .all(|comment| old.matches(comment).count() == new.matches(comment).count())
}

#[test]
fn random_edits_always_load_and_undo_exactly() {
    let bezier: String = [0, 1, 2, 3, 4, 5, 0]
        .map(|x| format!("\n      <point x='{x}' y='{}'/>", x * x % 3))
        .concat();
    let scenes = [
        format!("<!-- head é -->\n<world>\n  <camera target='b'><position z='9'/></camera>\n  <group name='a'>\n    <transform><translate time='3' curve='bezier'>{bezier}\n    </translate></transform>\n    <group name='b'/>\n  </group>\n</world><!-- foot -->"),
        "<!-- head é -->\r\n<scene><grupo><translate X=1 /><modelo generate='box 1'/><scale X=2 /><grupo/></grupo><repeat count='3' index='i'><group name='r$i'/></repeat></scene><!-- foot -->".into(),
        "<!-- head é --><model generate='box 1'/><group></group>\n<!-- foot -->".into(),
    ];
    let additions = [
        Addition::Group,
        Addition::Shape("box 1 1"),
        Addition::File("lost.obj".into()),
        Addition::Light(LightKind::Spot),
        Addition::Spin,
        Addition::Orbit,
        Addition::Path,
    ];

    let mut edits = 0;
    for (seed, original) in (0..9).zip(scenes.iter().cycle()) {
        let mut random = Random::new(seed, 0);
        let mut below = |count: usize| random.bits() as usize % count.max(1);
        let mut fixture = Fixture::new(original);
        let mut history = vec![original.clone()];

        for _ in 0..40 {
            let groups = fixture.stage().scene.graph().groups.len();
            let [group, other] = [0; 2].map(|_| GroupId(below(groups) as u32));
            fixture.stage().select(group);
            let curves = fixture.stage().editable_curves();
            let curve = curves.get(below(curves.len()));
            fixture.session.handles.chosen = curve.map(|curve| Handle {
                curve: curve.id,
                point: below(curve.polygon.points.len()),
            });

            let [kind, choice, number] = [9, additions.len(), 20].map(&mut below);
            fixture.after(|session| match kind {
                0 | 1 => session.add(&additions[choice], number % 2 == 0),
                2 => session.duplicate_selection(),
                3 => session.delete_selection(),
                4 => session.reparent(group, other),
                5 => session.move_chosen_point(choice % 3, number as f64, None),
                6 => session.reshape(Reshape::AddAfter),
                7 => session.reshape(Reshape::Delete),
                _ => session.keep_view(),
            });

            let text = fixture.text();
            assert!(
                !fixture.session.report.has_errors() && keeps_comments(original, &text),
                "{text}"
            );
            if history.last() != Some(&text) {
                history.push(text);
            }
        }
        edits += history.len() - 1;
        for earlier in history.iter().rev().skip(1) {
            assert_eq!(
                &fixture
                    .after(|session| session.perform(Action::Undo))
                    .text(),
                earlier
            );
        }
        assert!(!fixture.session.editor.can_step(true));
    }
    assert!(edits > 100, "only {edits} edits were made");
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
    assert!(fixture.session.question.is_none() && fixture.session.editor.is_dirty());

    fixture.change_on_disk(&lines("d", "c"));
    assert!(matches!(
        fixture.session.question,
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
        .after(|session| session.add(&Addition::Group, false))
        .after(Session::save);
    assert!(
        matches!(&fixture.session.question, Some(Question::ReadOnly { name, .. }) if name == "a-2.xml")
    );
    fixture.after(|session| session.answer(Some(Answer::Mine)));

    assert_eq!(fs::read_to_string(&fixture.path).unwrap(), "<world/>");
    assert_eq!(
        fs::read_to_string(&fixture.session.request.path).unwrap(),
        "<world>\n  <group name=\"group\"/>\n</world>"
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
            .view
            .eye
            .abs_diff_eq(DVec3::new(0.0, 2.0, 5.0), 1e-9)
    );

    fixture.stage().rig.turn(DVec2::new(1.0, 0.3));
    fixture.stage().rig.pan(DVec3::X * 0.1);
    let seen = fixture.after(|_| {}).stage().rig.view;
    let kept = Rig::new(
        &load(&fixture.after(Session::keep_view).text())
            .prepared
            .graph,
        0,
        0.0,
    )
    .view;
    for view in [kept, fixture.stage().rig.view] {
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
                .view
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

#[test]
fn handles_show_only_on_points_that_can_be_dragged_and_their_polygon_closes() {
    let plain = "<translate time='1'><point x='1'/><point y='${1 + 1}'/><point x='-1'/><point y='-1'/></translate>";
    let repeated =
        "<translate time='1'><repeat count='4' index='i'><point x='$i'/></repeat></translate>";
    let curves = Fixture::new(&format!("<group>{plain}</group><group>{repeated}</group>"))
        .stage()
        .editable_curves();

    assert_eq!(curves.len(), 1);
    assert_eq!([0, 1].map(|point| curves[0].can_drag(point)), [true, false]);
    assert_eq!(curves[0].edges().last(), Some(&[3, 0]));
}

#[test]
fn a_cage_is_dragged_its_surface_follows_and_saving_changes_only_those_numbers() {
    let cage = "# tip\r\nv 0.0  1.00 0 # top\r\nv -1 -1 1\r\nv 1 -1 1\r\nv 0 -1 -1\r\nf 1 2 3\r\nf 1 3 4\r\nf 1 4 2\r\nf -3 -1 -2\r\n";
    for model in [
        "file='cage.obj' scheme='doo-sabin'",
        "generate='subdivide loop cage.obj 2'",
        "generate='reshape rest.obj rest.obj cage.obj'",
    ] {
        let mut fixture = Fixture::new("<world/>");
        let file = fixture.path.with_file_name("cage.obj");
        fs::write(&file, cage).unwrap();
        fs::write(file.with_file_name("rest.obj"), cage).unwrap();
        fixture.change_on_disk(&format!(
            "<world>{FLAT}<group name='a'><model {model}/></group></world>"
        ));
        assert_eq!(
            fixture.select("a").stage().editable_curves()[0]
                .edges()
                .len(),
            6
        );

        let top = shape(&fixture.session, 0).bounds.max.y;
        fixture.after(|session| {
            session.grab(DVec2::new(200.0, 100.0), SIZE);
            session.handles.drag.as_mut().unwrap().pointer = Some(DVec2::new(200.0, 50.0));
            session.follow_drag(SIZE);
            session.handles.drag = None;
        });
        assert!(
            shape(&fixture.session, 0).bounds.max.y > top + 0.05,
            "{model}"
        );
        assert_eq!(fs::read_to_string(&file).unwrap(), cage);

        fixture.after(|session| session.perform(Action::Save));
        assert_eq!(
            fs::read_to_string(&file).unwrap(),
            cage.replace("1.00", "1.5")
        );
    }
}

#[test]
fn the_tree_folds_a_repeat_and_names_groups_by_what_they_hold() {
    let scene = load(
        "<world><group name='belt'><repeat count='500'><group><group><model generate='asteroid 1 1'/></group></group></repeat><group><light/></group></group></world>",
    );
    let (graph, source_map) = (scene.prepared.graph, scene.source_map);
    let mut outline = Outline::default();
    outline.index(&graph, &source_map.repetitions);
    outline.toggle(crate::viewer::ui::outline::Entry::Group(GroupId(1)));
    outline.list(&graph, "");
    let labels: Vec<String> = outline
        .rows
        .iter()
        .map(|row| outline.label(&graph, row.entry))
        .collect();
    assert_eq!(labels, ["belt", "500 × asteroid", "light"]);

    outline.reveal(&graph, GroupId(5));
    outline.list(&graph, "");
    assert_eq!(
        (outline.rows.len(), outline.rows[4].depth),
        (3 + 500 + 1, 3)
    );
}

#[test]
fn one_loop_is_recorded_beside_the_scene() {
    let mut fixture = Fixture::new(
        "<world><window width='32' height='24'/><group><rotate time='0.2' y='1'/><model generate='box 1'/></group></world>",
    );
    let seconds = fixture.stage().scene.graph().natural_length();
    fixture.session.record("gif", seconds);
    while fixture.session.recording.is_some() {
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
