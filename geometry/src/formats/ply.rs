//! Reading PLY, as text or binary.

use std::io::Read;
use std::path::Path;

use glam::{Vec2, Vec4};
use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{Property, PropertyAccess, PropertyAccessResult};

use super::{Material, Model, Part, Point, TextureSource};
use crate::input::Diagnostic;
use crate::limits;
use crate::mesh::{Mesh, Vertex};

/// A vertex or a face, with whichever of these the file gives it.
#[derive(Default)]
struct Element {
    vertex: Vertex,
    colour: Option<Vec4>,
    corners: Vec<i64>,
    /// A face's own texture coordinates, two to a corner.
    corner_uvs: Vec<f32>,
}

fn widened<T: Into<i64>>(list: Vec<T>) -> Vec<i64> {
    list.into_iter().map(Into::into).collect()
}

impl Element {
    /// `full` is the value of a colour channel at its brightest.
    fn set_number(&mut self, name: &str, value: f32, full: f32) {
        let Vertex {
            position,
            normal,
            uv,
        } = &mut self.vertex;
        let channel = |names: [&str; 4]| {
            names
                .iter()
                .position(|known| *known == name.trim_start_matches("diffuse_"))
        };
        match name {
            "x" => position.x = value,
            "y" => position.y = value,
            "z" => position.z = value,
            "nx" => normal.x = value,
            "ny" => normal.y = value,
            "nz" => normal.z = value,
            "s" | "u" | "texture_u" => uv.x = value,
            "t" | "v" | "texture_v" => uv.y = value,
            _ => {
                if let Some(channel) = channel(["red", "green", "blue", "alpha"]) {
                    self.colour.get_or_insert(Vec4::ONE)[channel] = (value / full).clamp(0.0, 1.0);
                }
            }
        }
    }
}

impl PropertyAccess for Element {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        let is_corners = name.starts_with("vertex_ind");
        match property {
            Property::Float(value) => self.set_number(name, value, 1.0),
            Property::Double(value) => self.set_number(name, value as f32, 1.0),
            Property::Char(value) => self.set_number(name, value.into(), i8::MAX.into()),
            Property::UChar(value) => self.set_number(name, value.into(), u8::MAX.into()),
            Property::Short(value) => self.set_number(name, value.into(), i16::MAX.into()),
            Property::UShort(value) => self.set_number(name, value.into(), u16::MAX.into()),
            Property::Int(value) => self.set_number(name, value as f32, u8::MAX.into()),
            Property::UInt(value) => self.set_number(name, value as f32, u8::MAX.into()),
            Property::ListChar(list) if is_corners => self.corners = widened(list),
            Property::ListUChar(list) if is_corners => self.corners = widened(list),
            Property::ListShort(list) if is_corners => self.corners = widened(list),
            Property::ListUShort(list) if is_corners => self.corners = widened(list),
            Property::ListInt(list) if is_corners => self.corners = widened(list),
            Property::ListUInt(list) if is_corners => self.corners = widened(list),
            Property::ListFloat(list) if name == "texcoord" => self.corner_uvs = list,
            _ => {}
        }
        PropertyAccessResult::Set
    }
}

fn damaged(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read the PLY file: {cause}"))
        .hint("it is cut off or damaged; download or export it again")
}

