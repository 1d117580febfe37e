//! Editing keys: in the inspector, with the gizmo, and by keeping a view.

use glam::{DAffine3, DVec3};
use orrery_geometry::random::Random;

use super::*;
use crate::format::edit::KeyEdit;
use crate::format::grammar::{Key, Tag};
use crate::scene::Ease;
use crate::viewer::editor::gizmo::Tool;
use crate::viewer::editor::parts::{Part, parts_of};

impl Fixture {
    /// The group `a` is selected, and has these `steps`.
    fn with_steps(steps: &str) -> Self {
        let mut fixture = Self::new(&format!(
            "<world>{FLAT}<group name='a'>{steps}<model generate='box 1'/></group></world>"
        ));
        fixture.select("a");
        fixture
    }

    fn parts(&mut self) -> Vec<Part> {
        parts_of(
            &mut self.session.document,
            self.session.stage.as_ref().unwrap(),
        )
    }

    fn edit_part(&mut self, part: Part, edit: &KeyEdit) -> &mut Self {
        let curves = part.owner.curves(self.stage().graph(), part.tag);
        self.after(|session| session.edit_keys(part.origin, &curves, edit, None))
    }

    fn edit(&mut self, tag: Tag, edit: KeyEdit) -> &mut Self {
        let part = self.parts().into_iter().find(|part| part.tag == tag);
        self.edit_part(part.unwrap(), &edit)
    }

    fn matrix(&mut self) -> DAffine3 {
        let group = self.stage().selection().unwrap().group;
        self.stage().matrix(group)
    }

    /// A quarter turn anticlockwise, about the line of sight through the origin.
    fn turn(&mut self) -> &mut Self {
        self.session.gizmo.snaps = true;
        self.session.perform(Action::Use(Tool::Rotate));
        self.drag([253.0, 147.0], [149.0, 145.0])
    }

    #[track_caller]
    fn expect(&mut self, wanted: &str) -> &mut Self {
        let text = self.text();
        assert!(
            text.contains(wanted),
            "{text}\n{:?}",
            self.session.notice.text()
        );
        self
    }
}

#[test]
fn a_drag_sets_the_key_at_the_current_time_as_one_undo_step() {
    let mut fixture =
        Fixture::with_steps("<translate><key at='0' x='-1'/><key at='2' x='1'/></translate>");
    let original = fixture.text();
    fixture.after(|session| session.clock.time = 1.001);
    fixture.drag([200.0, 150.0], [200.0, 100.0]);
    fixture
        .expect("<translate><key at='0' x='-1'/> <key at='1' x='0' y='0.5'/><key at='2' x='1'/>");
    assert!(fixture.session.clock.paused);
    assert!(
        fixture
            .matrix()
            .translation
            .abs_diff_eq(DVec3::Y * 0.5, 1e-9)
    );

    fixture
        .drag([250.0, 150.0], [275.0, 150.0])
        .expect("<key at='1' x='0.25' y='0.5'/>");
    fixture.after(|session| session.perform(Action::Undo));
    fixture.after(|session| session.perform(Action::Undo));
    assert_eq!(fixture.text(), original);
}

#[test]
fn a_turn_keeps_the_axis_and_the_whole_turns_of_a_keyed_rotation() {
    let mut fixture =
        Fixture::with_steps("<rotate z='-2'><key at='1' angle='720'/></rotate><translate x='1'/>");
    fixture
        .at(1.0)
        .turn()
        .expect("<rotate z='-2'><key at='1' angle='630'/></rotate>");
    assert!(fixture.matrix().translation.abs_diff_eq(DVec3::Y, 1e-9));
}

#[test]
fn orientations_and_scales_are_keyed_by_the_gizmo_too() {
    let mut fixture = Fixture::with_steps(
        "<orientation><key at='0' yaw='0'/></orientation><scale><key at='0' y='1'/></scale>",
    );
    fixture
        .at(1.0)
        .turn()
        .expect("<key at='1' yaw='0' pitch='90' roll='0'/>");
    assert!(fixture.matrix().x_axis.abs_diff_eq(DVec3::Y, 1e-9));

    fixture.session.perform(Action::Use(Tool::Scale));
    fixture
        .at(0.0)
        .drag([200.0, 150.0], [200.0, 101.0])
        .expect("<scale><key at='0' y='2'/></scale>");
}

#[test]
fn the_gizmo_refuses_the_axis_that_is_a_formula() {
    let mut fixture = Fixture::with_steps("<translate y='${if(t > 1, 1, 0)}'/>");
    fixture.at(0.0).drag([200.0, 150.0], [200.0, 100.0]);
    assert!(
        fixture
            .session
            .notice
            .text()
            .unwrap()
            .contains("`y` comes from the expression")
    );
    assert!(!fixture.session.document.editor().can_undo());
    fixture
        .drag([250.0, 200.0], [275.0, 200.0])
        .expect("0)}' x='0.25'/>");
}

#[test]
fn keeping_the_view_sets_the_key_of_a_keyed_camera() {
    let mut fixture = Fixture::new(
        "<world><camera><position><key at='0' z='10'/><key at='2' z='6'/></position>\
         <lookAt x='${0 * t}'/></camera></world>",
    );
    fixture.at(1.0).stage().dolly(2f64.ln());
    fixture.after(|session| session.perform(Action::KeepView));
    fixture
        .expect("<position><key at='0' z='10'/> <key at='1' z='4'/><key at='2' z='6'/></position>");
    for (time, z) in [(0.0, 10.0), (1.0, 4.0), (2.0, 6.0)] {
        assert!(
            fixture
                .at(time)
                .stage()
                .view()
                .eye
                .abs_diff_eq(DVec3::Z * z, 1e-9)
        );
    }
}

