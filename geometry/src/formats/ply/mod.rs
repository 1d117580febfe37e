//! Reading PLY, as text or binary.

mod header;
mod records;
mod values;

use std::path::{Path, PathBuf};

use glam::{Vec2, Vec4};
use header::{Format, Header};
use records::{FEWEST_CORNERS, Record, Records};
use values::{Binary, Text};

use super::{CUT_OFF, Material, Model, Part, Point, TextureSource};
use crate::input::{Diagnostic, Source};
use crate::mesh::{Mesh, Vertex};

pub(super) fn is_ply(bytes: &[u8]) -> bool {
    let start = bytes.trim_ascii_start().get(..3);
    start.is_some_and(|word| word.eq_ignore_ascii_case(b"ply"))
}

pub(super) fn read(
    path: &Path,
    bytes: Vec<u8>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    let endless = || Diagnostic::error("the PLY header has no `end_header`").hint(CUT_OFF);
    let length = header::length(&bytes).ok_or_else(endless)?;
    let header = Header::parse(&Source::decode(path, &bytes[..length]))?;
    check_counts(&header, bytes.len())?;

    let Records {
        vertices,
        mut faces,
    } = if header.format == Format::Text {
        read_text(&header, &Source::decode(path, bytes), warnings)?
    } else {
        let mut values = Binary {
            rest: &bytes[length..],
            is_big_endian: header.format == Format::BigEndian,
        };
        Records::read(&header, &mut values)?
    };

    let mut model = Model {
        layout: "ply",
        is_two_sided: true,
        ..Model::default()
    };
    if faces.is_empty() {
        let point = |record: &Record| Point {
            position: record.vertex.position,
            colour: record.colour.unwrap_or(Vec4::ONE).truncate(),
        };
        model.points = vertices.iter().map(point).collect();
        return Ok(model);
    }

    faces.retain(|face| face.corners.len() >= FEWEST_CORNERS);
    if !header.textures.is_empty() {
        faces.sort_by_key(|face| face.texture);
        model.parts = textured_parts(path, &header.textures, &faces, warnings);
    }
    model.mesh = assemble(&vertices, &faces);
    model.mesh.turn_normals_to_front();
    Ok(model)
}

/// Refuses more records than the file has bytes, which bounds the memory that a header can ask for.
fn check_counts(header: &Header, bytes: usize) -> Result<(), Diagnostic> {
    let mut total = 0usize;
    for element in &header.elements {
        total = total.saturating_add(element.count);
        if total > bytes {
            let (count, name) = (element.count, &element.name);
            let message = format!("the PLY header claims {count} of `{name}` in {bytes} bytes");
            return Err(Diagnostic::error(message).hint(CUT_OFF));
        }
    }
    Ok(())
}

fn read_text(
    header: &Header,
    source: &Source,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Records, Diagnostic> {
    let attempt = |is_record_per_line: bool| {
        let is_remark = |line: &str| {
            ["comment", "#", "\0"]
                .iter()
                .any(|start| line.starts_with(start))
        };
        let body = source
            .lines()
            .skip_while(|line| !header::is_last_line(line.as_bytes()));
        let lines = body.skip(1).filter(|line| !is_remark(line));
        let mut values = Text::new(source, lines, is_record_per_line);
        Records::read(header, &mut values).map(|records| (records, values.first_unused()))
    };

    // Nearly all programs write a record to a line, which lets a slip be placed. The format does not
    // require it, so lines are ignored if the values then fit the header exactly.
    let by_lines = match attempt(true) {
        Ok((records, None)) => return Ok(records),
        mismatched => mismatched,
    };
    if let Ok((records, None)) = attempt(false) {
        let mut warning = Diagnostic::warning(
            "this line does not match the header, so the values were read without regard to lines",
        );
        warning.place = match by_lines {
            Ok((_, unused)) => unused.map(|word| source.place_of(word).into()),
            Err(error) => error.place,
        };
        warnings
            .push(warning.hint("if the model looks scrambled, look for a missing or extra value"));
        return Ok(records);
    }
    let (records, unused) = by_lines?;
    warnings.extend(unused.map(|word| {
        let warning = source.warning(word, "left out values that the header does not declare");
        warning.hint("check the header's counts and properties")
    }));
    Ok(records)
}

/// A part for each run of `faces` with one texture.
fn textured_parts(
    path: &Path,
    names: &[String],
    faces: &[Record],
    warnings: &mut Vec<Diagnostic>,
) -> Vec<Part> {
    let mut parts: Vec<Part> = Vec::new();
    for run in faces.chunk_by(|a, b| a.texture == b.texture) {
        let name = usize::try_from(run[0].texture)
            .ok()
            .and_then(|number| names.get(number));
        let first = parts.last().map_or(0, |part| part.faces.end);
        parts.push(Part {
            faces: first..first + run.len(),
            material: Material {
                texture: name.map(|name| TextureSource::File(texture_path(path, name))),
                is_two_sided: true,
                ..Material::default()
            },
        });
    }

    let count = names.len();
    let highest = faces.last().map_or(0, |face| face.texture);
    if i64::from(highest) >= count as i64 {
        let message = format!("faces name texture {highest}, and the header lists only {count}");
        warnings.push(
            Diagnostic::warning(message)
                .hint("`texnumber` counts the `TextureFile` comments from 0"),
        );
    }
    parts
}

/// A name often has the folders of its author's computer. The image is then looked for beside the model.
fn texture_path(model: &Path, name: &str) -> PathBuf {
    let name = name.replace('\\', "/");
    let as_written = model.with_file_name(&name);
    if Path::new(&name).is_relative() && as_written.is_file() {
        return as_written;
    }
    model.with_file_name(name.rsplit('/').next().unwrap_or_default())
}

fn assemble(vertices: &[Record], faces: &[Record]) -> Mesh {
    let mut mesh = Mesh {
        vertices: vertices.iter().map(|record| record.vertex).collect(),
        ..Mesh::default()
    };
    let has_colours = vertices
        .iter()
        .chain(faces)
        .any(|record| record.colour.is_some());
    let mut colours = Vec::new();
    let mut corners = Vec::new();
    for face in faces {
        corners.clear();
        for (corner, &index) in face.corners.iter().enumerate() {
            let record = &vertices[index as usize];
            if let Some(uv) = face.corner_uvs.get(2 * corner..2 * corner + 2) {
                corners.push(mesh.vertices.len() as u32);
                mesh.vertices.push(Vertex {
                    uv: Vec2::from_slice(uv),
                    ..record.vertex
                });
            } else {
                corners.push(index as u32);
            }
            if has_colours {
                colours.push(record.colour.or(face.colour).unwrap_or(Vec4::ONE));
            }
        }
        mesh.push_face(&corners);
    }

    mesh.set_corner_attributes(&colours, &[]);
    mesh
}
