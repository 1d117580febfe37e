//! Meshes and textures on the GPU. Each is uploaded when it is first drawn, once.

use std::cell::OnceCell;
use std::hash::Hash;
use std::rc::Rc;
use std::sync::{Arc, Weak};

use foldhash::HashMap;
use glium::backend::Context;
use glium::framebuffer::DepthRenderBuffer;
use glium::index::PrimitiveType;
use glium::texture::{
    ClientFormat, MipmapsOption, RawImage2d, SrgbFormat, SrgbTexture2d, Texture2d,
    UncompressedFloatFormat,
};
use glium::uniforms::{
    MagnifySamplerFilter, MinifySamplerFilter, SamplerBehavior, SamplerWrapFunction, UniformValue,
};
use glium::{CapabilitiesSource, IndexBuffer, Rect, VertexBuffer, implement_vertex};
use image::RgbaImage;
use orrery_geometry::formats::{Filter, Sampler, Wrap};
use orrery_geometry::mesh::Vertex;

use super::context::Gl;
use super::lines::EdgeMesh;
use super::texels::TexelList;
use super::{Outcome, failed};
use crate::assets::{Deformable, Extra, Image, Shape};
use crate::render::Tint;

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

#[derive(Clone, Copy)]
pub struct GpuExtra {
    vertex_colour: [f32; 4],
    second_uv: [f32; 2],
}
implement_vertex!(GpuExtra, vertex_colour, second_uv);

/// Its buffers are immutable, which lets a driver keep them in the card's own memory.
pub struct GpuMesh {
    pub vertices: VertexBuffer<GpuVertex>,
    pub indices: IndexBuffer<u32>,
    /// Whether `indices` are in their final order.
    is_ordered: bool,
    curvatures: OnceCell<VertexBuffer<Scalar>>,
    ages: OnceCell<VertexBuffer<Scalar>>,
    extras: OnceCell<VertexBuffer<GpuExtra>>,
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
            extras: OnceCell::new(),
        })
    }

    /// `extras` are those of this level of detail.
    pub fn extras(
        &self,
        context: &Rc<Context>,
        extras: &[Extra],
    ) -> Outcome<&VertexBuffer<GpuExtra>> {
        if let Some(buffer) = self.extras.get() {
            return Ok(buffer);
        }
        let convert = |extra: &Extra| GpuExtra {
            vertex_colour: extra.colour.into(),
            second_uv: extra.second_uv.into(),
        };
        let converted: Vec<GpuExtra> = extras.iter().map(convert).collect();

        let buffer = VertexBuffer::immutable(context, &converted).map_err(failed)?;
        Ok(self.extras.get_or_init(|| buffer))
    }

    /// The value at each of the full mesh's vertices that `tint` shows.
    pub fn scalars(
        &self,
        context: &Rc<Context>,
        shape: &Shape,
        tint: Tint,
    ) -> Outcome<&VertexBuffer<Scalar>> {
        let slot = if tint == Tint::Curvature {
            &self.curvatures
        } else {
            &self.ages
        };
        if let Some(buffer) = slot.get() {
            return Ok(buffer);
        }

        let values = tint_values(shape, tint);
        let scalars: Vec<Scalar> = values.into_iter().map(|scalar| Scalar { scalar }).collect();
        let buffer = VertexBuffer::immutable(context, &scalars).map_err(failed)?;
        Ok(slot.get_or_init(|| buffer))
    }
}

/// The value that `tint` shows at each vertex.
fn tint_values(shape: &Shape, tint: Tint) -> Vec<f32> {
    if tint == Tint::Curvature {
        shape.curvatures()
    } else {
        shape.relative_ages()
    }
}

/// A texture without mipmaps, to draw into.
pub fn render_texture(
    gl: &Gl,
    format: UncompressedFloatFormat,
    [width, height]: [u32; 2],
) -> Outcome<Texture2d> {
    Texture2d::empty_with_format(&gl.context, format, MipmapsOption::NoMipmap, width, height)
        .map_err(failed)
}

pub fn raw_image<T: Clone>(
    data: &[T],
    [width, height]: [u32; 2],
    format: ClientFormat,
) -> RawImage2d<'_, T> {
    RawImage2d {
        data: data.into(),
        width,
        height,
        format,
    }
}

/// The rectangle that covers a texture of this size.
pub fn whole([width, height]: [u32; 2]) -> Rect {
    Rect {
        left: 0,
        bottom: 0,
        width,
        height,
    }
}

/// The colour space of a texture.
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
    /// `levels` is a texture and all its mipmaps.
    fn new(context: &Rc<Context>, levels: &[RgbaImage], texels: Texels) -> Outcome<Self> {
        let (width, height) = levels[0].dimensions();
        // Without this extension glium makes no room for our levels, so the driver must make its own.
        let has_storage = context.get_extensions().gl_arb_texture_storage;
        let mipmaps = if has_storage {
            MipmapsOption::EmptyMipmaps
        } else {
            MipmapsOption::AutoGeneratedMipmaps
        };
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
        let given = if has_storage { levels } else { &levels[..1] };
        for (level, pixels) in (0..).zip(given) {
            texture
                .write(level, pixels)
                .ok_or_else(|| failed("a texture lacks a mipmap"))?;
        }
        Ok(texture)
    }

    fn write(&self, level: u32, pixels: &RgbaImage) -> Option<()> {
        let size = pixels.dimensions().into();
        let image = raw_image(pixels.as_raw(), size, ClientFormat::U8U8U8U8);
        match self {
            Self::Raw(texture) => texture.mipmap(level)?.write(whole(size), image),
            Self::Srgb(texture) => texture.mipmap(level)?.write(whole(size), image),
        }
        Some(())
    }

    pub fn wrapped(
        &self,
        minify_filter: MinifySamplerFilter,
        max_anisotropy: u16,
        wrap: [Wrap; 2],
    ) -> UniformValue<'_> {
        self.sampled(Sampler::trilinear(wrap), minify_filter, max_anisotropy)
    }

    /// The last two arguments come from the quality, and apply only to a smooth `sampler`.
    pub fn sampled(
        &self,
        sampler: Sampler,
        minify_filter: MinifySamplerFilter,
        max_anisotropy: u16,
    ) -> UniformValue<'_> {
        let mut behaviour = behaviour(sampler);
        if sampler.is_smooth() {
            behaviour.minify_filter = minify_filter;
            behaviour.max_anisotropy = max_anisotropy;
        }
        let sampler = Some(behaviour);
        match self {
            Self::Raw(texture) => UniformValue::Texture2d(texture, sampler),
            Self::Srgb(texture) => UniformValue::SrgbTexture2d(texture, sampler),
        }
    }
}

