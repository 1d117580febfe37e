//! The model check: every shape with every mistake, in any order and with either diagonal.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, Vec3Swizzles, vec2, vec3};
use orrery_geometry::check::{FindingKind, ModelCheck};
use orrery_geometry::mesh::{Mesh, Vertex};
use orrery_geometry::random::Random;

use crate::{triangles, try_build};
use FindingKind::*;

type Triangles = Vec<[Vertex; 3]>;

const TEAPOT: &str = include_str!("../../../models/teapot.patch");
const SEEDS: u64 = 12;

fn build(recipe: &str) -> Mesh {
    try_build(recipe, TEAPOT).unwrap().0.mesh
}

fn between(random: &mut Random, low: u64, high: u64) -> u64 {
    low + random.bits() % (high - low + 1)
}

/// One recipe of each shape, with random arguments.
fn recipes(random: &mut Random) -> [String; 7] {
    let size = [0.05, 1.0, 2.5, 300.0][between(random, 0, 3) as usize];
    let height = size * between(random, 2, 6) as f64 / 2.0;
    let slices = between(random, 4, 24);
    let stacks = between(random, 4, 12);
    let divisions = between(random, 3, 7);
    [
        format!("plane {size} {divisions}"),
        format!("box {size} {divisions}"),
        format!("sphere {size} {slices} {stacks}"),
        format!("cone {size} {height} {slices} {}", stacks - 2),
        format!("cylinder {size} {height} {slices} {}", stacks - 3),
        format!("torus {size} {} {slices} {stacks}", size / 4.0),
        format!("patch teapot.patch {}", divisions + 1),
    ]
}

/// The same cells as another program might write them: cut either way, from any corner, in any order.
fn rewritten(mesh: &Mesh, random: &mut Random) -> Triangles {
    let mut all = triangles(mesh);
    let recuts = between(random, 0, 1) == 1;
    for first in (1..all.len()).filter(|_| recuts).map(|second| second - 1) {
        let ([a, b, d], [also_b, c, also_d]) = (all[first], all[first + 1]);
        // The triangles of a cap form a fan round its centre, and no cells.
        let is_cap = [a, b, c, d].iter().any(|it| it.position.xz() == Vec2::ZERO);
        if (b, d) == (also_b, also_d) && !is_cap {
            all[first] = [a, b, c];
            all[first + 1] = [a, c, d];
        }
    }
    for last in 0..all.len() {
        all[last].rotate_left(between(random, 0, 2) as usize);
        all.swap(last, between(random, 0, last as u64) as usize);
    }
    all
}

fn check(triangles: &Triangles, reference: Option<&Mesh>) -> ModelCheck {
    let corners = triangles.as_flattened();
    let mesh = Mesh::from_corners(corners.len(), |corner| corners[corner]);
    ModelCheck::of_mesh(&mesh, reference)
}

fn kinds(check: &ModelCheck) -> Vec<FindingKind> {
    check.findings.iter().map(|finding| finding.kind).collect()
}

fn each_vertex(triangles: &mut Triangles, change: impl Fn(&mut Vertex)) {
    triangles.as_flattened_mut().iter_mut().for_each(change);
}

fn reverse_all(triangles: &mut Triangles) {
    triangles.iter_mut().for_each(|triangle| triangle.reverse());
}

#[derive(PartialEq)]
enum Shows {
    Alone,
    Against,
}