pub(super) fn read(path: &Path, bytes: &[u8]) -> Result<Model, Diagnostic> {
    let parser = Parser::<Element>::new();
    let (header, body) = split_header(bytes)?;
    let mut reader = Reader::new(Read::chain(header.as_bytes(), body));
    let header = parser.read_header(&mut reader).map_err(damaged)?;

    let mut vertices = Vec::new();
    let mut faces = Vec::new();
    for (name, kind) in &header.elements {
        if kind.count > bytes.len() {
            return Err(damaged(format!(
                "its header claims {} of `{name}` in {} bytes",
                kind.count,
                bytes.len()
            )));
        }
        limits::check_memory(kind.count * size_of::<Element>(), "the model")?;
        let elements = parser
            .read_payload_for_element(&mut reader, kind, &header)
            .map_err(damaged)?;
        match name.as_str() {
            "vertex" => vertices = elements,
            "face" => faces = elements,
            "tristrips" => faces = elements.iter().flat_map(strip_triangles).collect(),
            _ => {}
        }
    }
    if faces.is_empty() {
        let point = |element: &Element| Point {
            position: element.vertex.position,
            colour: element.colour.unwrap_or(Vec4::ONE).truncate(),
        };
        return Ok(Model {
            layout: "ply",
            points: vertices.iter().map(point).collect(),
            ..Model::default()
        });
    }

    let mut model = Model {
        layout: "ply",
        ..assemble(&vertices, &faces)?.into()
    };
    let texture = header
        .comments
        .iter()
        .find_map(|comment| comment.trim().strip_prefix("TextureFile "));
    if let Some(name) = texture.and_then(|name| name.trim().rsplit(['/', '\\']).next()) {
        let material = Material {
            texture: Some(TextureSource::File(path.with_file_name(name))),
            ..Material::default()
        };
        model.parts.push(Part {
            faces: 0..model.mesh.face_count(),
            material,
        });
    }
    Ok(model)
}

/// Some exporters write remarks with no `comment` before them, which the reader would refuse.
fn split_header(bytes: &[u8]) -> Result<(String, &[u8]), Diagnostic> {
    const KEYWORDS: [&str; 7] = [
        "ply",
        "format",
        "comment",
        "obj_info",
        "element",
        "property",
        "end_header",
    ];
    let mut header = String::new();
    let mut length = 0;
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        length += line.len();
        let line = String::from_utf8_lossy(line);
        let keyword = line.split_whitespace().next().unwrap_or_default();
        if !KEYWORDS.contains(&keyword) {
            header += "comment ";
        }
        header += line.trim();
        header.push('\n');
        if keyword == "end_header" {
            return Ok((header, &bytes[length..]));
        }
    }
    Err(damaged("its header never ends"))
}

/// An index of -1 starts a new strip.
fn strip_triangles(strips: &Element) -> impl Iterator<Item = Element> {
    let threes = strips
        .corners
        .split(|&index| index == -1)
        .flat_map(|strip| strip.array_windows().enumerate());
    let proper = threes.filter(|(_, [a, b, c])| a != b && b != c && c != a);
    proper.map(|(number, &[a, b, c])| Element {
        corners: if number % 2 == 0 {
            vec![a, b, c]
        } else {
            vec![b, a, c]
        },
        ..Element::default()
    })
}

fn assemble(vertices: &[Element], faces: &[Element]) -> Result<Mesh, Diagnostic> {
    let mut mesh = Mesh {
        vertices: vertices.iter().map(|element| element.vertex).collect(),
        ..Mesh::default()
    };
    let has_colours = vertices
        .iter()
        .chain(faces)
        .any(|element| element.colour.is_some());
    let mut colours = Vec::new();
    let mut corners = Vec::new();
    for face in faces.iter().filter(|face| face.corners.len() >= 3) {
        corners.clear();
        for (corner, &index) in face.corners.iter().enumerate() {
            let element = usize::try_from(index)
                .ok()
                .and_then(|index| vertices.get(index));
            let element = element.ok_or_else(|| {
                damaged(format!(
                    "index {index} is out of range: there are {} vertices",
                    vertices.len()
                ))
            })?;
            if let Some(uv) = face.corner_uvs.get(2 * corner..2 * corner + 2) {
                corners.push(mesh.vertices.len() as u32);
                mesh.vertices.push(Vertex {
                    uv: Vec2::from_slice(uv),
                    ..element.vertex
                });
            } else {
                corners.push(index as u32);
            }
            if has_colours {
                colours.push(element.colour.or(face.colour).unwrap_or(Vec4::ONE));
            }
        }
        mesh.push_face(&corners);
    }

    mesh.set_corner_attributes(&colours, &[]);
    Ok(mesh)
}
