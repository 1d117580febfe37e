//! Isosurfaces and volumes, against the solids that they describe.

use std::f64::consts::PI;
use std::io::Write;

use flate2::write::GzEncoder;
use glam::Vec3;
use orrery_generator::{Disk, Recipe};
use orrery_geometry::random::Random;

use crate::{build, faces_outwards, near, survives_damage, try_build};

const SPHERE_VOLUME: f64 = 4.0 / 3.0 * PI;

#[test]
fn implicit_solids_have_their_volume_and_genus() {
    for (formula, volume, genus) in [
        ("x^2 + y^2 + z^2 - 1", SPHERE_VOLUME, 0),
        (
            "-1 + pow(sqrt(x*x + z*z) - 1, 2) / 0.16 + y^2 / 0.16",
            2.0 * PI * PI * 0.16,
            1,
        ),
        (
            "max(abs(x), max(abs(y), abs(z))) - 0.98",
            1.96f64.powi(3),
            0,
        ),
        // The octahedron's corners are points of the grid, where the formula is exactly 0.
        ("abs(x) + abs(y) + abs(z) - 1.5", 4.5, 0),
    ] {
        let mesh = build(&format!("isosurface {formula} 4 80"));
        let topology = mesh.topology();
        assert!(
            near(mesh.volume(), volume, 0.01),
            "{formula}: {}",
            mesh.volume()
        );
        assert!(
            topology.closed && topology.genus == Some(genus),
            "{formula}: {topology:?}"
        );
    }
}

#[test]
fn the_error_falls_with_the_square_of_the_cell_and_normals_are_exact() {
    let sphere = |cells| {
        Recipe::isosurface("sqrt(x^2 + y^2 + z^2) - 1", 2.7, cells)
            .unwrap()
            .build(&Disk, &mut Vec::new())
            .unwrap()
            .mesh
    };
    let errors = [20, 40, 80].map(|cells| SPHERE_VOLUME - sphere(cells).volume());
    assert!(
        errors
            .windows(2)
            .all(|pair| near(pair[0] / pair[1], 4.0, 0.1)),
        "{errors:?}"
    );

    let mesh = sphere(40);
    assert!(faces_outwards(&mesh));
    assert!(
        mesh.vertices
            .iter()
            .all(|vertex| vertex.normal.abs_diff_eq(vertex.position.normalize(), 1e-4))
    );
}

#[test]
fn waves_are_where_the_true_sine_and_cosine_put_them() {
    let mesh = build("isosurface y-sin(x+100)-cos(-z) 16 96");
    for vertex in mesh.vertices {
        let [x, y, z] = vertex.position.to_array();
        let normal = Vec3::new(-(x + 100.0).cos(), 1.0, z.sin()).normalize();
        assert!(
            (y - (x + 100.0).sin() - z.cos()).abs() < 0.005
                && vertex.normal.abs_diff_eq(normal, 1e-3)
        );
    }
}

#[test]
fn a_smooth_minimum_joins_blobs_and_noise_roughens_them() {
    let pieces = |join: &str, reach: &str| {
        let sphere = |x: f32| format!("sqrt((x - {x})^2 + y^2 + z^2) - 0.5");
        build(&format!(
            "isosurface {join}({}, {}{reach}) 3 40",
            sphere(0.55),
            sphere(-0.55)
        ))
        .topology()
        .components
    };
    assert_eq!((pieces("min", ""), pieces("smin", ", 0.5")), (2, 1));

    let rough = build("isosurface sqrt(x^2+y^2+z^2)-1+0.1*noise(3*x,3*y,3*z) 3 40");
    assert!(rough.area() > 4.2 * PI && near(rough.volume(), SPHERE_VOLUME, 0.05));
}

#[test]
fn a_wrong_formula_says_what_is_wrong() {
    for (recipe, words) in [
        ("isosurface xy-1 2 8", "unknown name \"xy\""),
        ("isosurface x^2+1 2 8", "does not change sign"),
        ("isosurface (x 2 8", "goes wrong"),
        ("isosurface x 2 5000", "1 to 1024"),
    ] {
        let message = try_build(recipe, "").unwrap_err().message;
        assert!(message.contains(words), "{message}");
    }
}

/// From 120 in the middle of 24 voxels a side, falling by 10 a voxel.
fn cone_of_values() -> impl Iterator<Item = f32> {
    (0..24 * 24 * 24).map(|index| {
        let place = Vec3::new(
            (index % 24) as f32,
            (index / 24 % 24) as f32,
            (index / 576) as f32,
        );
        (120.0 - 10.0 * place.distance(Vec3::splat(11.5))).max(0.0)
    })
}

