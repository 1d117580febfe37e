//! The finer points of NRRD and TIFF, on a solid whose place and size are known.

use std::io::{Cursor, Write};
use std::path::Path;

use flate2::write::GzEncoder;
use glam::Vec3;
use orrery_generator::{Disk, Recipe};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;
use tiff::encoder::{TiffEncoder, TiffKind, colortype::Gray8};
use tiff::tags::Tag;

use crate::implicit::nrrd;
use crate::{faces_outwards, near, survives_damage, try_build};

const SHAPE: &str = "type: uchar\nsizes: 5 5 4";
pub const SLICE: usize = 25;
/// Where the bright voxel lies from the volume's centre.
const PLACE: Vec3 = Vec3::new(1.0, -1.0, 0.5);

/// One voxel, (3, 1, 2), is 100. At 50 it is an octahedron one voxel wide.
pub fn values() -> Vec<u8> {
    let mut values = vec![0; 4 * SLICE];
    values[2 * SLICE + 5 + 3] = 100;
    values
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn attached(fields: &str, data: &[u8]) -> Result<(Mesh, Vec<Diagnostic>), Diagnostic> {
    let built = try_build(
        "volume a.nrrd 50",
        nrrd(&format!("{SHAPE}\n{fields}"), data),
    );
    built.map(|(model, warnings)| (model.mesh, warnings))
}

fn from_disk(path: &Path) -> Result<Mesh, Diagnostic> {
    Ok(Recipe::volume(path, 50.0, None)?
        .build(&Disk, &mut Vec::new())?
        .mesh)
}

#[track_caller]
pub fn assert_voxel(mesh: &Mesh, steps: [f32; 3]) {
    let steps = Vec3::from(steps);
    let bounds = mesh.bounds();
    assert!(
        bounds.centre().abs_diff_eq(PLACE * steps, 1e-5),
        "{bounds:?}"
    );
    assert!(near(
        mesh.volume(),
        f64::from(steps.element_product().abs()) / 6.0,
        1e-5
    ));
}

#[test]
fn voxels_lie_as_the_header_says_in_a_right_handed_space() {
    let directions = "space directions: (2,0,0) (0,3,0) (0,0,1)";
    let extent = "axis mins: -4 0 10\naxis maxs: 6 20 7";
    for (fields, steps) in [
        (format!("space: LPS\n{directions}"), [2.0, 3.0, 1.0]),
        (format!("space: LAS\n{directions}"), [2.0, -3.0, 1.0]),
        (
            format!("space: 3D-left-handed\n{directions}"),
            [2.0, -3.0, 1.0],
        ),
        (extent.into(), [2.0, 4.0, -0.75]),
        (
            format!("{extent}\ncenters: cell node node"),
            [2.0, 5.0, -1.0],
        ),
        (format!("{extent}\nspacings: 7 NaN 1"), [7.0, 4.0, 1.0]),
    ] {
        let (mesh, warnings) = attached(&format!("encoding: raw\n{fields}"), &values()).unwrap();
        assert_voxel(&mesh, steps);
        assert!(warnings.is_empty());
    }
    let fields = "type: uchar\nsizes: 3 5 4\nencoding: raw\nkinds: RGB-color space space";
    let colours = try_build("volume a.nrrd 50", nrrd(fields, &values()[..60]));
    assert!(colours.unwrap_err().message.contains("RGB-color"));
}

#[test]
fn bytes_before_and_after_the_samples_are_passed_over() {
    let prefixed = [vec![99; 37], values()].concat();
    let suffixed = [values(), vec![99; 37]].concat();
    let surrounded = [vec![99; 11], suffixed.clone()].concat();
    let members = [gzip(&values()[..30]), gzip(&values()[30..]), vec![0; 9]].concat();
    let after_a_line = [b"title\n".to_vec(), gzip(&prefixed)].concat();
    for (fields, data, warns) in [
        ("encoding: raw\nbyte skip: -1", prefixed.clone(), false),
        ("encoding: gzip\nbyte skip: -1", gzip(&prefixed), false),
        (
            "encoding: gzip\nline skip: 1\nbyte skip: 37",
            after_a_line,
            false,
        ),
        ("encoding: raw\nbyte skip: -38", surrounded.clone(), false),
        ("encoding: gzip\nbyte skip: -38", gzip(&surrounded), false),
        ("encoding: raw\nbyte skip: -38", values(), true),
        ("encoding: gzip", members, false),
        ("encoding: gzip", gzip(&suffixed), true),
        ("encoding: raw", suffixed, true),
    ] {
        let (mesh, warnings) = attached(fields, &data).unwrap();
        assert_voxel(&mesh, [1.0; 3]);
        assert_eq!(warnings.len(), usize::from(warns), "{fields}");
    }
}

#[test]
fn a_header_may_list_or_number_its_data_files() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    for (slice, number) in values().chunks(SLICE).zip(["012", "010", "008", "006"]) {
        write(&format!("s{number}.raw"), &[b"xy", slice].concat());
    }
    for (slab, name) in values().chunks(2 * SLICE).zip(["low half", "high half"]) {
        write(name, &[b"xy", slab].concat());
    }
    let read = |files: &str| {
        let header =
            format!("NRRD0004\n{SHAPE}\nencoding: raw\nbyte skip: 2\ndata file: {files}\n");
        write("a.nhdr", header.as_bytes());
        from_disk(&folder.path().join("a.nhdr"))
    };

    for files in [
        "s%03d.raw 12 6 -2",
        "LIST\ns012.raw\ns010.raw\ns008.raw\ns006.raw",
        "LIST 3\nlow half\nhigh half",
    ] {
        assert_voxel(&read(files).unwrap(), [1.0; 3]);
    }
    for (files, words) in [
        ("s%03d.raw 12 8 -2", "3 data files"),
        ("s%03d.raw 12 6 0", "a step"),
        ("s%d.raw 12 6 -2", "s12.raw"),
        ("LIST 3", "0 data files"),
        ("SKIPLIST 3\n2 low half\n2 high half", "not supported"),
    ] {
        let error = read(files).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    survives_damage(
        "volume a.nhdr 50",
        "NRRD0004\ntype: uchar\nsizes: 2 2 2\nencoding: raw\naxis mins: 0 0 0\naxis maxs: 1 2 3\ndata file: s%02d 1 2 1 2\n",
    );
}

#[test]
fn unusable_fields_of_an_axis_leave_a_spacing_of_one() {
    for (fields, steps, warning_count) in [
        ("spacings: 2 3 4\naxis mins: low", [2.0, 3.0, 4.0], 0),
        (
            "space directions: (2,0,0) (0,nan,0) (0,0,3)",
            [2.0, 1.0, 3.0],
            1,
        ),
        ("kinds: space vector space", [1.0; 3], 1),
        ("axis mins: 1 2\naxis maxs: 3 4 5", [1.0; 3], 1),
        ("axis mins: 0 7 0\naxis maxs: 10 7 12", [2.0, 1.0, 3.0], 1),
    ] {
        let (mesh, warnings) = attached(&format!("encoding: raw\n{fields}"), &values()).unwrap();
        assert_voxel(&mesh, steps);
        assert_eq!(warnings.len(), warning_count, "{fields}");
    }
}

#[test]
fn data_of_a_wider_type_is_refused() {
    for ratio in [2, 4, 8] {
        let wide = values().repeat(ratio);
        for (fields, data) in [("encoding: gzip", gzip(&wide)), ("encoding: raw", wide)] {
            let message = attached(fields, &data).unwrap_err().message;
            assert!(message.contains(&format!("{ratio} times")), "{message}");
        }
    }
}

#[test]
fn a_long_list_of_files_is_read_in_linear_time() {
    const ROWS: usize = 200 * 200;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("r"), gzip(&[0, 100])).unwrap();
    let fields = "type: uchar\nsizes: 2 200 200\nencoding: gzip\ndata file: LIST 1";
    let header = folder.path().join("a.nhdr");
    std::fs::write(
        &header,
        format!("NRRD0004\n{fields}\n{}", "r\n".repeat(ROWS)),
    )
    .unwrap();

    let start = std::time::Instant::now();
    assert!(near(
        from_disk(&header).unwrap().area(),
        199.0 * 199.0,
        1e-3
    ));
    // Searching the list for the fields of each file would take minutes.
    assert!(start.elapsed().as_secs() < 30);
}

