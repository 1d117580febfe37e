//! The scenes, models and documentation in the repository.

use std::fs;
use std::path::PathBuf;

use crate::harness::{ENGINE, Run, Sandbox, listed, lit_pixels, repository, shipped_scenes};

#[test]
fn every_scene_and_model_is_clean_and_draws_something() {
    let sandbox = Sandbox::new();

    for file in [
        shipped_scenes(),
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
            lit_pixels(&sandbox.image("a.png")) > 20,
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
        sandbox.image("built-in.png"),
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
            .args(shipped_scenes())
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
    let pages = [
        listed("docs/reference", "md"),
        vec![repository("docs/scene-format.md")],
    ]
    .concat();
    let reference: String = pages
        .iter()
        .map(|page| fs::read_to_string(page).unwrap())
        .collect();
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
            assert!(words.contains(&name), "the scene reference lacks `{name}`");
        }
    }
}

#[test]
fn every_snippet_in_the_documentation_loads_without_a_warning() {
    let mut count = 0;
    for page in pages() {
        for block in fs::read_to_string(&page).unwrap().split("```xml\n").skip(1) {
            let snippet = block.split("```").next().unwrap();
            let parents: &[&str] = match snippet[1..].split([' ', '>']).next().unwrap() {
                "world" => &[],
                "camera" | "render" | "lights" => &["world"],
                "model" => &["models", "group", "world"],
                "translate" | "orbit" | "orientation" => &["transform", "group", "world"],
                _ => &["group", "world"],
            };
            let scene = parents.iter().fold(snippet.to_owned(), |inner, parent| {
                format!("<{parent}>{inner}</{parent}>")
            });
            Sandbox::new()
                .write("a.xml", scene)
                .engine("check --strict a.xml --assets @/.")
                .ok();
            count += 1;
        }
    }
    assert!(count >= 20);
}

#[test]
fn every_link_in_the_documentation_leads_to_a_file() {
    for page in pages() {
        for link in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            let is_elsewhere = target.is_empty() || target.starts_with("http");
            assert!(
                is_elsewhere || page.with_file_name(target).exists(),
                "{page:?}: {target}"
            );
        }
    }
}

fn pages() -> Vec<PathBuf> {
    [
        listed("docs", "md"),
        listed("docs/reference", "md"),
        vec![repository("README.md")],
    ]
    .concat()
}

#[test]
fn the_built_in_teapot_is_the_shipped_one() {
    let read = |path| fs::read(repository(path)).unwrap();
    assert_eq!(
        read("engine/src/assets/files/teapot.patch"),
        read("models/teapot.patch")
    );
}
