//! Damaged files end in a sound model or an error, never a panic.

use orrery_geometry::formats::Format;
use proptest::prelude::*;

use crate::layouts::texts;
use crate::samples::{OCTAHEDRON, encode, obj, plane, torus, try_read};

fn files() -> Vec<Vec<u8>> {
    let written = [Format::Obj, Format::Glb, Format::Stl, Format::Ply]
        .map(|format| encode(format, &obj(OCTAHEDRON)));
    texts(&plane(1))
        .into_iter()
        .map(|entry| entry.1.into_bytes())
        .chain(written)
        .collect()
}

fn is_sound_or_refused(bytes: &[u8]) -> bool {
    match try_read("a.3d", bytes) {
        Ok((model, _)) => {
            model
                .mesh
                .vertices
                .iter()
                .all(|vertex| vertex.position.is_finite() && vertex.normal.length() > 0.0)
                && model.mesh.area().is_finite()
        }
        Err(error) => error.to_string().starts_with("a.3d:"),
    }
}

#[test]
fn every_truncation_is_survived() {
    for bytes in files() {
        assert!((0..bytes.len()).all(|end| is_sound_or_refused(&bytes[..end])));
    }
}

#[test]
fn our_own_layout_cut_off_is_noticed_unless_a_whole_block_ends_there() {
    let text = String::from_utf8(encode(Format::ThreeD, &torus(4, 3))).unwrap();
    let lines: Vec<&str> = text.lines().filter(|line| !line.is_empty()).collect();
    for end in 0..lines.len() {
        let silent = try_read("a.3d", lines[..end].join("\n"))
            .is_ok_and(|(_, warnings)| warnings.is_empty());
        assert_eq!(silent, [73, 145].contains(&end), "{end} lines");
    }
}

#[test]
fn mistakes_are_placed() {
    for (text, start) in [
        (
            "3\n0 0 0\n1 oops 0\n0 1 0\n",
            "a.3d:3:3: error: expected a number, found \"oops\"",
        ),
        (
            "4000000000\n0 0 0\n1 0 0\n0 1 0\n",
            "a.3d:4:5: error: the count 4000000000 does not fit the 3 rows",
        ),
        (
            "3 1\n0 0 0\n1 0 0\n0 1 0\n0 1 47\n",
            "a.3d:5:5: error: index 47 is out of range",
        ),
        (
            "v 0 0 0\nv 1 0 0\nf 1 2 9\n",
            "a.3d:3:7: error: index 9 is out of range",
        ),
        ("", "a.3d: error: the model holds no triangles"),
    ] {
        let message = try_read("a.3d", text).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
    let (model, warnings) =
        try_read("a.3d", "0 0 0\n1 0 0\n0 1 0\nnan 0 0\n1 0 0\n0 1 0\n").unwrap();
    assert!(model.mesh.triangle_count() == 1 && warnings[0].message.contains("NaN"));
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    #[test]
    fn mutations_are_survived(changes in proptest::collection::vec((any::<usize>(), prop_oneof![any::<u8>(), proptest::sample::select(&b"0123456789-. \n"[..])]), 1..5)) {
        for mut bytes in files() {
            let length = bytes.len();
            changes.iter().for_each(|&(at, byte)| bytes[at % length] = byte);
            prop_assert!(is_sound_or_refused(&bytes));
        }
    }
}
