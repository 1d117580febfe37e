//! Meshes and textures on the GPU. Each is uploaded when it is first drawn, once.

use std::cell::OnceCell;
use std::hash::Hash;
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
use glium::{IndexBuffer, Rect, VertexBuffer, implement_vertex};
use image::RgbaImage;
use orrery_geometry::mesh::Vertex;

use super::{Outcome, failed};
use crate::assets::{Image, Shape};
use crate::render::plan::Tint;

#[derive(Clone, Copy)]
pub struct GpuVertex {
    position: [f32; 3],
    normal: [f32; 3],
    uv: [f32; 2],
}
implement_vertex!(GpuVertex, position, normal, uv);

#[derive(Clone, Copy)]
pub struct Scalar {
    scalar: f32,
}
implement_vertex!(Scalar, scalar);

/// Its buffers are immutable, which lets a driver keep them in the card's own memory.
pub struct GpuMesh {
    pub vertices: VertexBuffer<GpuVertex>,
    pub indices: IndexBuffer<u32>,
    /// Whether `indices` are in their final order.
    is_ordered: bool,
    curvatures: OnceCell<VertexBuffer<Scalar>>,
    ages: OnceCell<VertexBuffer<Scalar>>,
}

impl GpuMesh {
    pub fn new(context: &Rc<Context>, vertices: &[Vertex], indices: &[u32]) -> Outcome<Self> {
        let convert = |vertex: &Vertex| GpuVertex {
            position: vertex.position.into(),
            normal: vertex.normal.into(),
            uv: vertex.uv.into(),
        };
        let vertices: Vec<GpuVertex> = vertices.iter().map(convert).collect();
        Ok(Self {
            vertices: VertexBuffer::immutable(context, &vertices).map_err(failed)?,
            indices: IndexBuffer::immutable(context, PrimitiveType::TrianglesList, indices)
                .map_err(failed)?,
            is_ordered: false,
            curvatures: OnceCell::new(),
            ages: OnceCell::new(),
        })
    }

    /// The value at each of the full mesh's vertices that `tint` shows.
    pub fn scalars(
        &self,
        context: &Rc<Context>,
        shape: &Shape,
        tint: Tint,
    ) -> Outcome<&VertexBuffer<Scalar>> {
        let shows_curvature = tint == Tint::Curvature;
        let slot = if shows_curvature {
            &self.curvatures
        } else {
            &self.ages
        };
        if let Some(buffer) = slot.get() {
            return Ok(buffer);
        }

        let values = if shows_curvature {
            shape.curvatures()
        } else {
            shape.relative_ages()
        };
        let scalars: Vec<Scalar> = values.into_iter().map(|scalar| Scalar { scalar }).collect();
        let buffer = VertexBuffer::immutable(context, &scalars).map_err(failed)?;
        Ok(slot.get_or_init(|| buffer))
    }
}

/// What a picture's numbers mean.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Texels {
    /// They are sampled as they are.
    Raw,
    /// They are colours as shown on screen, and sampling gives linear light.
    Srgb,
}

pub enum GpuTexture {
    Raw(Texture2d),
    Srgb(SrgbTexture2d),
}

impl GpuTexture {
    /// `levels` is a picture and all its mipmaps.
    fn new(context: &Rc<Context>, levels: &[RgbaImage], texels: Texels) -> Outcome<Self> {
        let (width, height) = levels[0].dimensions();
        let mipmaps = MipmapsOption::EmptyMipmaps;
        let texture = match texels {
            Texels::Raw => Texture2d::empty_with_format(
                context,
                UncompressedFloatFormat::U8U8U8U8,
                mipmaps,
                width,
                height,
            )
            .map(Self::Raw),
            Texels::Srgb => SrgbTexture2d::empty_with_format(
                context,
                SrgbFormat::U8U8U8U8,
                mipmaps,
                width,
                height,
            )
            .map(Self::Srgb),
        };

        let texture = texture.map_err(failed)?;
        for (level, pixels) in (0..).zip(levels) {
            texture
                .write(level, pixels)
                .ok_or_else(|| failed("a texture lacks a mipmap"))?;
        }
        Ok(texture)
    }

