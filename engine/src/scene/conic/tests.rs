use glam::{DQuat, DVec3};
use proptest::prelude::*;

use super::*;
use crate::scene::{Graph, GroupId};
use crate::testing::{load, seeded};

const MONTH: f64 = 30.0 * 86_400.0;

const SPIN: &str =
    "<rotate angle='${random(360)}' time='${random(-90, 90)}' x='${random(-1, 1)}' y='1'/>";
const SHIFT: &str = "<translate x='${random(-50, 50)}' y='${random(9)}' z='3'/>";
const ORBIT: &str = "<orbit a='${random(1, 90)}' e='${0.99 * random() ^ 0.5}' inclination='${random(180)}' \
    node='${random(360)}' periapsis='${random(360)}' anomaly='${random(-900, 900)}' time='${random(-40, 40)}'/>";
const TILT: &str = "<rotate angle='30' z='1'/><scale x='2' y='2' z='-2'/>";
const BOB: &str = "<translate x='${random(9) * cos(t)}' y='${sin(random(3) * t)}' z='3'/>";
const SLIDE: &str =
    "<translate x='4' loop='bounce'><key at='0' z='${random(9)}'/><key at='5' y='2'/></translate>";
const TURN: &str = "<rotate angle='${random(360) + 7 * t}' x='${random(-1, 1)}' y='1'/>";
const PULSE: &str = "<let name='s' value='${2 + sin(t + random())}'/><scale x='$s' y='$s' z='$s'/>";

/// Each body has the `outer` steps in one group, and the `inner` ones in a second.
fn bodies(outer: &[&str], inner: &[&str]) -> Graph {
    let scene = load(&format!(
        "<repeat count='100'><group><transform>{}</transform><group><transform>{}</transform>\
         <model generate='box 1 1'/></group></group></repeat>",
        outer.concat(),
        inner.concat()
    ));
    scene.prepared.graph
}

fn solved(conic: &Conic, time: f64) -> Solution {
    let mut packet = Packet::EMPTY;
    packet.set(3, conic);
    for (curve, modulation) in &conic.modulations {
        packet.modulate(3, modulation, curve.at(time).unwrap());
    }
    packet.solve(time)
}

fn position(solution: &Solution) -> DVec3 {
    DVec3::from_array(solution.position.map(|lanes| lanes.to_array()[3].into()))
}

#[test]
fn a_conic_is_where_the_matrices_put_its_group() {
    let chains: [(&[&str], &[&str]); _] = [
        (&[TILT, SHIFT, SPIN, SHIFT], &[SPIN, TILT]),
        (&[SHIFT, TILT, ORBIT], &[SHIFT, SPIN, TILT]),
        (&[BOB, TILT], &[ORBIT, SLIDE, PULSE]),
        (&[TILT, BOB, TURN], &[SLIDE, PULSE]),
        (&[SLIDE, SPIN], &[BOB, TURN]),
        (&[BOB, SLIDE], &[PULSE, SPIN]),
        (&[SHIFT], &[TILT]),
    ];
    for (outer, inner) in chains {
        let graph = bodies(outer, inner);
        for model in &graph.models {
            let conic = Conic::of(&graph, GroupId::ROOT, model.group).unwrap();
            for time in [0.0, 7.3, MONTH + 0.4, -1e7] {
                let matrix = graph.world_matrix(model.group, time);
                let solution = solved(&conic, time);
                let distance = position(&solution).distance(matrix.translation);
                assert!(distance < 3e-3, "{outer:?} {inner:?} at {time}: {distance}");
                let scale = f64::from(solution.scale.to_array()[3]);
                assert!((scale - matrix.x_axis.length()).abs() < 1e-5);
            }
        }
    }
}

#[test]
fn other_motions_are_no_conics() {
    let epicycle: &[&str] = &[SPIN, SHIFT];
    for inner in [epicycle, &[ORBIT], &["<scale x='${1 + t}'/>"]] {
        for outer in [epicycle, &[ORBIT]] {
            let graph = bodies(outer, inner);
            assert!(Conic::of(&graph, GroupId::ROOT, graph.models[0].group).is_none());
        }
    }
}

#[test]
fn the_common_ancestor_is_the_nearest_one() {
    let model = "<model generate='box 1 1'/>";
    let scene = load(&format!(
        "<group name='system'><group name='planet'>{model}<group>{model}</group>\
         <group><group>{model}</group></group></group><group>{model}</group></group>"
    ));
    let graph = scene.graph();
    let ancestor = |models: usize| {
        let groups = graph.models[..models].iter().map(|model| model.group);
        graph.name_of(Conic::common_ancestor(graph, groups).unwrap())
    };
    assert_eq!(
        [1, 3, 4].map(ancestor),
        ["planet", "planet", "system"].map(Some)
    );
}

proptest! {
    #![proptest_config(seeded(4000))]

    /// The mean anomaly is computed from the eccentric one, so the truth needs no solver.
    #[test]
    fn a_solution_is_within_its_stated_error(
        root in 0.0..=1.0f64, anomaly in -1.0..1.0f64, laps in -1e5..1e5f64, is_near_periapsis: bool,
    ) {
        let e = 0.99 * root.sqrt();
        let anomaly = anomaly * if is_near_periapsis { 0.5 } else { std::f64::consts::PI };
        let plane = DQuat::from_scaled_axis(DVec3::new(laps, 1.0, root));
        let semi_axes = [plane * DVec3::X * 40.0, plane * DVec3::Z * 40.0 * (1.0 - e * e).sqrt()];
        let phase = laps.fract();
        let ellipse = Ellipse { centre: -e * semi_axes[0], semi_axes, eccentricity: e, phase, frequency: 0.1 };
        let conic = Conic { ellipse, stretch: Stretch::NONE, tumbles: false, modulations: Vec::new() };

        let turns = (anomaly - e * anomaly.sin()) / std::f64::consts::TAU;
        let solution = solved(&conic, (laps.round() + turns - phase) / 0.1);

        let truth = ellipse.centre + semi_axes[0] * anomaly.cos() + semi_axes[1] * anomaly.sin();
        prop_assert!(position(&solution).distance(truth) < solution.error.into());
    }

    /// An ellipsoid's silhouette along the unit vector v has the area π |cofactors v|.
    #[test]
    fn a_stretch_bounds_every_silhouette(
        scale in prop::array::uniform3(0.1..3.0f64), turn in prop::array::uniform3(-3.0..3.0f64),
    ) {
        let turn = DVec3::from_array(turn);
        let axes = DMat3::from_diagonal(scale.into()) * DMat3::from_quat(DQuat::from_scaled_axis(turn));
        let stretch = Stretch::of_matrix(axes);
        let view = turn.normalize();
        let radius = (axes.determinant() * (axes.inverse() * view).length()).sqrt();
        prop_assert!((radius - stretch.mean).abs() <= stretch.spread * stretch.mean + 1e-9);
        prop_assert!((axes * view).length() <= stretch.greatest + 1e-9);
    }
}