/// A page for each slice, and then a thumbnail.
fn write_pages<K: TiffKind>(path: &Path, slices: &[u8]) {
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::<_, K>::new_generic(&mut bytes).unwrap();
    for slice in slices.chunks(SLICE) {
        encoder.write_image::<Gray8>(5, 5, slice).unwrap();
    }
    let mut thumbnail = encoder.new_image::<Gray8>(1, 1).unwrap();
    thumbnail
        .encoder()
        .write_tag(Tag::NewSubfileType, 1u32)
        .unwrap();
    thumbnail.write_data(&[255]).unwrap();
    std::fs::write(path, bytes.into_inner()).unwrap();
}

#[test]
fn each_page_of_a_tiff_is_a_slice() {
    use tiff::encoder::{TiffKindBig, TiffKindStandard};
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::create_dir(path("parts")).unwrap();
    write_pages::<TiffKindStandard>(&path("whole.tif"), &values());
    write_pages::<TiffKindStandard>(&path("parts/9.tif"), &values()[..SLICE]);
    write_pages::<TiffKindBig>(&path("parts/10.tif"), &values()[SLICE..]);
    for name in ["whole.tif", "parts"] {
        assert_voxel(&from_disk(&path(name)).unwrap(), [1.0, -1.0, 1.0]);
    }
}

#[test]
fn a_solid_is_capped_at_the_edge_on_request() {
    // The lower two slices are bright, which makes a slab of 4 by 4 by 1.5.
    let slab = [[100; 2 * SLICE], [0; 2 * SLICE]].concat();
    let file = nrrd(&format!("{SHAPE}\nencoding: raw"), &slab);
    let build = |option: &str| try_build(&format!("volume a.nrrd 50 {option}"), &file).unwrap();

    let (open, notes) = build("");
    assert_eq!(open.mesh.topology().boundary_loops, 1);
    assert!(notes[0].to_string().contains("--edge closed"));
    assert!(build("--edge open").1.is_empty());

    let (closed, notes) = build("--edge closed");
    assert!(notes.is_empty() && faces_outwards(&closed.mesh));
    let topology = closed.mesh.topology();
    assert!(topology.closed && topology.genus == Some(0));
    assert!(near(closed.mesh.volume(), 24.0, 1e-3));

    let recipe = Recipe::closed_volume("a.nrrd", 50.0, None).unwrap();
    assert_eq!(recipe.to_string(), "volume a.nrrd 50 --edge closed");
}
