//! The data for lines wider than a pixel, which are drawn as quads.
//!
//! A Mac's context refuses any line width but 1, and geometry shaders are slow and fragile on Apple
//! silicon. So the vertex shader makes the quads, and needs both ends of a line to do it.

use std::rc::Rc;

use glam::Vec3;
use glium::backend::Context;
use glium::texture::{
    MipmapsOption, Texture2d, UncompressedFloatFormat, UncompressedUintFormat, UnsignedTexture2d,
};
use glium::uniforms::{MagnifySamplerFilter, MinifySamplerFilter, SamplerBehavior, UniformValue};
use glium::vertex::{EmptyVertexAttributes, Vertex};
use glium::{CapabilitiesSource, implement_vertex};

use super::pass::Uniform;
use super::stream::StreamBuffer;
use super::{Outcome, failed};
use crate::assets::Shape;
use crate::render::effects::{GuideVertex, TrailVertex};

/// Two triangles for an edge; `edges.glsl` has the same.
const VERTICES_PER_EDGE: usize = 6;

/// One instance of a quad.
#[derive(Clone, Copy)]
pub struct Segment {
    start: [f32; 3],
    end: [f32; 3],
    start_colour: [u8; 4],
    end_colour: [u8; 4],
}
implement_vertex!(Segment, start, end, start_colour, end_colour);

/// A vertex that can be an end of a line.
pub trait LineEnd: Vertex {
    /// Whether its colour is in bytes, with an opacity.
    const IS_FADED: bool;

    fn position_and_colour(self) -> ([f32; 3], [u8; 4]);
}

impl LineEnd for TrailVertex {
    const IS_FADED: bool = true;

    fn position_and_colour(self) -> ([f32; 3], [u8; 4]) {
        (self.position, self.colour)
    }
}

impl LineEnd for GuideVertex {
    const IS_FADED: bool = false;

    fn position_and_colour(self) -> ([f32; 3], [u8; 4]) {
        let colour = Vec3::from(self.colour).extend(1.0) * 255.0;
        (self.position, colour.round().as_u8vec4().into())
    }
}

/// A frame's lines of one kind. At most one of the two buffers has contents.
pub struct Lines<T: Copy> {
    /// Pairs of ends.
    pub thin: StreamBuffer<T>,
    pub wide: StreamBuffer<Segment>,
    staging: Vec<Segment>,
}

impl<T: Copy> Default for Lines<T> {
    fn default() -> Self {
        Self {
            thin: StreamBuffer::default(),
            wide: StreamBuffer::default(),
            staging: Vec::new(),
        }
    }
}

impl<T: LineEnd + 'static> Lines<T> {
    /// Each of the `pieces` holds pairs of ends.
    pub fn fill<'a>(
        &mut self,
        context: &Rc<Context>,
        pieces: impl Iterator<Item = &'a [T]> + Clone,
        are_wide: bool,
    ) -> Outcome {
        if !are_wide {
            self.wide.fill(context, &[])?;
            return self.thin.fill_with(context, pieces, |&end| end);
        }

        self.staging.clear();
        for ends in pieces.flat_map(|piece| piece.as_chunks().0) {
            let [(start, start_colour), (end, end_colour)] = ends.map(T::position_and_colour);
            self.staging.push(Segment {
                start,
                end,
                start_colour,
                end_colour,
            });
        }
        self.thin.fill(context, &[])?;
        self.wide.fill(context, &self.staging)
    }
}

/// A full mesh in textures, for `edges.glsl`. Instancing is already used for its models.
///
/// They are not buffer textures, which glium binds to the wrong unit on a driver without direct state
/// access, such as a Mac's.
pub struct EdgeMesh {
    /// Four texels to a vertex: position and scalar, normal, both texture coordinates, and colour.
    vertices: Texture2d,
    indices: UnsignedTexture2d,
    index_count: usize,
}

/// Lays a list out in rows of at most `width` texels, and pads the last row.
fn rows<T: Copy + Default>(texels: &[T], width: usize) -> Vec<Vec<T>> {
    let width = width.min(texels.len()).max(1);
    let padded = |row: &[T]| {
        let mut row = row.to_vec();
        row.resize(width, T::default());
        row
    };
    texels.chunks(width).map(padded).collect()
}

impl EdgeMesh {
    /// `scalars` has a tint's value for each vertex.
    pub fn new(context: &Rc<Context>, shape: &Shape, scalars: &[f32]) -> Outcome<Self> {
        let mut texels: Vec<(f32, f32, f32, f32)> = Vec::new();
        for (index, (vertex, &scalar)) in shape.vertices.iter().zip(scalars).enumerate() {
            let extra = shape.extras.get(index);
            let second_uv = extra.map_or(vertex.uv, |extra| extra.second_uv);
            texels.extend([
                vertex.position.extend(scalar).into(),
                vertex.normal.extend(0.0).into(),
                (vertex.uv.x, vertex.uv.y, second_uv.x, second_uv.y),
                extra.map_or([1.0; 4], |extra| extra.colour.into()).into(),
            ]);
        }

        let width = context.get_capabilities().max_texture_size as usize;
        let vertices = Texture2d::with_format(
            context,
            rows(&texels, width),
            UncompressedFloatFormat::F32F32F32F32,
            MipmapsOption::NoMipmap,
        );
        let indices = UnsignedTexture2d::with_format(
            context,
            rows(&shape.indices, width),
            UncompressedUintFormat::U32,
            MipmapsOption::NoMipmap,
        );
        Ok(Self {
            vertices: vertices.map_err(failed)?,
            indices: indices.map_err(failed)?,
            index_count: shape.indices.len(),
        })
    }

    pub fn uniforms(&self) -> [Uniform<'_>; 2] {
        // With any other filter, an integer texture is incomplete and reads as zeros.
        let nearest = Some(SamplerBehavior {
            minify_filter: MinifySamplerFilter::Nearest,
            magnify_filter: MagnifySamplerFilter::Nearest,
            ..SamplerBehavior::default()
        });
        [
            (
                "mesh_vertices",
                UniformValue::Texture2d(&self.vertices, nearest),
            ),
            (
                "mesh_indices",
                UniformValue::UnsignedTexture2d(&self.indices, nearest),
            ),
        ]
    }

    /// The vertices of the quads, which have no attributes.
    pub fn quad_vertices(&self) -> EmptyVertexAttributes {
        EmptyVertexAttributes {
            len: VERTICES_PER_EDGE * self.index_count,
        }
    }
}
