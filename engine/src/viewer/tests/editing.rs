//! Building, the gizmo and the handles.

use orrery_geometry::random::Random;

use super::*;
use crate::format::edit::{Addition, Reshape};
use crate::scene::{GroupId, LightKind};
use crate::viewer::editor::curves::editable_curves;
use crate::viewer::editor::gizmo::Tool;
use crate::viewer::editor::handles::Handle;

#[test]
fn new_text_follows_the_files_indentation_and_dialect() {
    let before = "<scene>\r\n\t<grupo id='a'>\r\n\t\t<rotate angle='9' axisX='1' axisY='0' axisZ='0'/>\r\n\t\t<model generate='box 1'/>\r\n\t</grupo>\r\n</scene>";
    let mut fixture = Fixture::new(before);
    fixture.select("a").after(|session| {
        _ = session.build(|builder| builder.add(&Addition::Shape("box 2 1"), true))
    });
    fixture.after(|session| _ = session.build(|builder| builder.add(&Addition::Spin, false)));

    let added = "\t\t<grupo id='box'>\r\n\t\t\t<rotate time='6' axisX='0' axisY='1' axisZ='0'/>\r\n\t\t\t<model generate='box 2 1'/>\r\n\t\t</grupo>\r\n";
    assert_eq!(
        fixture.text(),
        before.replace("\t</grupo>", &format!("{added}\t</grupo>"))
    );

    fixture
        .after(|session| _ = session.build(|builder| builder.reparent(GroupId(2), GroupId(0))))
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
fn the_gizmo_translates_rotates_and_scales_with_snapping() {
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
            let groups = fixture.stage().graph().groups.len();
            let [group, other] = [0; 2].map(|_| GroupId(below(groups) as u32));
            fixture.stage().select(group);
            let curves = editable_curves(fixture.stage());
            let curve = curves.get(below(curves.len()));
            fixture.session.handles.chosen = curve.map(|curve| Handle {
                curve: curve.id,
                point: below(curve.polygon.points.len()),
            });

            let [kind, choice, number] = [9, additions.len(), 20].map(&mut below);
            fixture.after(|session| match kind {
                0 | 1 => {
                    _ = session.build(|builder| builder.add(&additions[choice], number % 2 == 0))
                }
                2 => session.perform(Action::Duplicate),
                3 => session.delete_selection(),
                4 => _ = session.build(|builder| builder.reparent(group, other)),
                5 => session.move_chosen_point(choice % 3, number as f64, None),
                6 => session.reshape(Reshape::AddAfter),
                7 => session.reshape(Reshape::Delete),
                _ => session.perform(Action::KeepView),
            });

            let text = fixture.text();
            assert!(
                !fixture.session.document.report().has_errors() && keeps_comments(original, &text),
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
        assert!(!fixture.session.document.editor().can_undo());
    }
    assert!(edits > 100, "only {edits} edits were made");
}

#[test]
fn handles_show_only_on_points_that_can_be_dragged_and_their_polygon_closes() {
    let plain = "<translate time='1'><point x='1'/><point y='${1 + 1}'/><point x='-1'/><point y='-1'/></translate>";
    let repeated =
        "<translate time='1'><repeat count='4' index='i'><point x='$i'/></repeat></translate>";
    let mut fixture = Fixture::new(&format!("<group>{plain}</group><group>{repeated}</group>"));
    let curves = editable_curves(fixture.stage());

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
            editable_curves(fixture.select("a").stage())[0]
                .edges()
                .len(),
            6
        );

        let top = shape(&fixture.session, 0).bounds.max.y;
        fixture.after(|session| {
            session.grab(DVec2::new(200.0, 100.0), SIZE);
            session.handles.drag_to(DVec2::new(200.0, 50.0));
            assert!(session.release(SIZE));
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
