//! `engine upgrade` loses nothing, or writes nothing.

use crate::harness::{ENGINE, Run, Sandbox};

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

#[test]
fn text_between_tags_is_kept_as_comments_where_it_stood() {
    let old = "title <world>\n a < b -- roughly\n <group><![CDATA[<twice>]]><models>\
        <model generate='box 1 1'>the crate</model> last </models><odd>once</odd></group></world> end";
    let sandbox = Sandbox::new();
    sandbox
        .write("a.xml", old)
        .engine("upgrade a.xml -o b.xml")
        .ok();

    let new = sandbox.read("b.xml");
    let mut rest = new.as_str();
    for part in [
        "<!-- title -->",
        "<!-- a < b - - roughly -->",
        "<group>",
        "<twice>",
        "<model ",
        "<!-- the crate -->",
        "<!-- last -->",
        "</models>",
        "<!-- end -->",
    ] {
        rest = rest
            .split_once(part)
            .unwrap_or_else(|| panic!("{part} in {new}"))
            .1;
    }
    assert_eq!(new.matches("once").count(), 1, "{new}");
    assert_eq!(sandbox.engine("check --strict b.xml").ok().err, "");
}

#[test]
fn every_input_of_a_recipe_is_relocated() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "my scenes/a.xml",
        "<model generate='reshape big.obj g.obj g.obj'/>",
    );
    sandbox.generator("sphere 1 8 8 big.obj").ok();
    sandbox.generator("box 3 1 g.obj").ok();
    for name in ["big.obj", "g.obj"] {
        std::fs::rename(sandbox.path(name), sandbox.path("my scenes").join(name)).unwrap();
    }

    let mut upgrade = sandbox.command(ENGINE, "upgrade -o b.xml");
    Run::from(upgrade.arg("my scenes/a.xml").output().unwrap()).ok();
    let new = sandbox.read("b.xml");
    let recipe = "reshape 'my scenes/big.obj' 'my scenes/g.obj' 'my scenes/g.obj'";
    assert!(new.contains(recipe), "{new}");
}

#[test]
fn no_command_replaces_a_read_only_file() {
    let sandbox = Sandbox::new();
    sandbox.write("a.xml", "<model generate='box 1 1'/>");
    for (file, command) in [
        ("b.xml", "upgrade a.xml -o b.xml"),
        ("b.png", "render a.xml --size 8x8 -o b.png"),
        (
            "f1.png",
            "render a.xml --size 8x8 --time 0..1 --fps 3 -o f%d.png",
        ),
        (
            "b.gif",
            "render a.xml --size 8x8 --time 0..1 --fps 3 -o b.gif",
        ),
        ("b.glb", "export a.xml -o b.glb"),
    ] {
        let path = sandbox.write(file, "mine").path(file);
        let mut permissions = path.metadata().unwrap().permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(path, permissions).unwrap();

        sandbox.engine(command).ends(1, &[file, "read-only"]);
        assert_eq!(sandbox.read(file), "mine");
    }
}

#[test]
fn a_difference_image_replaces_only_an_earlier_one() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.xml", "<model generate='box 1 1'/>")
        .render("a.xml --size 40x40");
    let compare = || {
        sandbox
            .engine("render a.xml --size 40x40 --reference out.png")
            .ok()
    };
    compare();
    compare();
    assert_eq!(sandbox.files(""), ["a-diff.png", "a.xml", "out.png"]);

    sandbox.write("a-diff.png", "mine");
    assert!(compare().out.contains("a-diff-1.png"));
    assert_eq!(sandbox.read("a-diff.png"), "mine");
}

#[test]
fn a_table_that_a_parameter_names_is_found_from_another_folder() {
    let scene = "<world><default name='list' value='rows.csv'/>\
                 <repeat file='$list'><group name='$name'/></repeat></world>";
    let sandbox = Sandbox::new();
    sandbox.write("rows.csv", "name\nA\n").write("a.xml", scene);
    sandbox.write("far/away/from/it/other.txt", "");
    sandbox
        .engine("upgrade a.xml -o far/away/from/it/a.xml")
        .ok();
    assert!(
        sandbox
            .read("far/away/from/it/a.xml")
            .contains("../rows.csv")
    );
}
