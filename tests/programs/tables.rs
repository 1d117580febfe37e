//! Scenes made from tables, and the shipped one of the real asteroids.

use std::fs;

use glam::DVec3;
use serde_json::Value;

use crate::harness::{Sandbox, repository};

fn position(pose: &Value, name: &str) -> DVec3 {
    let matrix = &pose["groups"][name];
    DVec3::from([12, 13, 14].map(|index| matrix[index].as_f64().unwrap()))
}

#[test]
fn an_upgraded_scene_finds_its_table_from_another_folder() {
    let sandbox = Sandbox::new();
    sandbox
        .write("old/bodies.csv", "Name;X\nA;1,5\n")
        .write("new/bodies.csv", "Name;X\nA;7\n")
        .write(
            "old/a.xml",
            "<scene><Repeat File='bodies.csv'><group name='$name'><translate X='$x'/></group></Repeat></scene>",
        );
    sandbox.engine("upgrade old/a.xml -o new/a.xml").ok();
    let pose = &sandbox.engine("pose new/a.xml").ok().json()[0];
    assert_eq!(position(pose, "A"), 1.5 * DVec3::X);
}

#[test]
fn the_trojans_keep_sixty_degrees_from_jupiter_for_its_whole_year() {
    let table = fs::read_to_string(repository("scenes/tables/asteroids.csv")).unwrap();
    let trojans = table.lines().filter_map(|line| line.split_once(",TJN,"));
    let names: Vec<&str> = trojans.map(|(name, _)| name).collect();
    assert!(names.len() > 400);

    let run = Sandbox::new().engine("pose @/scenes/asteroids.xml -D year=1 --time 0..12 --fps 0.5");
    for pose in run.ok().json() {
        let jupiter = position(&pose, "Jupiter");
        let degrees_ahead = |name: &str| {
            let body = position(&pose, name);
            jupiter.cross(body).y.atan2(jupiter.dot(body)).to_degrees()
        };
        let mut gaps: Vec<f64> = names.iter().map(|name| degrees_ahead(name).abs()).collect();
        gaps.sort_by(f64::total_cmp);
        let median = gaps[gaps.len() / 2];
        assert!((median - 60.0).abs() < 10.0, "{median}");
        // Achilles is in the leading swarm, and Patroclus in the trailing one.
        assert!(degrees_ahead("588 Achilles") > 20.0 && degrees_ahead("617 Patroclus") < -20.0);
    }
}

#[test]
fn ceres_stands_opposite_the_sun_on_the_day_of_its_opposition() {
    let run = Sandbox::new().engine("pose @/scenes/asteroids.xml -D date=2023-03-21");
    let pose = &run.ok().json()[0];
    let [earth, ceres] = ["Earth", "1 Ceres"].map(|name| position(pose, name).with_y(0.0));
    assert!(earth.angle_between(ceres).to_degrees() < 1.0);
}