#[test]
fn an_inherited_colour_is_keyed_where_it_is_written_and_its_other_keys_look_as_before() {
    let mut fixture = Fixture::new(
        "<group><color><diffuse><key at='0' R='1'/><key at='1' R='2'/></diffuse></color>\
         <group name='a'><model generate='box 1'/></group></group>",
    );
    let red = KeyEdit::SetValues(Key::RGB.into_iter().zip([255.0, 9.0, 0.0]).collect());
    fixture.select("a").at(1.0).edit(Tag::Diffuse, red);
    fixture.expect("R='1' G='0' B='0'/><key at='1' R='255' G='9' B='0'/>");
}

const EVERY_KIND: &str = "<!-- head -->
<world>
  <camera><position z='9'/><projection fov='50'/></camera>
  <render exposure='1'><background R='9'/></render>
  <caption size='5'>Hello <!-- in text --></caption>
  <group name='a'>
    <transform>
      <translate x=1 loop='bounce' begin='0.25' ease='smooth'>
        <key at='0' y='1'/> <!-- first -->
        <key at='3' y='2'/>
      </translate>
      <rotate angle='20' y='1'/><scale x='${1 + t}'/>
      <orientation><key at='0' angle='10' x='1'/><key at='2' yaw='80'/></orientation>
    </transform>
    <lights><light posz='9' intensity='1'><color><diffuse R='200'/></color></light></lights>
    <particles count='5' size='0.1'/>
    <models><model generate='box 1'><color>
      <opacity ease='cubic-bezier(0.3, 2, 0.6, 2)'><key at='0' value='0'/><key at='2' value='1'/></opacity>
    </color><corona size='2'/></model></models>
  </group>
</world>";

/// The part's numbers and rotation at the current time.
fn values(fixture: &mut Fixture, part: Part) -> Vec<Option<f64>> {
    let time = fixture.session.clock.time;
    let curves = part.owner.curves(fixture.stage().graph(), part.tag);
    let numbers = part
        .tag
        .animated_keys()
        .iter()
        .map(|&key| curves.value(key, time));
    let matrix = fixture
        .stage()
        .graph()
        .world_matrix(crate::scene::GroupId(1), time);
    numbers.chain(matrix.to_cols_array().map(Some)).collect()
}

#[test]
fn random_key_edits_always_load_and_undo_exactly() {
    let mut edits = 0;
    for seed in 0..4 {
        let mut random = Random::new(seed, 0);
        let mut below = |count: usize| random.bits() as usize % count.max(1);
        let mut fixture = Fixture::new(&EVERY_KIND.replace('\n', ["\n", "\r\n"][below(2)]));
        let mut history = vec![fixture.text()];

        for _ in 0..120 {
            fixture.select("a");
            if below(3) == 0 {
                fixture.stage().set_selection(None);
            }
            let parts = fixture.at(below(20) as f64 / 4.0).parts();
            let part = parts[below(parts.len())];
            let keys = part.tag.animated_keys();
            let (index, number) = (below(2), 1.5 + below(300) as f64 / 100.0);
            let edit = match (below(7), keys.get(below(keys.len()))) {
                (0 | 1, Some(&key)) if !matches!(key, Key::Orthographic) => {
                    KeyEdit::SetValues(vec![(key, number)])
                }
                (2, _) => KeyEdit::Move(index, number),
                (3, _) => KeyEdit::SetEase(index, Ease::NAMED[below(Ease::NAMED.len())].0),
                (4, _) => KeyEdit::Delete(index),
                _ => KeyEdit::Add,
            };

            let before = values(&mut fixture, part);
            let text = fixture.edit_part(part, &edit).text();
            let notice = fixture.session.notice.text().unwrap_or_default();
            assert!(
                !notice.starts_with("not changed"),
                "{notice}: {edit:?} on {part:?} in {text}"
            );
            assert_eq!(text.matches("<!--").count(), 3, "{text}");
            if matches!(edit, KeyEdit::Add) {
                for (old, new) in before.into_iter().zip(values(&mut fixture, part)) {
                    let change = old.zip(new).map_or(0.0, |(old, new)| (old - new).abs());
                    assert!(
                        change < 1e-2,
                        "{old:?} became {new:?} on {part:?} in {text}"
                    );
                }
            }
            if history.last() != Some(&text) {
                history.push(text);
            }
        }
        edits += history.len() - 1;
        for earlier in history.iter().rev().skip(1) {
            fixture.after(|session| session.perform(Action::Undo));
            assert_eq!(&fixture.text(), earlier);
        }
        assert!(!fixture.session.document.editor().can_undo());
    }
    assert!(edits > 200, "only {edits} edits were made");
}

#[test]
fn one_channel_of_a_colour_can_be_set_in_every_spelling() {
    for (colour, edited) in [
        ("<light color='#ff8800'/>", "<light color='#ffc800'/>"),
        ("<light R='1' G='0.5'/>", "<light R='1' G='0.784'/>"),
        (
            "<light><diffuse><key at='2.5' hex='#ff8800'/></diffuse></light>",
            "<key at='2.5' hex='#ffc800'/>",
        ),
    ] {
        let mut fixture = Fixture::with_steps(colour);
        let values = vec![(Key::R, 255.0), (Key::G, 200.0)];
        fixture
            .edit(Tag::Diffuse, KeyEdit::SetValues(values))
            .expect(edited);
    }
}
