//! Reading STL, as text or binary.

use std::io::Cursor;
use std::path::Path;

use glam::Vec3;

use super::Model;
use crate::input::{Diagnostic, Source};
use crate::limits;
use crate::mesh::{Mesh, Vertex};

const TITLE_BYTES: usize = 80;
const HEADER_BYTES: usize = TITLE_BYTES + 4;
const TRIANGLE_BYTES: usize = 50;
const CUT_OFF: &str = "the file is cut off or damaged; download or export it again";

pub(super) fn read(path: &Path, bytes: Vec<u8>) -> Result<Model, Diagnostic> {
    // Many binary files start with `solid` too, but text has no zeros.
    let is_text = bytes
        .trim_ascii_start()
        .get(..5)
        .is_some_and(|word| word.eq_ignore_ascii_case(b"solid"))
        && !bytes.contains(&0);
    let corners = if is_text {
        read_text(&Source::decode(path, bytes))?
    } else {
        read_binary(bytes)?
    };

    // The file's normals are flat, and often wrong, so they are worked out afresh.
    let mesh = Mesh::from_corners(corners.len(), |index| Vertex::at(corners[index]));
    Ok(Model {
        layout: "stl",
        ..mesh.into()
    })
}

fn read_solid(bytes: &[u8], corners: &mut Vec<Vec3>) -> std::io::Result<()> {
    for triangle in stl_io::create_stl_reader(&mut Cursor::new(bytes))? {
        corners.extend(triangle?.vertices.map(|vertex| Vec3::from(vertex.0)));
    }
    Ok(())
}

fn read_binary(mut bytes: Vec<u8>) -> Result<Vec<Vec3>, Diagnostic> {
    let count = bytes
        .get(TITLE_BYTES..)
        .and_then(<[u8]>::first_chunk)
        .map_or(0, |&word| u32::from_le_bytes(word) as usize);
    if bytes.len() < HEADER_BYTES + count * TRIANGLE_BYTES {
        let message = format!(
            "the STL header claims {count} triangles, which do not fit the file's {} bytes",
            bytes.len()
        );
        return Err(Diagnostic::error(message).hint(CUT_OFF));
    }
    limits::check_triangles(count as f64)?;

    // The reader would take a title that starts with `solid` for text.
    bytes[..TITLE_BYTES].fill(0);
    let mut corners = Vec::with_capacity(3 * count);
    read_solid(&bytes, &mut corners)
        .map_err(|cause| Diagnostic::error(format!("cannot read the STL file: {cause}")))?;
    Ok(corners)
}

/// The reader takes one solid at a time, in lower case.
fn read_text(source: &Source) -> Result<Vec<Vec3>, Diagnostic> {
    const OPENING: &str = "solid s\n";
    let starts = |line: &str, word: &str| {
        line.trim_start()
            .get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    let refusal = |read: usize, cause: &dyn std::fmt::Display| {
        let facet = source
            .lines()
            .filter(|line| starts(line, "facet"))
            .take(read / 3 + 1)
            .last();
        source
            .error(
                facet.unwrap_or(&source.body()[..0]),
                format!("cannot read this facet: {cause}"),
            )
            .hint(CUT_OFF)
    };

    let mut corners = Vec::new();
    let mut solid = String::from(OPENING);
    for line in source
        .lines()
        .filter(|line| !line.trim().is_empty() && !starts(line, "solid"))
    {
        solid += &line.trim().to_ascii_lowercase();
        solid.push('\n');
        if starts(line, "endsolid") {
            read_solid(solid.as_bytes(), &mut corners)
                .map_err(|cause| refusal(corners.len(), &cause))?;
            solid.truncate(OPENING.len());
        }
    }
    if solid.len() > OPENING.len() {
        return Err(refusal(usize::MAX - 3, &"the file ends with no `endsolid`"));
    }
    Ok(corners)
}
