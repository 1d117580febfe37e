//! Meshes and textures on the GPU. Each is uploaded when first drawn, once.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::{Arc, Weak};

use foldhash::HashMap;
use glium::backend::Context;
use glium::index::PrimitiveType;
use glium::texture::{
    ClientFormat, MipmapsOption, RawImage2d, SrgbFormat, SrgbTexture2d, Texture2d,
    UncompressedFloatFormat,
};
use glium::uniforms::{MinifySamplerFilter, SamplerBehavior, SamplerWrapFunction, UniformValue};
use glium::{CapabilitiesSource, IndexBuffer, Rect, VertexBuffer, implement_vertex};

use orrery_geometry::mesh::Vertex;

use super::meshes::Instance;
use super::stream::StreamBuffer;
use super::{Outcome, failed};
use crate::assets::{Image, Shape};
use crate::render::plan::Tint;

#[derive(Clone, Copy)]
pub struct Corner {
    position: [f32; 3],
    normal: [f32; 3],
    uv: [f32; 2],
}
implement_vertex!(Corner, position, normal, uv);

#[derive(Clone, Copy)]
pub struct Scalar {
    scalar: f32,
}
implement_vertex!(Scalar, scalar);

pub struct GpuMesh {
    pub corners: VertexBuffer<Corner>,
    pub indices: IndexBuffer<u32>,
    pub instances: RefCell<StreamBuffer<Instance>>,
    /// Whether `indices` are in their final order.
    ordered: bool,
    /// Curvature and age.
    scalars: [OnceCell<VertexBuffer<Scalar>>; 2],
}

impl GpuMesh {
    pub fn new(context: &Rc<Context>, vertices: &[Vertex], indices: &[u32]) -> Outcome<Self> {
        let corner = |vertex: &Vertex| Corner {
            position: vertex.position.into(),
            normal: vertex.normal.into(),
            uv: vertex.uv.into(),
        };
        Ok(Self {
            corners: VertexBuffer::new(context, &vertices.iter().map(corner).collect::<Vec<_>>())
                .map_err(failed)?,
            indices: IndexBuffer::new(context, PrimitiveType::TrianglesList, indices)
                .map_err(failed)?,
            instances: RefCell::default(),
            ordered: false,
            scalars: Default::default(),
        })
    }

    /// The value at each of the full mesh's vertices that `tint` shows.
    pub fn scalars(
        &self,
        context: &Rc<Context>,
        shape: &Shape,
        tint: Tint,
    ) -> Outcome<&VertexBuffer<Scalar>> {
        let slot = &self.scalars[usize::from(tint == Tint::Curvature)];
        if let Some(buffer) = slot.get() {
            return Ok(buffer);
        }
        let values = if tint == Tint::Curvature {
            shape.curvatures()
        } else {
            shape.relative_ages()
        };
        let buffer = VertexBuffer::new(
            context,
            &values
                .into_iter()
                .map(|scalar| Scalar { scalar })
                .collect::<Vec<_>>(),
        )
        .map_err(failed)?;
        Ok(slot.get_or_init(|| buffer))
    }
}

pub enum GpuTexture {
    Plain(Texture2d),
    Srgb(SrgbTexture2d),
}

impl GpuTexture {
    pub fn sampled(
        &self,
        minify_filter: MinifySamplerFilter,
        max_anisotropy: u16,
    ) -> UniformValue<'_> {
        let repeat = SamplerWrapFunction::Repeat;
        let sampler = Some(SamplerBehavior {
            wrap_function: (repeat, repeat, repeat),
            minify_filter,
            max_anisotropy,
            ..SamplerBehavior::default()
        });
        match self {
            Self::Plain(texture) => UniformValue::Texture2d(texture, sampler),
            Self::Srgb(texture) => UniformValue::SrgbTexture2d(texture, sampler),
        }
    }
}

