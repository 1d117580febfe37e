//! A program that changes the scene before each frame.

use glam::{DAffine3, DVec3};
use orrery_generator::Recipe;
use orrery_geometry::random::Random;

use super::*;
use crate::format::edit::Addition;
use crate::render::DrawList;
use crate::scene::{CameraKind, GroupId};
use crate::viewer::session::program::Program;
use crate::viewer::ui::outline::{Entry, Outline};
use crate::{Camera, Error, ErrorKind, FrameInput, FrameOutput, Group, Model, NodeId, Scene};

const BOXES: &str = "<world><camera><position z='20'/></camera>
    <group name='a'><model generate='box 1'/></group>
    <group name='b'><translate x='3'/><model generate='box 1'/></group>
    <group name='c'><translate x='6'/><model generate='box 1'/></group></world>";

fn start(text: &str) -> Session {
    let mut session = Session::new(
        Document::new(Request::default(), None),
        RenderOptions::default(),
        2.0,
    );
    session.open_stage(crate::viewer::stage::loader::Ready::new(load(text)));
    session.panels.inspector = true;
    session
}

/// Runs one frame of half a second, and returns what the program was told.
fn frame(
    session: &mut Session,
    mut change: impl FnMut(&mut Scene) -> Result<(), Error>,
) -> FrameInput {
    let mut told = FrameInput::default();
    let mut update = |scene: &mut Scene, input: &FrameInput| {
        told = input.clone();
        change(scene).map(|()| FrameOutput::Continue)
    };
    let mut program = Program::new(&mut update, Background::start(|| true).unwrap());
    program.advance(session, 0.5, vec!["Enter".into()]).unwrap();
    told
}

fn stage(session: &mut Session) -> &mut Stage {
    session.stage.as_mut().unwrap()
}

fn group(session: &mut Session, name: &str) -> GroupId {
    stage(session).graph().group_named(name).unwrap()
}

fn node(scene: &Scene, name: &str) -> NodeId {
    scene.find(name).unwrap()
}

fn sphere(slices: u32) -> Group {
    Group::named("new").model(Model::shape(Recipe::sphere(1.0, slices, slices).unwrap()))
}

#[test]
fn the_program_gets_the_clock_with_its_pause_and_speed() {
    let mut session = start(BOXES);
    for (action, time, delta_time) in [
        (Action::Axes, 2.5, 0.5),
        (Action::MultiplySpeed(2.0), 3.5, 1.0),
        (Action::MultiplySpeed(-1.0), 2.5, -1.0),
        (Action::Pause, 2.5, 0.0),
        (Action::Step(30.0), 3.5, 1.0),
        (Action::Reset, 0.0, 0.0),
    ] {
        session.perform(action);
        let told = frame(&mut session, |_| Ok(()));
        assert_eq!(
            (told.time, told.delta_time),
            (time, delta_time),
            "{action:?}"
        );
        assert!(told.was_pressed("enter") && !told.was_pressed("e"));
    }
}

#[test]
fn closing_or_an_error_ends_the_loop_and_the_changed_scene_comes_back() {
    for fails in [false, true] {
        let mut session = start(BOXES);
        let items = stage(&mut session).scene().prepared.items.as_ptr();
        let mut update = |scene: &mut Scene, _: &FrameInput| {
            scene.set_transform(node(scene, "a"), DAffine3::from_translation(DVec3::Y))?;
            if fails {
                scene.remove(scene.root())?;
            }
            Ok(FrameOutput::Close)
        };
        let mut program = Program::new(&mut update, Background::start(|| true).unwrap());
        let outcome = program.advance(&mut session, 0.0, Vec::new());
        assert_eq!(
            outcome.err().map(|error| error.kind()),
            fails.then_some(ErrorKind::InvalidValue)
        );
        assert!(session.wants_to_quit());
        assert_eq!(stage(&mut session).matrix(GroupId(1)).translation, DVec3::Y);

        let scene = session.stage.unwrap().into_scene();
        assert_eq!(scene.prepared.items.as_ptr(), items, "the scene was copied");
        assert_eq!(
            scene.transform(node(&scene, "a"), 0.0).unwrap().translation,
            DVec3::Y
        );
    }
}

#[test]
fn selection_hiding_and_following_stay_with_their_nodes() {
    let mut session = start(BOXES);
    let [b, c] = ["b", "c"].map(|name| group(&mut session, name));
    stage(&mut session).set_hidden(b, true);
    stage(&mut session).select(c);
    session.perform(Action::Follow(CameraKind::Orbit));
    session.advance(9.0);

    frame(&mut session, |scene| {
        scene.remove(node(scene, "a"))?;
        scene.set_transform(node(scene, "c"), DAffine3::from_translation(DVec3::Y))
    });
    let [b, c] = ["b", "c"].map(|name| group(&mut session, name));
    let shown = stage(&mut session);
    assert_eq!([b, c].map(|group| shown.style.hides(group)), [true, false]);
    assert_eq!(shown.selection().unwrap().describe(shown.graph()), "c");
    assert!(shown.rig.view().focus().abs_diff_eq(DVec3::Y, 1e-9));

    frame(&mut session, |scene| scene.remove(node(scene, "c")));
    assert!(stage(&mut session).selection().is_none());
    assert!(
        stage(&mut session)
            .rig
            .view()
            .eye
            .abs_diff_eq(DVec3::Z * 20.0, 1e-9)
    );
}