    fn write(&self, level: u32, pixels: &RgbaImage) -> Option<()> {
        let (width, height) = pixels.dimensions();
        let whole = Rect {
            left: 0,
            bottom: 0,
            width,
            height,
        };
        let image = RawImage2d {
            data: pixels.as_raw()[..].into(),
            width,
            height,
            format: ClientFormat::U8U8U8U8,
        };
        match self {
            Self::Raw(texture) => texture.mipmap(level)?.write(whole, image),
            Self::Srgb(texture) => texture.mipmap(level)?.write(whole, image),
        }
        Some(())
    }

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
            Self::Raw(texture) => UniformValue::Texture2d(texture, sampler),
            Self::Srgb(texture) => UniformValue::SrgbTexture2d(texture, sampler),
        }
    }
}

/// What has been uploaded of each asset, in each variant.
struct Uploaded<Asset, Variant, Upload>(HashMap<(*const Asset, Variant), Entry<Asset, Upload>>);

struct Entry<Asset, Upload> {
    /// Keeps the key's address from being used again, and tells when to let go.
    asset: Weak<Asset>,
    upload: Rc<Upload>,
}

impl<Asset, Variant: Eq + Hash, Upload> Uploaded<Asset, Variant, Upload> {
    fn get(&self, asset: &Arc<Asset>, variant: Variant) -> Option<Rc<Upload>> {
        self.0
            .get(&(Arc::as_ptr(asset), variant))
            .map(|entry| entry.upload.clone())
    }

    fn insert(&mut self, asset: &Arc<Asset>, variant: Variant, upload: Upload) -> Rc<Upload> {
        let upload = Rc::new(upload);
        let entry = Entry {
            asset: Arc::downgrade(asset),
            upload: upload.clone(),
        };
        self.0.insert((Arc::as_ptr(asset), variant), entry);
        upload
    }

    fn sweep(&mut self) {
        self.0.retain(|_, entry| entry.asset.strong_count() > 0);
    }
}

pub struct Resources {
    context: Rc<Context>,
    largest_texture: u32,
    /// By level of detail.
    meshes: Uploaded<Shape, u8, GpuMesh>,
    textures: Uploaded<Image, Texels, GpuTexture>,
}

impl Resources {
    pub fn new(context: &Rc<Context>, largest_texture: u32) -> Self {
        Self {
            context: context.clone(),
            largest_texture,
            meshes: Uploaded(HashMap::default()),
            textures: Uploaded(HashMap::default()),
        }
    }

    /// Frees whatever no scene holds any more.
    pub fn sweep(&mut self) {
        self.meshes.sweep();
        self.textures.sweep();
    }

    pub fn mesh(&mut self, shape: &Arc<Shape>, level: u8) -> Outcome<Rc<GpuMesh>> {
        let lods = shape.lods();
        if let Some(mesh) = self.meshes.get(shape, level)
            && mesh.is_ordered == lods.is_some()
        {
            return Ok(mesh);
        }

        let mut mesh = match (shape.lod(level), lods) {
            (Some(lod), _) => GpuMesh::new(&self.context, &lod.vertices, &lod.indices)?,
            (None, Some(lods)) => GpuMesh::new(&self.context, &shape.vertices, &lods.ordered)?,
            (None, None) => GpuMesh::new(&self.context, &shape.vertices, &shape.indices)?,
        };
        mesh.is_ordered = lods.is_some();
        Ok(self.meshes.insert(shape, level, mesh))
    }

    pub fn texture(&mut self, image: &Arc<Image>, texels: Texels) -> Outcome<Rc<GpuTexture>> {
        if let Some(texture) = self.textures.get(image, texels) {
            return Ok(texture);
        }

        // glium would silently make an empty texture of one that is too large.
        let is_too_large =
            |level: &RgbaImage| level.width().max(level.height()) > self.largest_texture;
        let levels = &image.levels[image.levels.partition_point(is_too_large)..];
        let texture = GpuTexture::new(&self.context, levels, texels)?;
        Ok(self.textures.insert(image, texels, texture))
    }
}