fn behaviour(sampler: Sampler) -> SamplerBehavior {
    use Filter::{Linear, Nearest};
    let [across, up] = sampler.wrap.map(|wrap| match wrap {
        Wrap::Repeat => SamplerWrapFunction::Repeat,
        Wrap::Clamp => SamplerWrapFunction::Clamp,
        Wrap::Mirror => SamplerWrapFunction::Mirror,
    });
    SamplerBehavior {
        wrap_function: (across, up, across),
        magnify_filter: match sampler.magnification {
            Nearest => MagnifySamplerFilter::Nearest,
            Linear => MagnifySamplerFilter::Linear,
        },
        minify_filter: match (sampler.minification, sampler.mipmaps) {
            (Nearest, None) => MinifySamplerFilter::Nearest,
            (Linear, None) => MinifySamplerFilter::Linear,
            (Nearest, Some(Nearest)) => MinifySamplerFilter::NearestMipmapNearest,
            (Linear, Some(Nearest)) => MinifySamplerFilter::LinearMipmapNearest,
            (Nearest, Some(Linear)) => MinifySamplerFilter::NearestMipmapLinear,
            (Linear, Some(Linear)) => MinifySamplerFilter::LinearMipmapLinear,
        },
        ..SamplerBehavior::default()
    }
}

/// The textures in which bloom is blurred.
pub(super) struct Bloom {
    pub chain: Vec<Texture2d>,
    pub depth: DepthRenderBuffer,
    /// The glow in screen colour.
    pub shown: Texture2d,
    /// Whether this frame has any.
    pub is_in_use: bool,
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
    gl: Gl,
    largest_texture: u32,
    /// By level of detail.
    meshes: Uploaded<Shape, u8, GpuMesh>,
    edges: Uploaded<Shape, Tint, EdgeMesh>,
    deformations: Uploaded<Shape, (), TexelList>,
    textures: Uploaded<Image, Texels, GpuTexture>,
}

impl Resources {
    pub fn new(gl: &Gl, largest_texture: u32) -> Self {
        Self {
            gl: gl.clone(),
            largest_texture,
            meshes: Uploaded(HashMap::default()),
            edges: Uploaded(HashMap::default()),
            deformations: Uploaded(HashMap::default()),
            textures: Uploaded(HashMap::default()),
        }
    }

    /// Frees whatever no scene holds any more.
    pub fn sweep(&mut self) {
        self.meshes.sweep();
        self.edges.sweep();
        self.deformations.sweep();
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
            (Some(lod), _) => GpuMesh::new(&self.gl.context, &lod.vertices, &lod.indices)?,
            (None, Some(lods)) => GpuMesh::new(&self.gl.context, &shape.vertices, &lods.ordered)?,
            (None, None) => GpuMesh::new(&self.gl.context, &shape.vertices, &shape.indices)?,
        };
        mesh.is_ordered = lods.is_some();
        Ok(self.meshes.insert(shape, level, mesh))
    }

    pub fn edges(&mut self, shape: &Arc<Shape>, tint: Tint) -> Outcome<Rc<EdgeMesh>> {
        if let Some(edges) = self.edges.get(shape, tint) {
            return Ok(edges);
        }
        let edges = EdgeMesh::new(&self.gl.context, shape, &tint_values(shape, tint))?;
        Ok(self.edges.insert(shape, tint, edges))
    }

    /// `deformable` is the shape's own.
    pub fn deformations(
        &mut self,
        shape: &Arc<Shape>,
        deformable: &Deformable,
    ) -> Outcome<Rc<TexelList>> {
        if let Some(list) = self.deformations.get(shape, ()) {
            return Ok(list);
        }
        let list = TexelList::new(
            &self.gl.context,
            &deformable.texels(0..shape.vertices.len()),
        )?;
        Ok(self.deformations.insert(shape, (), list))
    }

    pub fn texture(&mut self, image: &Arc<Image>, texels: Texels) -> Outcome<Rc<GpuTexture>> {
        if let Some(texture) = self.textures.get(image, texels) {
            return Ok(texture);
        }

        // glium would silently make an empty texture of one that is too large.
        let is_too_large =
            |level: &RgbaImage| level.width().max(level.height()) > self.largest_texture;
        let levels = &image.levels[image.levels.partition_point(is_too_large)..];
        let texture = GpuTexture::new(&self.gl.context, levels, texels)?;
        // glium does not notice when the driver refuses the format or runs out of memory.
        if let Some(cause) = self.gl.take_error() {
            return Err(failed(cause));
        }
        Ok(self.textures.insert(image, texels, texture))
    }
}
