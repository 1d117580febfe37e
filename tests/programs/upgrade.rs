//! `engine upgrade` loses nothing, or writes nothing.

use crate::harness::Sandbox;

#[test]
fn a_scene_that_the_clean_grammar_cannot_hold_is_left_alone() {
    // Each step after a model starts an inner group, and these pass the limit on nesting.
    let old = format!(
        "<group>{}</group>",
        "<rotate angle='1' y='1'/><model generate='box 1'/>".repeat(10_001)
    );
    let sandbox = Sandbox::new();
    sandbox.write("a.xml", &old).engine("check a.xml").ok();

    sandbox
        .engine("upgrade a.xml -o a.xml")
        .ends(1, &["nothing was written", "limit of 10000 levels"]);
    assert_eq!(sandbox.read("a.xml"), old);
}

#[test]
fn a_move_that_would_find_another_file_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.generator("box 1 1 m1.3d").ok();
    sandbox.write("far/away/from/it/m1.3d", "0 0 0\n1 0 0\n0 1 0\n");
    sandbox.write(
        "a.xml",
        "<world><default name='n' value='1'/><model file='m$n.3d'/></world>",
    );

    sandbox
        .engine("upgrade a.xml -o far/away/from/it/b.xml")
        .ends(1, &["nothing was written", "would change"]);
    assert_eq!(sandbox.files("far/away/from/it"), ["m1.3d"]);
}

#[test]
fn what_is_meant_for_other_tools_is_kept() {
    let instruction = "<?xml-model href=\"orrery.xsd\"?>";
    let schema = r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="orrery.xsd""#;
    let old = format!(
        "{instruction}<scene {schema} author='Ana'><model file='rock.3d'/><!-- generator asteroid 1 2 --seed 7 rock.3d --></scene>"
    );
    let sandbox = Sandbox::new();
    sandbox
        .write("a.xml", old)
        .engine("upgrade a.xml -o a.xml")
        .ok();

    let new = sandbox.read("a.xml");
    for kept in [instruction, &format!("<world {schema}>"), "author=\"Ana\""] {
        assert!(new.contains(kept), "{kept} in {new}");
    }
    assert_eq!(
        sandbox.engine("check --json a.xml").ok().json()[0]["triangles"],
        128
    );
}
