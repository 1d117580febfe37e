use crate::harness::Sandbox;

#[test]
fn every_format_holds_the_same_box() {
    let sandbox = Sandbox::new();
    sandbox.generator("box 2 1 a.3d").ok();
    let text = sandbox.read("a.3d");
    let widths: Vec<Vec<usize>> = text
        .split("\n\n")
        .map(|block| block.lines().map(|line| line.split(' ').count()).collect())
        .collect();
    assert_eq!(
        widths,
        [[vec![1], vec![3; 36]].concat(), vec![3; 36], vec![2; 36]]
    );
    for (output, options) in [("b.obj", ""), ("b.GLB", ""), ("b.3d", "--positions-only")] {
        sandbox
            .generator(&format!("convert a.3d {output} {options}"))
            .ok();
        let facts = &sandbox
            .generator(&format!("info {output} --json"))
            .ok()
            .json()[0];
        assert!(
            facts["volume"] == 8.0
                && facts["area"] == 24.0
                && facts["closed"] == true
                && facts["edges"] == 18
                && facts["genus"] == 0,
            "{facts}"
        );
    }
    assert_eq!(sandbox.read("b.3d").lines().count(), 37);
}

#[test]
fn a_failed_run_leaves_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox
        .write("out.3d", "old")
        .write("bad.patch", "1\n0, 1\n");
    sandbox
        .generator("sphere 1 0 8 out.3d")
        .ends(1, &["SLICES", "\"0\""]);
    sandbox
        .generator("patch bad.patch 4 out.3d")
        .ends(1, &["bad.patch:2:1", "hint"]);
    sandbox
        .generator("swp @/models/curves.swp out.3d")
        .ends(1, &["only curves", ".obj"]);
    sandbox
        .generator("sphere 1 8 out.3d")
        .ends(2, &["RADIUS SLICES STACKS"]);
    sandbox.generator("box 1 1 out.txt").ends(1, &[".3d, .obj"]);
    assert_eq!(
        (sandbox.read("out.3d"), sandbox.files(".")),
        ("old".into(), vec!["bad.patch".into(), "out.3d".into()])
    );
}

#[test]
fn subdivision_keeps_quads_and_the_teapot_has_normals_at_its_poles() {
    let sandbox = Sandbox::new();
    sandbox
        .generator("subdivide catmull-clark @/models/cross.obj 2 a.obj")
        .ok();
    assert_eq!(
        sandbox
            .read("a.obj")
            .lines()
            .filter(|line| line.starts_with("f ") && line.split(' ').count() == 5)
            .count(),
        30 * 16
    );
    sandbox
        .generator("bezier @/models/teapot.patch 10 pot.3d")
        .ok();
    let length = |line: &str| {
        line.split(' ')
            .map(|word| word.parse::<f64>().unwrap().powi(2))
            .sum::<f64>()
    };
    let text = sandbox.read("pot.3d");
    let normals: Vec<&str> = text.split("\n\n").nth(1).unwrap().lines().collect();
    assert!(
        normals.len() == 3 * 6400 && normals.iter().all(|line| (length(line) - 1.0).abs() < 1e-5)
    );
}

#[test]
fn both_programs_print_completions_and_manual_pages() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .generator("completions bash")
            .ok()
            .out
            .contains("asteroid")
            && sandbox
                .engine("completions zsh")
                .ok()
                .out
                .contains("--shard")
    );
    assert!(
        sandbox.generator("man").ok().out.contains(".TH generator")
            && sandbox.engine("man render").ok().out.contains("samples")
    );
}

#[test]
fn a_formula_may_start_with_a_minus_and_be_followed_by_options() {
    let sandbox = Sandbox::new();
    sandbox
        .generator("isosurface -x^2 -y^2 -z^2 + 1 3 12 hollow.3d --positions-only")
        .ok();
    let facts = sandbox.generator("info hollow.3d --json").ok().json();
    assert!(facts[0]["volume"].as_f64().unwrap() < -3.0);
}

#[test]
fn subdividing_a_moebius_strip_warns_of_the_cut() {
    let points = "v 2 0 0\nv 1 2 1\nv -2 1 -1\nv -2 -1 1\nv 1 -2 -1\n";
    let faces = "f 1 2 3\nf 2 3 4\nf 3 4 5\nf 4 5 1\nf 5 1 2\n";
    let sandbox = Sandbox::new();
    sandbox.write("strip.obj", format!("{points}{faces}"));
    sandbox
        .generator("subdivide loop strip.obj 1 out.obj")
        .ends(0, &["strip.obj", "non-orientable"]);
}

#[test]
fn an_inverted_stl_keeps_two_sides_or_gets_a_note() {
    let points = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n";
    let faces = "f 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n";
    let sandbox = Sandbox::new();
    sandbox.write("a.obj", format!("{points}{faces}"));
    sandbox.generator("convert a.obj a.stl").ends(0, &[]);
    for (output, has_note) in [
        ("b.3d", true),
        ("b.obj", true),
        ("b.glb", false),
        ("b.ply", false),
    ] {
        let run = sandbox
            .generator(&format!("convert a.stl {output}"))
            .ends(0, &[]);
        assert_eq!(run.err.contains("inside out"), has_note, "{output}");
    }

    sandbox.generator("fit a.stl 4 cage.glb").ends(0, &[]);
    let cage = std::fs::read(sandbox.path("cage.glb")).unwrap();
    assert!(String::from_utf8_lossy(&cage).contains("\"doubleSided\":true"));
}