/// Keyed by address. The weak pointer keeps that address from being used again, and tells when to let go.
type Store<Key, Asset, Uploaded> = HashMap<(*const Asset, Key), (Weak<Asset>, Rc<Uploaded>)>;

pub struct Resources {
    context: Rc<Context>,
    meshes: Store<u8, Shape, GpuMesh>,
    textures: Store<bool, Image, GpuTexture>,
}

impl Resources {
    pub fn new(context: &Rc<Context>) -> Self {
        Self {
            context: context.clone(),
            meshes: HashMap::default(),
            textures: HashMap::default(),
        }
    }

    pub fn sweep(&mut self) {
        self.meshes.retain(|_, entry| entry.0.strong_count() > 0);
        self.textures.retain(|_, entry| entry.0.strong_count() > 0);
    }

    pub fn mesh(&mut self, shape: &Arc<Shape>, level: u8) -> Outcome<Rc<GpuMesh>> {
        let key = (Arc::as_ptr(shape), level);
        let lods = shape.lods();
        if let Some((_, mesh)) = self
            .meshes
            .get(&key)
            .filter(|(_, mesh)| mesh.ordered == lods.is_some())
        {
            return Ok(mesh.clone());
        }
        let (vertices, indices) = match (lods, level.checked_sub(1)) {
            (Some(lods), Some(coarser)) => (
                &lods.levels[usize::from(coarser)].vertices,
                &lods.levels[usize::from(coarser)].indices,
            ),
            _ => (
                &shape.vertices,
                lods.map_or(&shape.indices, |lods| &lods.ordered),
            ),
        };
        let mesh = Rc::new(GpuMesh {
            ordered: lods.is_some(),
            ..GpuMesh::new(&self.context, vertices, indices)?
        });
        self.meshes
            .insert(key, (Arc::downgrade(shape), mesh.clone()));
        Ok(mesh)
    }

    /// With `srgb`, sampling gives linear light.
    pub fn texture(&mut self, image: &Arc<Image>, srgb: bool) -> Outcome<Rc<GpuTexture>> {
        let key = (Arc::as_ptr(image), srgb);
        if let Some((_, texture)) = self.textures.get(&key) {
            return Ok(texture.clone());
        }
        // glium would silently make an empty texture of one that is too large.
        let limit = self.context.get_capabilities().max_texture_size as u32;
        let levels = &image.levels[image
            .levels
            .partition_point(|level| level.width().max(level.height()) > limit)..];
        let (width, height) = levels[0].dimensions();
        let mipmaps = MipmapsOption::EmptyMipmaps;
        let texture = Rc::new(if srgb {
            GpuTexture::Srgb(
                SrgbTexture2d::empty_with_format(
                    &self.context,
                    SrgbFormat::U8U8U8U8,
                    mipmaps,
                    width,
                    height,
                )
                .map_err(failed)?,
            )
        } else {
            GpuTexture::Plain(
                Texture2d::empty_with_format(
                    &self.context,
                    UncompressedFloatFormat::U8U8U8U8,
                    mipmaps,
                    width,
                    height,
                )
                .map_err(failed)?,
            )
        });
        for (level, pixels) in (0..).zip(levels) {
            let (width, height) = pixels.dimensions();
            let whole = Rect {
                left: 0,
                bottom: 0,
                width,
                height,
            };
            let raw = RawImage2d {
                data: pixels.as_raw()[..].into(),
                width,
                height,
                format: ClientFormat::U8U8U8U8,
            };
            match &*texture {
                GpuTexture::Plain(texture) => {
                    texture.mipmap(level).map(|mipmap| mipmap.write(whole, raw))
                }
                GpuTexture::Srgb(texture) => {
                    texture.mipmap(level).map(|mipmap| mipmap.write(whole, raw))
                }
            };
        }
        self.textures
            .insert(key, (Arc::downgrade(image), texture.clone()));
        Ok(texture)
    }
}
