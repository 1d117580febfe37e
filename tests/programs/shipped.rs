//! The scenes, models and documentation in the repository.

use std::fs;
use std::path::PathBuf;

use crate::harness::{ENGINE, Run, Sandbox, lit_pixels, repository};

fn listed(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(repository(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect()
}

fn scenes() -> Vec<PathBuf> {
    [listed("scenes", "xml"), listed("scenes/examples", "xml")].concat()
}

#[test]
fn every_scene_and_model_is_clean_and_draws_something() {
    let sandbox = Sandbox::new();

    for file in [
        scenes(),
        listed("models", "swp"),
        listed("models", "patch"),
        listed("models", "obj"),
    ]
    .concat()
    {
        assert_eq!(
            Run::from(
                sandbox
                    .command(ENGINE, "check --strict")
                    .arg(&file)
                    .output()
                    .unwrap()
            )
            .ok()
            .err,
            ""
        );
        Run::from(
            sandbox
                .command(
                    ENGINE,
                    "render --size 480x360 --quality low --no-guides -o a.png",
                )
                .arg(&file)
                .output()
                .unwrap(),
        )
        .ok();
        assert!(
            lit_pixels(&sandbox.picture("a.png")) > 20,
            "{}",
            file.display()
        );
    }
}

#[test]
fn the_demo_is_built_in_whole() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox
            .engine("render --size 320x180 --quality low -o built-in.png")
            .ok()
            .err,
        ""
    );
    assert_eq!(
        sandbox.picture("built-in.png"),
        sandbox.render("@/scenes/solar_system.xml --size 320x180 --quality low")
    );
}

#[test]
#[ignore = "needs xmllint"]
fn the_schema_accepts_every_scene_and_refuses_a_slip() {
    let sandbox = Sandbox::new();
    sandbox
        .write("orrery.xsd", sandbox.engine("schema").ok().out)
        .write("slip.xml", "<world><window widht='3'/></world>");

    Run::from(
        sandbox
            .command("xmllint", "--noout --schema orrery.xsd")
            .args(scenes())
            .output()
            .unwrap(),
    )
    .ok();
    sandbox
        .run("xmllint", "--noout --schema orrery.xsd slip.xml")
        .ends(3, &["widht"]);
}

#[test]
fn the_reference_names_everything_in_the_schema() {
    let schema = Sandbox::new().engine("schema").ok().out;
    let reference = fs::read_to_string(repository("docs/scene-format.md")).unwrap();
    let words: Vec<&str> = reference
        .split('`')
        .skip(1)
        .step_by(2)
        .chain(reference.split("```").skip(1).step_by(2))
        .flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '-'))
        .collect();
    for start in ["<xs:element name=\"", "<xs:attribute name=\""] {
        for name in schema
            .split(start)
            .skip(1)
            .map(|rest| rest.split('"').next().unwrap())
        {
            assert!(words.contains(&name), "docs/scene-format.md lacks `{name}`");
        }
    }
}

#[test]
fn whole_scenes_in_the_documentation_load() {
    let mut count = 0;
    for page in [listed("docs", "md"), vec![repository("README.md")]].concat() {
        for block in fs::read_to_string(page)
            .unwrap()
            .split("```xml\n")
            .skip(1)
            .filter(|block| block.starts_with("<world>"))
        {
            Sandbox::new()
                .write("a.xml", block.split("```").next().unwrap())
                .engine("check --strict a.xml --assets @/.")
                .ok();
            count += 1;
        }
    }
    assert!(count >= 3);
}

#[test]
fn the_built_in_teapot_is_the_shipped_one() {
    let read = |path| fs::read(repository(path)).unwrap();
    assert_eq!(
        read("engine/src/assets/files/teapot.patch"),
        read("models/teapot.patch")
    );
}