/// Makes a mistake in each shape but those in `except`, and expects exactly the `wanted` findings.
fn expect(wanted: &[FindingKind], shows: Shows, except: &[&str], spoil: impl Fn(&mut Triangles)) {
    let mut failures = Vec::new();
    for seed in 0..SEEDS {
        let random = &mut Random::new(seed, 1);
        for recipe in recipes(random) {
            if except.iter().any(|shape| recipe.starts_with(shape)) {
                continue;
            }
            let right = build(&recipe);
            let mut model = rewritten(&right, random);
            spoil(&mut model);
            for reference in [Some(&right), None] {
                if reference.is_none() && shows == Shows::Against {
                    continue;
                }
                let found = check(&model, reference);
                if kinds(&found) != wanted {
                    let said: Vec<_> = found.findings.iter().map(|it| &it.message).collect();
                    failures.push(format!(
                        "seed {seed}, {recipe}, against: {}: {said:?}",
                        reference.is_some()
                    ));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn right_models_get_no_finding() {
    expect(&[], Shows::Alone, &[], |_| {});
    expect(&[], Shows::Alone, &[], |model| {
        each_vertex(model, |vertex| {
            *vertex = Vertex::new(vertex.position, Vec3::ZERO, Vec2::ZERO)
        })
    });
}

#[test]
fn the_coarsest_models_get_no_finding() {
    let shapes = [
        "plane 1 1",
        "box 1 1",
        "sphere 1 3 2",
        "cone 1 9 3 1",
        "cone 9 1 3 2",
        "cylinder 1 1 3 1",
        "torus 2 1 3 3",
        "ring 1 2 3",
        "asteroid 1 2",
    ];
    let patches = (1..4).map(|level| format!("patch teapot.patch {level}"));
    for recipe in patches.chain(shapes.map(String::from)) {
        let mesh = build(&recipe);
        for reference in [None, Some(&mesh)] {
            assert_eq!(
                ModelCheck::of_mesh(&mesh, reference).findings,
                [],
                "{recipe}"
            );
        }
    }
}

#[test]
fn doubled_and_degenerate_triangles_are_only_notes() {
    let spoil = |model: &mut Triangles| {
        let [a, b, c] = model[0];
        model.extend_from_within(1..4);
        model.extend([[a, a, b], [c, b, a]]);
    };
    expect(&[], Shows::Alone, &[], spoil);

    let mut model = triangles(&build("box 2 1"));
    spoil(&mut model);
    let notes = check(&model, None).notes;
    let notes: Vec<_> = notes
        .into_iter()
        .map(|note| (note.kind, note.triangles))
        .collect();
    assert_eq!(
        notes,
        [(Degenerate, vec![15]), (Doubled, vec![12, 13, 14, 16])]
    );
}

#[test]
fn reversed_triangles_are_a_mistake_of_winding() {
    expect(&[Winding], Shows::Alone, &[], reverse_all);
    for step in [2, 4, 1000] {
        expect(&[Winding], Shows::Alone, &["patch"], |model| {
            model
                .iter_mut()
                .step_by(step)
                .for_each(|triangle| triangle.reverse())
        });
    }
    expect(&[Winding], Shows::Alone, &[], |model| {
        model
            .iter_mut()
            .step_by(4)
            .for_each(|triangle| triangle.reverse())
    });
}

#[test]
fn winding_is_found_without_normals_and_with_normals_that_follow_it() {
    expect(&[Winding], Shows::Alone, &["plane"], |model| {
        reverse_all(model);
        each_vertex(model, |vertex| vertex.normal = Vec3::ZERO);
    });
    expect(&[Winding], Shows::Alone, &["plane"], |model| {
        reverse_all(model);
        each_vertex(model, |vertex| vertex.normal *= -1.0);
    });
}

#[test]
fn exactly_the_reversed_triangles_are_named_even_if_they_are_most() {
    let mut model = triangles(&build("torus 2 1 9 7"));
    let reversed: Vec<u32> = (0..model.len() as u32)
        .filter(|index| index % 5 != 0)
        .collect();
    reversed
        .iter()
        .for_each(|&index| model[index as usize].reverse());
    assert_eq!(check(&model, None).findings[0].triangles, reversed);
}

#[test]
fn wrong_normals_are_told_apart() {
    let normals = |change: fn(Vec3) -> Vec3| {
        move |model: &mut Triangles| {
            each_vertex(model, |vertex| vertex.normal = change(vertex.normal))
        }
    };
    expect(
        &[NormalsInward],
        Shows::Alone,
        &[],
        normals(|normal| -normal),
    );
    expect(
        &[NormalsLength],
        Shows::Alone,
        &[],
        normals(|normal| 3.0 * normal),
    );
    expect(
        &[NormalsLength],
        Shows::Alone,
        &[],
        normals(|normal| 0.5 * normal),
    );
    expect(
        &[NormalsDirection],
        Shows::Alone,
        &["plane"],
        normals(Vec3::zyx),
    );
    expect(&[NormalsDirection], Shows::Alone, &[], normals(Vec3::xzy));
    expect(
        &[NormalsDirection],
        Shows::Alone,
        &["plane"],
        normals(|_| Vec3::Y),
    );
}

#[test]
fn the_hint_says_how_to_mend_the_normals() {
    let hint = |recipe: &str, change: fn(&mut Vertex)| {
        let mut model = triangles(&build(recipe));
        each_vertex(&mut model, change);
        let found = check(&model, Some(&build(recipe)));
        assert_eq!(kinds(&found), [NormalsDirection]);
        found.findings[0].hint.clone()
    };
    assert!(hint("sphere 1 9 7", |it| it.normal = it.normal.yzx()).ends_with("write (z, x, y)"));
    assert!(hint("box 3 3", |it| it.normal = it.position).contains("away from the origin"));
    let level = |it: &mut Vertex| it.normal = it.normal.with_y(0.0).normalize_or(it.normal);
    assert!(hint("cone 1 2 4 3", level).contains("horizontal"));
}

#[test]
fn texture_coordinates_that_wrap_make_a_seam() {
    expect(&[UvSeam], Shows::Alone, &[], |model| {
        each_vertex(model, |vertex| vertex.uv.x %= 1.0)
    });
}

#[test]
fn a_mirrored_texture_shows_against_the_reference() {
    let changes: [fn(Vec2) -> Vec2; 3] = [
        |uv| vec2(1.0 - uv.x, uv.y),
        |uv| vec2(uv.x, 1.0 - uv.y),
        |uv| vec2(uv.y, uv.x),
    ];
    for change in changes {
        expect(&[UvMirrored], Shows::Against, &[], |model| {
            each_vertex(model, |vertex| vertex.uv = change(vertex.uv))
        });
    }
    expect(&[], Shows::Alone, &[], |model| {
        each_vertex(model, |vertex| vertex.uv.x += 0.25)
    });
}

#[test]
fn size_position_and_axes_are_told_apart() {
    let positions = |change: fn(Vec3) -> Vec3| {
        move |model: &mut Triangles| {
            each_vertex(model, |vertex| vertex.position = change(vertex.position))
        }
    };
    expect(&[Size], Shows::Against, &[], positions(|at| at / 2.0));
    expect(&[Size], Shows::Against, &[], positions(|at| at * 1.05));
    expect(
        &[Size],
        Shows::Against,
        &["plane"],
        positions(|at| at * vec3(1.0, 2.0, 1.0)),
    );
    expect(
        &[Position],
        Shows::Against,
        &[],
        positions(|at| at + 9.0 * Vec3::Y),
    );
    expect(&[Axes], Shows::Against, &[], |model| {
        each_vertex(model, |vertex| {
            vertex.position = vertex.position.xzy();
            vertex.normal = vertex.normal.xzy();
        })
    });
    expect(&[Axes], Shows::Against, &[], positions(Vec3::zyx));
}

#[test]
fn missing_triangles_are_holes() {
    expect(&[Holes], Shows::Against, &["patch"], |model| {
        _ = model.pop()
    });
    expect(&[Holes], Shows::Against, &[], |model| {
        model.truncate(model.len() * 9 / 10)
    });
    expect(&[Holes], Shows::Against, &["plane"], |model| {
        let heights = model.as_flattened().iter().map(|vertex| vertex.position.y);
        let lowest = heights.fold(f32::MAX, f32::min);
        model.retain(|triangle| {
            triangle
                .iter()
                .filter(|vertex| vertex.position.y == lowest)
                .count()
                % 3
                != 1
        });
    });
}

#[test]
fn other_arguments_are_named() {
    let cases: [(&str, &str, &[FindingKind], &str); 15] = [
        (
            "sphere 1 8 12",
            "sphere 1 12 8",
            &[SlicesStacks],
            "8 slices and 12 stacks",
        ),
        (
            "cone 1 2 3 4",
            "cone 1 2 4 3",
            &[SlicesStacks],
            "3 slices and 4 stacks",
        ),
        (
            "cylinder 1 2 5 9",
            "cylinder 1 2 9 5",
            &[SlicesStacks],
            "5 slices and 9 stacks",
        ),
        (
            "torus 2 0.5 8 12",
            "torus 2 0.5 12 8",
            &[SlicesStacks],
            "8 slices and 12 stacks",
        ),
        (
            "sphere 1 6 4",
            "sphere 1 12 8",
            &[Tessellation],
            "6 slices and 4 stacks",
        ),
        (
            "sphere 1 40 30",
            "sphere 1 5 4",
            &[Tessellation],
            "40 slices",
        ),
        (
            "cone 1 2 4 1",
            "cone 1 2 4 3",
            &[Tessellation],
            "has 4 and 3",
        ),
        ("plane 2 2", "plane 2 4", &[Tessellation], "8 triangles"),
        ("box 2 4", "box 2 3", &[Tessellation], "192 triangles"),
        (
            "patch teapot.patch 5",
            "patch teapot.patch 10",
            &[Tessellation],
            "shape is right",
        ),
        (
            "patch teapot.patch 11",
            "patch teapot.patch 4",
            &[Tessellation],
            "shape is right",
        ),
        (
            "sphere 2 9 9",
            "sphere 1 12 8",
            &[Size, Tessellation],
            "times",
        ),
        (
            "torus 2 1 12 8",
            "torus 2 0.5 12 8",
            &[Size],
            "(6, 2, 6), not (5, 1, 5)",
        ),
        ("cone 2 1 8 3", "cone 1 2 8 3", &[Size], "(2, 0.5, 2) times"),
        ("box 2 3", "sphere 1 12 8", &[Shape], "other vertices"),
    ];
    for (made, wanted, expected, words) in cases {
        let model = rewritten(&build(made), &mut Random::new(1, 1));
        let found = check(&model, Some(&build(wanted)));
        let said: Vec<_> = found.findings.iter().map(|it| &it.message).collect();
        assert!(
            kinds(&found) == expected && said[0].contains(words),
            "{made}: {said:?}"
        );
    }
}

#[test]
fn a_transposed_patch_is_one_finding() {
    let transpose = |line: &str| {
        let indices: Vec<&str> = line.split(',').collect();
        match indices.len() {
            16 => (0..16)
                .map(|at| indices[at % 4 * 4 + at / 4])
                .collect::<Vec<_>>()
                .join(","),
            _ => line.into(),
        }
    };
    let transposed: Vec<String> = TEAPOT.lines().map(transpose).collect();
    let recipe = "patch teapot.patch 6";
    let model = try_build(recipe, transposed.join("\n")).unwrap().0.mesh;
    let found = ModelCheck::of_mesh(&model, Some(&build(recipe)));
    assert_eq!(kinds(&found), [Transposed]);
}

/// As a student writes it: angles summed in single precision, whole cells at the poles, and four decimals.
#[test]
fn rounding_and_hairline_cracks_are_no_mistakes() {
    let (slices, stacks) = (37, 23);
    let vertex = |i: usize, j: usize| {
        let a = (0..i).fold(0.0, |a, _| a + TAU / slices as f32);
        let b = (0..j).fold(-PI / 2.0, |b, _| b + PI / stacks as f32);
        let normal = (vec3(b.cos() * a.sin(), b.sin(), b.cos() * a.cos()) * 1e4).round() / 1e4;
        Vertex::new(normal, normal, vec2(a / TAU, b / PI + 0.5))
    };
    let cell = |(i, j)| {
        [
            [(i, j), (i + 1, j), (i + 1, j + 1)],
            [(i, j), (i + 1, j + 1), (i, j + 1)],
        ]
    };
    let cells = (0..slices).flat_map(|i| (0..stacks).map(move |j| (i, j)));
    let model = cells
        .flat_map(cell)
        .map(|corners| corners.map(|(i, j)| vertex(i, j)));
    let found = check(&model.collect(), Some(&build("sphere 1 37 23")));
    assert_eq!(found.findings, []);
    assert_eq!(found.notes[0].triangles.len(), 2 * slices);
}

#[test]
fn any_numbers_are_checked_without_a_panic() {
    let awkward = [0.0, 1.0, -1.0, 1e-30, 3e38, -3e38, f32::NAN, f32::INFINITY];
    let right = build("cone 1 2 4 2");
    for seed in 0..300 {
        let random = &mut Random::new(seed, 2);
        let mut model = triangles(&right);
        model.truncate(between(random, 1, 16) as usize);
        for _ in 0..between(random, 1, 40) {
            let corners = model.as_flattened_mut();
            let vertex = &mut corners[random.bits() as usize % corners.len()];
            let vector = [&mut vertex.position, &mut vertex.normal]
                .into_iter()
                .nth(between(random, 0, 1) as usize);
            vector.unwrap()[between(random, 0, 2) as usize] =
                awkward[between(random, 0, 7) as usize];
        }
        let is_finite = model
            .as_flattened()
            .iter()
            .all(|vertex| vertex.position.is_finite());
        assert_eq!(
            kinds(&check(&model, Some(&right))).contains(&NotANumber),
            !is_finite
        );

        let corners = model.as_flattened();
        let spoiled = Mesh::from_corners(corners.len(), |corner| corners[corner]);
        assert_eq!(ModelCheck::of_mesh(&right, Some(&spoiled)).triangles, 16);
    }
}

/// Each layout is a function from the corners to the lines of a file.
#[test]
fn a_finding_names_its_first_line_in_any_layout() {
    type Writer = fn(&[Vertex]) -> Vec<String>;
    fn words(numbers: &[f32]) -> String {
        numbers
            .iter()
            .map(f32::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    }
    fn fields(vertex: &Vertex) -> [String; 3] {
        [
            words(vertex.position.as_ref()),
            words(vertex.normal.as_ref()),
            words(vertex.uv.as_ref()),
        ]
    }
    fn block(corners: &[Vertex], title: &str, field: usize) -> Vec<String> {
        let lines = corners.iter().map(|vertex| fields(vertex)[field].clone());
        [title.to_owned()].into_iter().chain(lines).collect()
    }
    let writers: [Writer; 8] = [
        |all| {
            let row = |triangle: &[Vertex], field: usize| {
                triangle
                    .iter()
                    .map(|vertex| fields(vertex)[field].clone())
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            let rows = |triangle| {
                [("n", 1), ("p", 0), ("uv", 2)]
                    .map(|(tag, field)| format!("{tag}: {}", row(triangle, field)))
            };
            all.chunks(3).flat_map(rows).collect()
        },
        |all| {
            [
                block(all, &all.len().to_string(), 0),
                block(all, "", 1),
                block(all, "", 2),
            ]
            .concat()
        },
        |all| {
            [
                block(all, "positions", 0),
                block(all, "normals", 1),
                block(all, "uvs", 2),
            ]
            .concat()
        },
        |all| all.iter().map(|vertex| fields(vertex).join(" ")).collect(),
        |all| all.iter().map(|vertex| fields(vertex).join("/")).collect(),
        |all| {
            all.iter()
                .map(|vertex| fields(vertex).join(" ").replace(' ', " / "))
                .collect()
        },
        |all| all.iter().flat_map(fields).collect(),
        |all| {
            all.iter()
                .flat_map(|vertex| ["p", "n", "t"].into_iter().zip(fields(vertex)))
                .map(|(tag, text)| format!("{tag} {text}"))
                .collect()
        },
    ];

    let mut model = triangles(&build("torus 2 0.5 12 8"));
    model[70][1].normal *= 3.0;
    model[150][0].normal *= 3.0;
    let wrong = words(model[70][1].normal.as_ref());
    let file = tempfile::Builder::new().suffix(".3d").tempfile().unwrap();
    for (number, write) in writers.into_iter().enumerate() {
        let lines = write(model.as_flattened());
        std::fs::write(file.path(), lines.join(["\n", "\r\n"][number % 2])).unwrap();
        let found = ModelCheck::of_file(file.path(), None, None, &mut Vec::new()).unwrap();

        let wanted = lines
            .iter()
            .position(|line| line.replace(" / ", " ").contains(&wrong));
        assert_eq!(kinds(&found), [NormalsLength], "layout {number}");
        assert_eq!(
            found.findings[0].message,
            "normals are 3 long in 2 of 192 triangles"
        );
        assert_eq!(
            found.findings[0].place.as_ref().map(|place| place.line - 1),
            wanted,
            "layout {number}"
        );
    }
}

#[test]
fn positions_with_two_decimals_are_the_reference_s() {
    for recipe in ["sphere 1 20 20", "cone 0.5 1 16 7", "patch teapot.patch 10"] {
        let right = build(recipe);
        let mut model = triangles(&right);
        each_vertex(&mut model, |it| {
            it.position = (it.position * 100.0).round() / 100.0
        });
        assert_eq!(check(&model, Some(&right)).findings, [], "{recipe}");
    }
}

/// Checks a file that has a row for each corner of `recipe`, and counts the warnings.
fn check_rows(
    recipe: &str,
    row: fn(&Vertex) -> String,
    against: Option<&str>,
) -> (ModelCheck, usize) {
    let rows: Vec<String> = triangles(&build(recipe))
        .iter()
        .flatten()
        .map(row)
        .collect();
    let file = tempfile::Builder::new().suffix(".3d").tempfile().unwrap();
    std::fs::write(file.path(), rows.join("\n")).unwrap();
    let mut warnings = Vec::new();
    let found = ModelCheck::of_file(
        file.path(),
        None,
        against.map(build).as_ref(),
        &mut warnings,
    );
    (found.unwrap(), warnings.len())
}

#[test]
fn the_reference_tells_long_normals_from_normals_that_come_first() {
    let outcome = |against| {
        let row = |it: &Vertex| format!("{} {}", it.position, 3.0 * it.normal);
        let (found, warnings) = check_rows("sphere 1 9 7", row, against);
        (kinds(&found), warnings)
    };
    assert_eq!(outcome(Some("sphere 1 9 7")), (vec![NormalsLength], 1));
    assert_eq!(outcome(Some("sphere 3 9 7")), (vec![], 0));
    assert_eq!(outcome(None), (vec![], 1));
}

#[test]
fn a_slash_in_a_title_separates_nothing() {
    let text = "Made on 24/12/2024 in src/main\n0/0/0\n1/0/0 // x\n0/2/0\n";
    let model = orrery_geometry::formats::read("a.3d".as_ref(), text.into(), None, &mut Vec::new());
    assert_eq!(model.unwrap().mesh.area(), 1.0);
}

#[test]
fn a_date_or_a_school_year_is_not_split_into_numbers() {
    let rows = "0 0 0\n1 0 0\n0 2 0\n";
    for line in ["3/11/2025\n", "2025/2026\n", "2025/2026 CG\n"] {
        for text in [[line, rows].concat(), [rows, line].concat()] {
            let read = orrery_geometry::formats::read(
                "a.3d".as_ref(),
                text.clone().into(),
                None,
                &mut Vec::new(),
            );
            let mesh = read.unwrap().mesh;
            assert_eq!((mesh.triangle_count(), mesh.area()), (1, 1.0), "{text}");
        }
    }
}

#[test]
fn following_the_hint_about_axes_mends_the_model() {
    let permute = |model: &mut Triangles, words: &str| {
        let words: Vec<&str> = words.trim_matches(['(', ')']).split(", ").collect();
        let coordinate = |vector: Vec3, word: &str| {
            let sign = if word.starts_with('-') { -1.0 } else { 1.0 };
            sign * vector["xyz".find(word.trim_start_matches('-')).unwrap()]
        };
        let change =
            |vector| Vec3::from_array([0, 1, 2].map(|axis| coordinate(vector, words[axis])));
        each_vertex(model, |it| {
            *it = Vertex::new(change(it.position), change(it.normal), it.uv)
        });
    };
    for recipe in [
        "plane 3 2",
        "sphere 2 10 6",
        "cone 1 3 6 2",
        "patch teapot.patch 4",
    ] {
        for mistake in ["(x, z, -y)", "(x, -z, y)", "(x, z, y)", "(y, z, x)"] {
            let reference = build(recipe);
            let mut model = triangles(&reference);
            permute(&mut model, mistake);
            let found = check(&model, Some(&reference));
            assert_eq!(kinds(&found), [Axes], "{recipe}, {mistake}");
            permute(
                &mut model,
                found.findings[0].hint.rsplit("write ").next().unwrap(),
            );
            assert_eq!(
                check(&model, Some(&reference)).findings,
                [],
                "{recipe}, {mistake}"
            );
        }
    }
}

/// Two triangles for each of `columns` × `rows` cells.
fn grid(columns: usize, rows: usize, position: impl Fn(f32, f32) -> Vec3) -> Triangles {
    let vertex =
        |(i, j): (usize, usize)| Vertex::new(position(i as f32, j as f32), Vec3::ZERO, Vec2::ZERO);
    let cell = |(i, j)| {
        [
            [(i, j), (i + 1, j), (i + 1, j + 1)],
            [(i, j), (i + 1, j + 1), (i, j + 1)],
        ]
    };
    let cells = (0..columns).flat_map(|i| (0..rows).map(move |j| (i, j)));
    cells
        .flat_map(cell)
        .map(|corners| corners.map(vertex))
        .collect()
}

fn assert_one_finding(model: &Triangles, recipe: &str, kind: FindingKind, words: &str) {
    let found = check(model, Some(&build(recipe)));
    assert_eq!(kinds(&found), [kind], "{:?}", found.findings);
    let said = format!("{} {}", found.findings[0].message, found.findings[0].hint);
    assert!(said.contains(words), "{said}");
}

#[test]
fn wrong_angles_are_one_finding_about_the_shape() {
    for (turn, start, span) in [(360.0, -90.0, 180.0), (TAU, -PI / 2.0, TAU), (TAU, 0.0, PI)] {
        let model = grid(14, 10, |i, j| {
            let (a, b) = (turn * i / 14.0, start + span * j / 10.0);
            vec3(b.cos() * a.sin(), b.sin(), b.cos() * a.cos())
        });
        assert_one_finding(&model, "sphere 1 14 10", Shape, "radians");
    }
}

#[test]
fn wrong_cells_and_sides_are_one_finding_about_the_shape() {
    let overrun = grid(5, 5, |i, j| vec3(i - 2.0, 0.0, 2.0 - j));
    assert_one_finding(&overrun, "plane 4 4", Shape, "one step too far");

    let halved = triangles(&build("plane 4 5"))
        .into_iter()
        .step_by(2)
        .collect();
    assert_one_finding(&halved, "plane 4 4", Shape, "two triangles");

    let mut misplaced = triangles(&build("box 4 4"));
    each_vertex(&mut misplaced, |it| {
        if it.normal == Vec3::X {
            it.position.x *= -1.0;
        }
    });
    assert_one_finding(&misplaced, "box 4 4", Shape, "misplaced");
}

#[test]
fn a_far_vertex_is_one_finding_at_its_own_triangle() {
    let reference = build("sphere 2 16 9");
    for distance in [5e4, 1e7, 1e30] {
        let mut model = triangles(&reference);
        model[57][2].position.z = distance;
        for against in [None, Some(&reference)] {
            let found = check(&model, against);
            assert_eq!(kinds(&found), [FarVertex]);
            assert_eq!(found.findings[0].triangles, [57]);
        }
    }
}

#[test]
fn a_model_without_area_fails_and_thin_triangles_are_a_note() {
    let line = grid(4, 3, |i, j| Vec3::X * (i + 5.0 * j));
    assert_eq!(kinds(&check(&line, None)), [Degenerate]);

    let thin = ModelCheck::of_mesh(&build("cone 1 2 90000 1"), None);
    assert_eq!(thin.findings, []);
    assert!(thin.notes[0].message.contains("too thin"));
}

#[test]
fn a_column_of_zero_texture_coordinates_gets_a_note() {
    let notes = |row| check_rows("box 3 2", row, Some("box 3 2")).0.notes;
    let zeros = notes(|it| format!("{} {} 0 0", it.position, it.normal));
    assert!(zeros[0].hint.contains("integer division"));
    assert_eq!(notes(|it| format!("{} {}", it.position, it.normal)), []);
}

#[test]
fn hints_name_a_flat_side_by_its_direction() {
    let mut model = triangles(&build("box 4 4"));
    each_vertex(&mut model, |it| {
        if it.normal == Vec3::Y {
            it.normal = Vec3::Z;
        }
    });
    assert_one_finding(&model, "box 4 4", NormalsDirection, "faces (0, 1, 0)");
    model.retain(|triangle| triangle.iter().any(|it| it.position.y < 2.0));
    assert_one_finding(&model, "box 4 4", Holes, "faces (0, 1, 0)");
}

#[test]
fn tiny_lengths_are_not_spelt_out_and_skipped_triangles_are_counted() {
    let mut model = triangles(&build("box 2 1"));
    model[0][0].normal *= 1e-15;
    model[1][0].normal *= 4.0;
    model.push(model[5]);
    let found = check(&model, None);
    assert!(
        found.findings[0]
            .message
            .contains("nearly 0 to 4 long in 2 of 12")
    );
    assert_eq!((found.triangles, found.skipped), (13, 1));
}
