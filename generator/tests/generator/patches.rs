use glam::{Vec2, Vec3};
use orrery_geometry::input::Encoding;

use crate::{faces_outwards, near, survives_damage, try_build};

/// The saddle z = xy over the unit square, which a bicubic patch holds exactly.
fn saddle() -> String {
    let points = (0..16)
        .map(|k| (f64::from(k % 4) / 3.0, f64::from(k / 4) / 3.0))
        .map(|(x, y)| format!("{x:.7}, {y:.7}, {:.7}\n", x * y));
    format!(
        "1\n{}\n16\n{}",
        (0..16)
            .map(|index| index.to_string())
            .collect::<Vec<_>>()
            .join(", "),
        points.collect::<String>()
    )
}

#[test]
fn a_patch_is_its_surface() {
    let mesh = try_build("patch a.patch 5", saddle()).unwrap().0.mesh;
    assert!(mesh.triangle_count() == 50 && faces_outwards(&mesh));
    for vertex in mesh.vertices {
        let [x, y, z] = vertex.position.to_array();
        assert!(
            (z - x * y).abs() < 1e-6
                && vertex
                    .normal
                    .abs_diff_eq(Vec3::new(-y, -x, 1.0).normalize(), 1e-5)
        );
        assert!(vertex.uv.abs_diff_eq(Vec2::new(1.0 - x, 1.0 - y), 1e-6));
    }
}

#[test]
fn a_collapsed_edge_takes_the_normal_from_inside() {
    let fan = (0..16)
        .map(|k| format!("{} {} 0\n", (k % 4) * (k / 4), k / 4))
        .collect::<String>();
    let mesh = try_build(
        "patch a.patch 4",
        format!("1\n0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15\n16\n{fan}"),
    )
    .unwrap()
    .0
    .mesh;
    assert!(
        mesh.vertices.iter().all(|vertex| vertex.normal == Vec3::Z)
            && near(mesh.area(), 13.5, 1e-6)
    );
}

#[test]
fn spellings_of_the_file_and_of_the_recipe_give_one_mesh() {
    let text = saddle();
    let clean = try_build("patch a.patch 2", saddle()).unwrap().0.mesh;
    let spellings = [
        text.replace(", ", ","),
        text.replace('\n', ", // é\r\n\r\n  "),
        text.replace('\n', "\r"),
        format!("\u{feff}{}", text.trim_end()),
    ];
    for bytes in spellings
        .map(String::into_bytes)
        .into_iter()
        .chain([Encoding::Utf16Be.encode(&format!("\u{feff}{text}"))])
    {
        let (model, warnings) = try_build("BEZIER 2 a.patch", bytes).unwrap();
        assert!(model.mesh == clean && warnings.is_empty());
    }
}

#[test]
fn wrong_counts_are_warnings_and_wrong_indices_errors() {
    let warnings = try_build(
        "patch a.patch 1",
        saddle()
            .replacen("1\n", "3\n", 1)
            .replace("\n16\n", ", 7\n15\n"),
    )
    .unwrap()
    .1;
    assert_eq!(
        warnings
            .iter()
            .map(|warning| warning.place.as_ref().unwrap().line)
            .collect::<Vec<_>>(),
        [2, 1, 3]
    );
    let error = try_build("patch a.patch 1", saddle().replace("14, 15", "14, 99")).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("a.patch:2:51: error: index 99 is out of range"),
        "{error}"
    );
    survives_damage("patch a.patch 2", &saddle());
}