pub fn nrrd(fields: &str, data: &[u8]) -> Vec<u8> {
    [
        format!("NRRD0004\n# a comment\ndimension: 3\n{fields}\n\n").as_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn every_kind_of_nrrd_gives_the_same_ball() {
    let bytes: Vec<u8> = cone_of_values().map(|value| value.round() as u8).collect();
    let shorts: Vec<u8> = bytes
        .iter()
        .flat_map(|&value| i16::from(value).to_be_bytes())
        .collect();
    let mut floats = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    floats
        .write_all(
            &cone_of_values()
                .flat_map(f32::to_le_bytes)
                .collect::<Vec<u8>>(),
        )
        .unwrap();

    for (fields, data, stretch) in [
        ("type: uchar\nencoding: raw", bytes.clone(), [1.0, 1.0, 1.0]),
        (
            "type: short\nendian: big\nencoding: raw\nspacings: 0.5 1 3",
            shorts,
            [0.5, 1.0, 3.0],
        ),
        (
            "type: float\nendian: little\nencoding: gzip",
            floats.finish().unwrap(),
            [1.0, 1.0, 1.0],
        ),
        (
            "type: uint8\nencoding: raw\nspace directions: (0,2,0) (1,0,0) (0,0,1)",
            bytes,
            [1.0, 2.0, 1.0],
        ),
    ] {
        let file = nrrd(&format!("sizes: 24 24 24\n{fields}"), &data);
        let mesh = try_build("volume a.nrrd 30", file).unwrap().0.mesh;
        let radii = Vec3::from(stretch) * 9.0;
        assert!(
            near(
                mesh.volume(),
                SPHERE_VOLUME * f64::from(radii.element_product()),
                0.02
            ),
            "{fields}"
        );
        assert!(
            (mesh.bounds().max / radii).abs_diff_eq(Vec3::ONE, 0.01) && mesh.topology().closed,
            "{fields}"
        );
    }
}

#[test]
fn any_values_inside_an_empty_border_give_a_closed_surface() {
    // Wider than a word of signs and deeper than a slab, with every case of a cube many times over.
    let mut random = Random::new(1, 1);
    let size = [67, 7, 36];
    let values: Vec<u8> = (0..size.iter().product())
        .map(|index: usize| {
            let place = [
                index % size[0],
                index / size[0] % size[1],
                index / size[0] / size[1],
            ];
            let is_inner = (0..3).all(|axis| (1..size[axis] - 1).contains(&place[axis]));
            if is_inner { random.bits() as u8 % 5 } else { 0 }
        })
        .collect();
    let mesh = try_build(
        "volume a.nrrd 2",
        nrrd("sizes: 67 7 36\ntype: uchar\nencoding: raw", &values),
    )
    .unwrap()
    .0
    .mesh;
    let topology = mesh.topology();
    assert!(
        topology.closed && topology.genus.is_some() && mesh.volume() > 0.0,
        "{topology:?}"
    );
    assert_eq!(topology.vertices, mesh.vertices.len());
}

#[test]
fn slices_are_taken_in_counting_order() {
    let folder = tempfile::tempdir().unwrap();
    let values: Vec<u8> = cone_of_values().map(|value| value.round() as u8).collect();
    for (index, slice) in values.chunks(576).enumerate() {
        let png = image::GrayImage::from_raw(24, 24, slice.into()).unwrap();
        png.save(folder.path().join(format!("slice{index}.png")))
            .unwrap();
    }
    let recipe = Recipe::volume(folder.path(), 30.0, Some(2.0)).unwrap();
    assert_eq!(recipe.to_string().parse::<Recipe>().unwrap(), recipe);
    let mesh = recipe.build(&Disk, &mut Vec::new()).unwrap().mesh;
    assert!(
        near(mesh.volume(), 2.0 * SPHERE_VOLUME * 729.0, 0.02) && mesh.topology().components == 1
    );

    image::GrayImage::new(3, 3)
        .save(folder.path().join("slice5.png"))
        .unwrap();
    assert!(
        recipe
            .build(&Disk, &mut Vec::new())
            .unwrap_err()
            .to_string()
            .contains("slice5.png")
    );
}

#[test]
fn a_header_may_name_its_data_and_come_from_notepad() {
    let folder = tempfile::tempdir().unwrap();
    let header = "\u{feff}NRRD0004\r\ntype: uchar\r\nsizes: 3 3 3\r\nencoding: raw\r\ndata file: one voxel.raw\r\n";
    let values: Vec<u8> = (0..27)
        .map(|index| if index == 13 { 100 } else { 0 })
        .collect();
    std::fs::write(folder.path().join("a.nhdr"), header).unwrap();
    std::fs::write(folder.path().join("one voxel.raw"), values).unwrap();

    let recipe = Recipe::volume(folder.path().join("a.nhdr"), 50.0, None).unwrap();
    // An octahedron of radius one half.
    assert!(near(
        recipe.build(&Disk, &mut Vec::new()).unwrap().mesh.volume(),
        1.0 / 6.0,
        1e-6
    ));
}

#[test]
fn a_damaged_nrrd_is_an_error_at_its_line() {
    let text = "NRRD0004\ntype: short\nendian: big\nsizes: 2 2 2\nspacings: 1 2 1\nbyte skip: 0\nencoding: raw\n\n0011223344556677";
    survives_damage("volume a.nrrd 13000", text);
    let error = try_build("volume a.nrrd 13000", &text[..text.len() - 1]).unwrap_err();
    assert!(error.message.contains("only 15") && error.place.unwrap().line == 4);
}
