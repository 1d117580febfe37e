//! Checks an OBJ file line by line, and rewrites it in the narrow form that tobj reads correctly:
//! vertices first, no comments, every corner as three positive indices, one object per material.

use foldhash::HashMap;
use glam::Vec3;

use crate::formats::Point;
use crate::input::{Diagnostic, Source, number, quote};
use crate::mesh::area_vector;

pub(super) struct Cleaned<'a> {
    pub text: Vec<u8>,
    /// Material names; an object in `text` is named by its index here.
    pub materials: Vec<&'a str>,
    pub libraries: Vec<&'a str>,
    pub lines: Vec<Vec<Vec3>>,
    pub points: Vec<Point>,
}

const KINDS: [(&str, &str, usize); 3] = [
    ("v", "vertices", 3),
    ("vt", "texture coordinates", 2),
    ("vn", "normals", 3),
];

/// The place of the normals in [`KINDS`], and in a corner.
const NORMAL: usize = 2;

/// Calls `visit` with the words of each statement, joining lines that end in a backslash.
fn statements<'a>(
    source: &'a Source,
    mut visit: impl FnMut(&str, &[&'a str]) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    let mut words = Vec::new();
    for line in source.lines().chain([""]) {
        // Names such as `Material #25` are common.
        let has_name = ["usemtl", "mtllib"]
            .iter()
            .any(|key| line.trim_start().starts_with(key));
        let line = if has_name {
            line.trim_end()
        } else {
            without_comment(line)
        };
        words.extend(line.trim_end_matches('\\').split_whitespace());
        if !line.ends_with('\\') && !words.is_empty() {
            visit(&words[0].to_ascii_lowercase(), &words)?;
            words.clear();
        }
    }
    Ok(())
}

/// If vertices have colours after their positions, the value of white: 1, or 255.
fn colour_scale(source: &Source) -> Option<f32> {
    const SAMPLED_VERTICES: usize = 1000;
    let vertices = source
        .lines()
        .filter_map(|line| line.trim_start().strip_prefix("v "))
        .take(SAMPLED_VERTICES);
    let colours = vertices.map(|line| {
        without_comment(line)
            .split_whitespace()
            .skip(3)
            .filter_map(number::finite)
            .collect::<Vec<_>>()
    });
    let brightest = colours
        .filter(|colour| matches!(colour.len(), 3 | 4))
        .flatten()
        .reduce(f64::max)?;
    Some(if brightest > 2.0 { 255.0 } else { 1.0 })
}

pub(super) fn clean(source: &Source) -> Result<Cleaned<'_>, Diagnostic> {
    // Entry 1 of the texture coordinates and of the normals stands in for missing ones.
    let mut cleaned = Cleaned {
        text: b"vt 0 0\nvn 0 0 0\n".to_vec(),
        materials: vec![""],
        libraries: Vec::new(),
        lines: Vec::new(),
        points: Vec::new(),
    };
    let mut totals = [0; 3];
    let mut points = Vec::new();
    let colour_scale = colour_scale(source);
    statements(source, |key, words| {
        let Some(kind) = KINDS.iter().position(|kind| kind.0 == key) else {
            return Ok(());
        };
        let width = KINDS[kind].2;
        if words.len() <= if kind == 1 { 1 } else { width } {
            return Err(source
                .error(words[0], format!("`{key}` needs {width} numbers"))
                .hint("the file may be cut off"));
        }
        let is_coloured = kind == 0 && colour_scale.is_some();
        let mut values = [0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
        let given = if is_coloured && words.len() > values.len() {
            values.len()
        } else {
            3
        };
        for (value, word) in values[..given].iter_mut().zip(&words[1..]) {
            let wrong = || {
                source
                    .error(word, format!("expected a number, found {}", quote(word)))
                    .hint("write numbers like -1.25")
            };
            *value = number::parse(word).ok_or_else(wrong)? as f32;
        }
        cleaned.text.extend(key.bytes().chain([b' ']));
        for channel in &mut values[3..given] {
            *channel = (*channel / colour_scale.unwrap_or(1.0)).clamp(0.0, 1.0);
        }
        number::print_row(
            &mut cleaned.text,
            if is_coloured {
                &values
            } else {
                &values[..width]
            },
        );
        if kind == 0 {
            points.push(Point {
                position: Vec3::from_slice(&values),
                colour: Vec3::from_slice(&values[3..]),
            });
        }
        totals[kind] += 1;
        Ok(())
    })?;

    let mut seen = [0; 3];
    let mut faces = vec![Vec::new()];
    let mut current = 0;
    let mut is_flat = false;
    let mut normal_count = totals[NORMAL];
    let mut corners = Vec::new();
    let mut numbered = HashMap::default();
    statements(source, |key, words| {
        let rest = || {
            &source.text()
                [source.span_of(words[1]).start..source.span_of(words[words.len() - 1]).end]
        };
        match key {
            "f" if words.len() < 4 => {
                return Err(source
                    .error(words[0], "a face needs at least 3 corners")
                    .hint("the file may be cut off"));
            }
            "f" => {
                corners.clear();
                for word in &words[1..] {
                    corners.push(corner(source, word, seen, totals)?);
                }
                if is_flat && corners.iter().any(|corner| corner[NORMAL] == 0) {
                    cleaned.text.extend(b"vn ");
                    number::print_row(
                        &mut cleaned.text,
                        &face_normal(&corners, &points).to_array(),
                    );
                    normal_count += 1;
                    for corner in corners.iter_mut().filter(|corner| corner[NORMAL] == 0) {
                        corner[NORMAL] = normal_count;
                    }
                }

                let out = &mut faces[current];
                out.push(b'f');
                for corner in &corners {
                    for (kind, index) in corner.iter().enumerate() {
                        out.push(b" //"[kind]);
                        out.extend(
                            itoa::Buffer::new()
                                .format(index + usize::from(kind > 0))
                                .bytes(),
                        );
                    }
                }
                out.push(b'\n');
            }
            "l" => {
                let point =
                    |word: &&str| Ok(points[corner(source, word, seen, totals)?[0] - 1].position);
                let line: Vec<Vec3> = words[1..]
                    .iter()
                    .map(point)
                    .collect::<Result<_, Diagnostic>>()?;
                if line.len() > 1 && line.iter().all(|point| point.is_finite()) {
                    cleaned.lines.push(line);
                }
            }
            "p" => {
                for word in &words[1..] {
                    let [number, ..] = corner(source, word, seen, totals)?;
                    cleaned.points.push(points[number - 1]);
                }
            }
            // The smoothing group.
            "s" if words.len() > 1 => {
                is_flat = words[1] == "0" || words[1].eq_ignore_ascii_case("off")
            }
            "mtllib" if words.len() > 1 => cleaned.libraries.push(rest()),
            "usemtl" if words.len() > 1 => {
                current = *numbered.entry(rest()).or_insert_with(|| {
                    cleaned.materials.push(rest());
                    faces.push(Vec::new());
                    faces.len() - 1
                });
            }
            _ => KINDS
                .iter()
                .zip(&mut seen)
                .for_each(|(kind, seen)| *seen += usize::from(kind.0 == key)),
        }
        Ok(())
    })?;
    for (index, text) in faces
        .into_iter()
        .enumerate()
        .filter(|(_, text)| !text.is_empty())
    {
        cleaned
            .text
            .extend(format!("o {index}\n").bytes().chain(text));
    }
    Ok(cleaned)
}

/// Zero for a face with no area, whose normals are then computed as missing ones are.
fn face_normal(corners: &[[usize; 3]], points: &[Point]) -> Vec3 {
    let face: Vec<u32> = corners.iter().map(|corner| corner[0] as u32 - 1).collect();
    let area = area_vector(&face, |vertex| points[vertex as usize].position);
    area.as_dvec3().normalize_or_zero().as_vec3()
}

/// A corner's three indices, counted from 1, with 0 for one that is left out.
fn corner(
    source: &Source,
    word: &str,
    seen: [usize; 3],
    totals: [usize; 3],
) -> Result<[usize; 3], Diagnostic> {
    let mut indices = [0; 3];
    for (kind, text) in word.splitn(3, '/').enumerate() {
        // Some exporters refer to attributes that they then do not write.
        if kind > 0 && (text.is_empty() || totals[kind] == 0) {
            continue;
        }
        let written: i64 = text
            .parse()
            .map_err(|_| source.error(word, format!("expected an index, found {}", quote(word))))?;
        let index = if written < 0 {
            seen[kind] as i64 + 1 + written
        } else {
            written
        };
        if index < 1 || index > totals[kind] as i64 {
            let message = format!(
                "index {written} is out of range: there are {} {}",
                totals[kind], KINDS[kind].1
            );
            return Err(source
                .error(text, message)
                .hint("OBJ counts from 1, or backwards from -1"));
        }
        indices[kind] = index as usize;
    }
    Ok(indices)
}

pub(super) fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim_end()
}
