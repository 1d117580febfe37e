//! The clock at the end of a scene, the timeline's marks, and what counts as changing with time.

use super::*;
use crate::viewer::editor::marks::{key_times, lifetime_ends};

const SLIDE: &str = "<group><translate><key at='0' x='0'/><key at='4' x='1'/></translate></group>";

#[test]
fn playing_holds_at_either_end_and_play_starts_again() {
    let mut fixture = Fixture::new(SLIDE);
    let session = &mut fixture.session;
    session.advance(9.0);
    assert_eq!((session.clock.time, session.is_moving()), (4.0, false));

    session.perform(Action::Pause);
    session.advance(1.0);
    assert_eq!((session.clock.time, session.is_moving()), (1.0, true));

    session.perform(Action::MultiplySpeed(-1.0));
    session.advance(9.0);
    assert_eq!((session.clock.time, session.is_moving()), (0.0, false));
    session.clock.seek(2.0);
    assert!(!session.is_moving());
}

#[test]
fn a_loop_plays_on_and_a_reload_changes_the_length() {
    let mut fixture = Fixture::new(&SLIDE.replace("<translate>", "<translate loop='repeat'>"));
    fixture.session.advance(3.0);
    assert_eq!(fixture.session.clock.time, 5.5);

    fixture.change_on_disk(&SLIDE.replace("'4'", "'7'"));
    fixture.session.advance(3.0);
    assert_eq!(fixture.session.clock.time, 7.0);
}

#[test]
fn the_marks_are_the_keys_of_steps_lights_and_colours_and_the_lifetime() {
    let mut fixture = Fixture::new(
        "<group name='a' from='0.5' to='9'>
           <scale begin='1'><key at='0' x='1'/><key at='1' x='2'/></scale>
           <orientation><key at='2' yaw='0'/><key at='3' yaw='9'/></orientation>
           <light><key at='4' intensity='1'/></light>
           <model generate='box 1'><color><opacity><key at='5' value='1'/></opacity></color></model>
           <group><scale><key at='6' x='1'/></scale></group>
         </group>",
    );
    let stage = fixture.select("a").stage();
    assert_eq!(key_times(stage), [1.0, 2.0, 3.0, 4.0, 5.0]);
    assert_eq!(lifetime_ends(stage), [0.5, 9.0]);
}

#[test]
fn whatever_changes_with_time_keeps_the_window_drawing() {
    assert!(
        !Fixture::new("<world><caption>Still</caption></world>")
            .stage()
            .is_animated()
    );
    for contents in [
        "<group from='3'/>",
        "<caption to='3'>Hello</caption>",
        "<caption>${t}</caption>",
        "<render><background R='${t}'/></render>",
        "<lights><light intensity='${t}'/></lights>",
        "<camera><position z='5'/><projection fov='${30 + t}'/></camera>",
        "<model generate='box 1'><color><opacity value='${t}'/></color></model>",
    ] {
        let mut fixture = Fixture::new(&format!("<world>{contents}</world>"));
        assert!(fixture.stage().is_animated(), "{contents}");
    }
}

#[test]
fn a_tours_captions_outlast_orbiting_and_go_when_the_tour_is_left() {
    let mut fixture = Fixture::new(
        "<world><camera><shot camera='a' time='9'><caption>Hello</caption></shot></camera>
         <camera name='a'><position z='5'/></camera></world>",
    );
    fixture.stage().rig.turn(DVec2::ONE);
    fixture.stage().dolly(0.2);
    assert!(fixture.at(1.0).stage().view().shot.is_some());

    for action in [Action::SwapMode, Action::NextCamera, Action::FrameAll] {
        fixture.stage().look_through(0, 1.0);
        assert!(fixture.at(1.0).stage().view().shot.is_some());
        fixture.after(|session| session.perform(action));
        assert!(fixture.stage().view().shot.is_none(), "{action:?}");
    }
}
