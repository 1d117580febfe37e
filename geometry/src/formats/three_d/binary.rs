//! The binary layout: the number of position floats, the positions, optional normals and texture
//! coordinates, the number of indices, and the indices; all little-endian and four bytes wide.

use super::soup::Soup;
use crate::input::Diagnostic;
use crate::mesh::{Faces, Mesh};

pub(super) fn read(bytes: &[u8]) -> Result<Mesh, Diagnostic> {
    let (words, spare) = bytes.as_chunks::<4>();
    let whole = |index: usize| {
        words
            .get(index)
            .map(|&word| u32::from_le_bytes(word) as usize)
    };
    let count = whole(0).unwrap_or(0) / 3;
    let adds_up = |&(normals, uvs): &(usize, usize)| {
        let at = 1 + count * (3 + normals + uvs);
        whole(0) == Some(3 * count)
            && spare.is_empty()
            && whole(at).is_some_and(|n| n % 3 == 0 && at + 1 + n == words.len() && n > 0)
    };
    let (normals, uvs) = [(3, 2), (3, 0), (0, 2), (0, 0)]
        .into_iter()
        .find(adds_up)
        .ok_or_else(|| {
            Diagnostic::error(format!(
                "the binary header claims {count} vertices, which does not fit the file's {} bytes",
                bytes.len()
            ))
            .hint("the file is cut off, or it is no .3d, OBJ or .glb model")
        })?;
    let mut rest = words[1..].iter().copied();
    let lists = [3, normals, uvs].map(|width| {
        rest.by_ref()
            .take(count * width)
            .map(f32::from_le_bytes)
            .collect()
    });
    let corners: Vec<u32> = rest.skip(1).map(u32::from_le_bytes).collect();
    if let Some(index) = corners.iter().find(|&&index| index as usize >= count) {
        return Err(Diagnostic::error(format!(
            "index {index} is out of range: there are {count} vertices"
        )));
    }
    let soup = Soup::of_lists(&lists);
    Ok(Mesh::new(
        (0..count).map(|index| soup.vertex(index)).collect(),
        corners,
        Faces::TRIANGLES,
    ))
}