#[test]
fn setting_a_camera_moves_the_view_even_if_the_camera_is_the_same() {
    let mut session = start(BOXES);
    let eye = DVec3::new(1.0, 2.0, 3.0);
    let camera = Camera::new(eye, DVec3::ZERO);
    for camera in [camera.clone(), camera.clone(), camera.name("other")] {
        stage(&mut session).rig.turn(DVec2::X);
        frame(&mut session, |_| Ok(()));
        assert!(stage(&mut session).rig.view().eye.distance(eye) > 1.0);

        frame(&mut session, |scene| scene.set_camera(camera.clone()));
        assert!(stage(&mut session).rig.view().eye.abs_diff_eq(eye, 1e-9));
    }
}

#[test]
fn every_edit_is_refused_with_the_true_reason() {
    let edits: [fn(&mut Session); 7] = [
        |session| _ = session.build(|builder| builder.add(&Addition::Group, false)),
        |session| session.perform(Action::Delete),
        |session| session.perform(Action::AddPoint),
        |session| session.perform(Action::KeepView),
        |session| session.perform(Action::Save),
        |session| session.take_dropped("other.xml".as_ref()),
        |session| session.change_load_options(|_| {}),
    ];
    for edit in edits {
        let mut session = start(BOXES);
        stage(&mut session).select(GroupId(1));
        edit(&mut session);
        assert!(
            session
                .notice
                .text()
                .unwrap()
                .starts_with("a program is running this scene")
        );
        assert!(!session.document.editor().is_dirty());
    }
}

#[test]
fn an_added_mesh_gets_levels_of_detail_and_a_row_under_its_parent() {
    let mut session = start(BOXES);
    let mut outline = Outline::default();
    outline.index(stage(&mut session).scene(), true);
    outline.toggle(Entry::Group(group(&mut session, "c")));

    frame(&mut session, |scene| {
        scene.remove(node(scene, "a"))?;
        scene.add(node(scene, "c"), Group::named("in a closed row"))?;
        scene.add(node(scene, "b"), sphere(40)).map(drop)
    });
    settle(&mut session, |session| shape(session, 1).lods().is_some());
    assert!(shape(&session, 1).indices.len() > 1000);

    let scene = stage(&mut session).scene();
    outline.index(scene, true);
    outline.list(scene.graph(), "");
    let rows = outline.rows.iter();
    let rows: Vec<_> = rows
        .map(|row| format!("{} {}", row.depth, outline.label(scene.graph(), row.entry)))
        .collect();
    assert_eq!(rows, ["0 b", "1 new", "0 c"]);
}

#[test]
fn random_changes_keep_the_selection_on_its_node_and_the_scene_drawable() {
    let mut random = Random::new(1, 0);
    let mut below = |count: usize| random.bits() as usize % count;
    let mut session = start(BOXES);
    let mut outline = Outline::default();

    for _ in 0..400 {
        let shown = stage(&mut session);
        let nodes: Vec<NodeId> = shown.scene().nodes().collect();
        let [chosen, one, other] = [0; 3].map(|_| nodes[below(nodes.len())]);
        let chosen_group = shown.scene().group_of(chosen).unwrap();
        shown.select(chosen_group);
        match below(5) {
            0 => shown.set_hidden(chosen_group, true),
            1 => shown.toggle_solo(chosen_group),
            2 => session.perform(Action::NextCamera),
            3 => session.perform(Action::Follow(CameraKind::Chase)),
            _ => session.perform(Action::SwapMode),
        }

        let kind = below(40);
        frame(&mut session, |scene| {
            // Some changes are refused, such as a cycle. The scene then stays as it was.
            let _ = match kind {
                0..10 => scene.add(one, sphere(4)).map(drop),
                10..16 => scene
                    .add(one, sphere(4).camera(Camera::framing()))
                    .map(drop),
                16..22 => scene.remove(one),
                22..30 => scene.set_parent(one, other),
                30..34 => scene.set_visible(one, kind % 2 == 0),
                34..39 => scene.set_camera(Camera::follow("new", DVec3::Z).name("follower")),
                _ => Scene::from_xml(BOXES, &Default::default()).map(|other| *scene = other),
            };
            Ok(())
        });

        let shown = stage(&mut session);
        let selected = shown.selection().map(|selection| selection.group);
        assert_eq!(selected, shown.scene().group_of(chosen).ok());
        DrawList::default().build(&shown.frame(SIZE));
        outline.index(shown.scene(), true);
        outline.list(shown.graph(), "");
    }
}
