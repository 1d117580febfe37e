//! Writing OBJ. Each distinct position is written once, so that other tools see a connected surface.

use std::io::{self, Write};

use foldhash::HashMap;
use glam::Vec3;

use super::library::material_name;
use crate::formats::Model;
use crate::input::number::print_row;

/// `library` names the MTL that has the materials of the model's parts, if there is one.
pub(in crate::formats) fn write(
    model: &Model,
    library: Option<&str>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mesh = &model.mesh;
    let mut line = Vec::new();
    let vertices = || mesh.vertices.iter();
    let (positions, mut written) = if mesh.colours.is_empty() {
        distinct(
            "v ",
            vertices().map(|vertex| vertex.position.to_array()),
            out,
        )?
    } else {
        let coloured = vertices().zip(&mesh.colours);
        distinct(
            "v ",
            coloured.map(|(vertex, colour)| with_colour(vertex.position, colour.truncate())),
            out,
        )?
    };
    let (uvs, _) = distinct("vt ", vertices().map(|vertex| vertex.uv.to_array()), out)?;
    let (normals, _) = distinct(
        "vn ",
        vertices().map(|vertex| vertex.normal.to_array()),
        out,
    )?;

    let mut parts = library
        .iter()
        .flat_map(|_| model.parts.iter().enumerate())
        .peekable();
    if let Some(library) = library {
        writeln!(out, "mtllib {library}")?;
    }
    for face in 0..mesh.face_count() {
        while let Some((index, _)) = parts.next_if(|(_, part)| part.faces.start <= face) {
            writeln!(out, "usemtl {}", material_name(index))?;
        }
        line.clear();
        line.push(b'f');
        for &vertex in mesh.face(face) {
            for (separator, numbers) in b" //".iter().zip([&positions, &uvs, &normals]) {
                line.push(*separator);
                line.extend_from_slice(
                    itoa::Buffer::new()
                        .format(numbers[vertex as usize])
                        .as_bytes(),
                );
            }
        }
        line.push(b'\n');
        out.write_all(&line)?;
    }
    for points in &model.lines {
        line.clear();
        for point in points {
            line.extend_from_slice(b"v ");
            print_row(&mut line, &point.to_array());
        }
        line.push(b'l');
        (written..written + points.len()).try_for_each(|index| write!(line, " {}", index + 1))?;
        line.push(b'\n');
        written += points.len();
        out.write_all(&line)?;
    }
    for (point, number) in model.points.iter().zip(written + 1..) {
        line.clear();
        line.extend_from_slice(b"v ");
        print_row(&mut line, &with_colour(point.position, point.colour));
        writeln!(line, "p {number}")?;
        out.write_all(&line)?;
    }
    Ok(())
}

fn with_colour(position: Vec3, colour: Vec3) -> [f32; 6] {
    [
        position.x, position.y, position.z, colour.x, colour.y, colour.z,
    ]
}

/// Writes each distinct value of an attribute; gives each vertex's line number, and the number of lines.
fn distinct<const N: usize>(
    key: &str,
    rows: impl ExactSizeIterator<Item = [f32; N]>,
    out: &mut impl Write,
) -> io::Result<(Vec<u32>, usize)> {
    let mut seen = HashMap::default();
    let mut numbers = Vec::with_capacity(rows.len());
    let mut line = key.as_bytes().to_vec();
    for values in rows {
        let fresh = seen.len() as u32 + 1;
        let number = *seen
            .entry(values.map(|value| (value + 0.0).to_bits()))
            .or_insert(fresh);
        numbers.push(number);
        if number == fresh {
            line.truncate(key.len());
            print_row(&mut line, &values);
            out.write_all(&line)?;
        }
    }
    Ok((numbers, seen.len()))
}
