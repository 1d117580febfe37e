//! A PLY file's vertices and faces, from the values of their properties.

use foldhash::HashSet;
use glam::Vec4;

use super::header::{Element, Header, Property};
use super::values::Values;
use crate::formats::CUT_OFF;
use crate::input::Diagnostic;
use crate::limits;
use crate::mesh::Vertex;

/// This index starts a new triangle strip.
const RESTART: i64 = -1;
/// A face with fewer corners is dropped.
pub(super) const FEWEST_CORNERS: usize = 3;

/// A vertex or a face, with whichever of these the file gives it.
#[derive(Default)]
pub(super) struct Record {
    pub vertex: Vertex,
    pub colour: Option<Vec4>,
    pub corners: Vec<i64>,
    /// A face's own texture coordinates, two to a corner.
    pub corner_uvs: Vec<f32>,
    /// Which of the header's textures a face shows; negative for none.
    pub texture: i32,
}

/// Every corner of a face is the number of one of the vertices.
#[derive(Default)]
pub(super) struct Records {
    pub vertices: Vec<Record>,
    pub faces: Vec<Record>,
}

/// What a property is used for. The numbers are axes and channels.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Position(usize),
    Normal(usize),
    Uv(usize),
    Colour(usize),
    Corners,
    Strips,
    CornerUvs,
    Texture,
    Unused,
}

impl Role {
    /// The role of each property. Names match in any case, but `X` is unused if there is an `x` too.
    fn of_each(element: &Element) -> Vec<Self> {
        let properties = element.properties.iter();
        let names: HashSet<&str> = properties
            .clone()
            .map(|property| property.name.as_str())
            .collect();
        let role_of = |property: &Property| {
            let lower_case = property.name.to_ascii_lowercase();
            if lower_case != property.name && names.contains(lower_case.as_str()) {
                return Self::Unused;
            }
            Self::of(element, property, &lower_case)
        };
        properties.map(role_of).collect()
    }

    fn of(element: &Element, property: &Property, lower_case_name: &str) -> Self {
        let name = lower_case_name.trim_start_matches("diffuse_");
        if property.length.is_some() {
            return match element.name.as_str() {
                "face" if name.starts_with("vertex_ind") => Self::Corners,
                "tristrips" if name.starts_with("vertex_ind") => Self::Strips,
                "face" if name == "texcoord" => Self::CornerUvs,
                _ => Self::Unused,
            };
        }
        match name {
            "x" => Self::Position(0),
            "y" => Self::Position(1),
            "z" => Self::Position(2),
            "nx" => Self::Normal(0),
            "ny" => Self::Normal(1),
            "nz" => Self::Normal(2),
            "s" | "u" | "texture_u" => Self::Uv(0),
            "t" | "v" | "texture_v" => Self::Uv(1),
            "red" => Self::Colour(0),
            "green" => Self::Colour(1),
            "blue" => Self::Colour(2),
            "alpha" => Self::Colour(3),
            "texnumber" => Self::Texture,
            _ => Self::Unused,
        }
    }
}

impl Records {
    pub fn read(header: &Header, values: &mut impl Values) -> Result<Self, Diagnostic> {
        let vertices = header
            .elements
            .iter()
            .rfind(|element| element.name == "vertex");
        let vertex_count = vertices.map_or(0, |element| element.count);
        let mut records = Self::default();
        for element in &header.elements {
            let mut reader = Reader {
                values,
                element,
                vertex_count,
            };
            let read = reader.all()?;
            match element.name.as_str() {
                "vertex" => records.vertices = read,
                "face" => records.faces.extend(read),
                "tristrips" => records.faces.extend(read.iter().flat_map(strip_triangles)),
                _ => {}
            }
        }
        Ok(records)
    }
}

/// Reads the records of one element.
struct Reader<'a, V> {
    values: &'a mut V,
    element: &'a Element,
    vertex_count: usize,
}

impl<V: Values> Reader<'_, V> {
    fn all(&mut self) -> Result<Vec<Record>, Diagnostic> {
        let Element {
            name,
            count,
            properties,
        } = self.element;
        limits::check_memory(count * size_of::<Record>(), "the model")?;
        let roles = Role::of_each(self.element);
        let last_used = roles.iter().rposition(|&role| role != Role::Unused);

        let mut records = Vec::with_capacity(*count);
        for number in 1..=*count {
            let mut record = Record::default();
            if !properties.is_empty() {
                self.values.start_record();
            }
            for (index, (property, &role)) in properties.iter().zip(&roles).enumerate() {
                let has_all_values = self.property(property, role, &mut record)?;
                if has_all_values {
                    continue;
                }
                let is_rest_unused = last_used.is_none_or(|last| last < index);
                if is_rest_unused && self.values.allows_short_records() {
                    break;
                }
                let lacking = &property.name;
                let message = format!("{name} {number} of {count} lacks a value for `{lacking}`");
                return Err(self.values.error(message).hint(CUT_OFF));
            }
            records.push(record);
        }
        Ok(records)
    }

    /// False if the values ran out.
    fn property(
        &mut self,
        property: &Property,
        role: Role,
        record: &mut Record,
    ) -> Result<bool, Diagnostic> {
        let length = match property.length {
            Some(scalar) => self.values.next(scalar)?,
            None => Some(1.0),
        };
        let Some(length) = length else {
            return Ok(false);
        };
        if length < 0.0 || length != (length as u64) as f64 {
            let message = format!("expected the length of a list, found {length}");
            return Err(self.values.error(message));
        }

        for _ in 0..length as u64 {
            let Some(value) = self.values.next(property.value)? else {
                return Ok(false);
            };
            match role {
                Role::Position(axis) => record.vertex.position[axis] = value as f32,
                Role::Normal(axis) => record.vertex.normal[axis] = value as f32,
                Role::Uv(axis) => record.vertex.uv[axis] = value as f32,
                Role::Colour(_) if value.is_nan() => {}
                Role::Colour(channel) => {
                    let fraction = value as f32 / property.value.white();
                    record.colour.get_or_insert(Vec4::ONE)[channel] = fraction.clamp(0.0, 1.0);
                }
                // Exporters fill such faces with placeholders, as in `2 -1 -1`.
                Role::Corners if length < FEWEST_CORNERS as f64 => {}
                Role::Strips if value == RESTART as f64 => record.corners.push(RESTART),
                Role::Corners | Role::Strips => record.corners.push(self.index(value)?),
                Role::CornerUvs => record.corner_uvs.push(value as f32),
                Role::Texture => record.texture = value as i32,
                Role::Unused => {}
            }
        }
        Ok(true)
    }

    fn index(&self, value: f64) -> Result<i64, Diagnostic> {
        let count = self.vertex_count;
        let index = value as i64;
        if index as f64 != value {
            return Err(self
                .values
                .error(format!("expected an index, found {value}")));
        }
        if !(0..count as i64).contains(&index) {
            let message = format!("index {index} is out of range: there are {count} vertices");
            return Err(self.values.error(message).hint("PLY counts from 0"));
        }
        Ok(index)
    }
}

fn strip_triangles(strips: &Record) -> impl Iterator<Item = Record> {
    let threes = strips
        .corners
        .split(|&index| index == RESTART)
        .flat_map(|strip| strip.array_windows().enumerate());
    let proper = threes.filter(|(_, [a, b, c])| a != b && b != c && c != a);
    proper.map(|(number, &[a, b, c])| Record {
        corners: if number % 2 == 0 {
            vec![a, b, c]
        } else {
            vec![b, a, c]
        },
        ..Record::default()
    })
}
