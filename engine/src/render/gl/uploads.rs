//! Everything that goes to the GPU anew in each frame. Each buffer is written once, before any draw.

use std::rc::Rc;

use glium::backend::Context;
use glium::index::PrimitiveType;
use glium::texture::buffer_texture::{BufferTexture, BufferTextureType};
use glium::texture::{ClientFormat, MipmapsOption, RawImage2d, Texture2d, UncompressedFloatFormat};
use glium::{IndexBuffer, VertexBuffer, implement_vertex};

use super::instances::Instances;
use super::stream::StreamBuffer;
use super::{Outcome, failed};
use crate::render::plan::{
    DrawList, Frame, GuideVertex, Impostor, Label, LabelAtlas, Particle, TrailInstance,
    TrailVertex, trail_instances, trail_vertices,
};
use crate::scene::Graph;

implement_vertex!(GuideVertex, position, colour);
implement_vertex!(Impostor, centre, radius, diffuse, base, facing, specular);
implement_vertex!(Label, corner, extent, source);
implement_vertex!(Particle, centre, radius, glow);
implement_vertex!(TrailVertex, point, share, trail);

type Texel = (f32, f32, f32, f32);
/// Three rows of its matrix, and then its colour with its rider's place.
const TEXELS_PER_TRAIL: usize = 4;

pub struct Trails {
    pub vertices: VertexBuffer<TrailVertex>,
    pub pairs: IndexBuffer<u32>,
    pub instances: BufferTexture<Texel>,
    staging: Vec<Texel>,
}

pub struct Atlas {
    pub texture: Texture2d,
    version: u64,
}

#[derive(Default)]
pub struct Uploads {
    pub instances: Instances,
    pub impostors: StreamBuffer<Impostor>,
    pub stars: StreamBuffer<Particle>,
    pub particles: StreamBuffer<Particle>,
    pub lines: StreamBuffer<GuideVertex>,
    pub overlaid_lines: StreamBuffer<GuideVertex>,
    pub markers: StreamBuffer<GuideVertex>,
    pub points: StreamBuffer<GuideVertex>,
    pub labels: StreamBuffer<Label>,
    pub atlas: Option<Atlas>,
    /// `None` if the scene has none to draw, or they have not been asked for yet.
    pub trails: Option<Trails>,
    has_looked_for_trails: bool,
}

impl Uploads {
    pub fn forget_scene(&mut self) {
        self.trails = None;
        self.has_looked_for_trails = false;
    }

    pub fn send(&mut self, context: &Rc<Context>, frame: &Frame, list: &DrawList) -> Outcome {
        self.instances.send(context, frame, list)?;
        self.impostors.fill_from(context, list.impostors())?;
        self.stars.fill(context, &list.stars)?;
        self.particles.fill(context, &list.particles)?;
        self.lines.fill(context, &list.guides.lines)?;
        self.overlaid_lines.fill(context, &list.guides.overlaid)?;
        self.markers.fill(context, &list.guides.markers)?;
        self.points.fill(context, &list.guides.points)?;
        self.labels.fill(context, &list.labels.shown)?;

        let atlas = &list.labels.atlas;
        let is_known = self
            .atlas
            .as_ref()
            .is_some_and(|known| known.version == atlas.version);
        if !is_known && !list.labels.shown.is_empty() {
            self.atlas = Some(Atlas::new(context, atlas)?);
        }

        if frame.style.guides.paths {
            if !self.has_looked_for_trails {
                self.trails = Trails::new(context, &frame.scene.graph)?;
                self.has_looked_for_trails = true;
            }
            if let Some(trails) = &mut self.trails {
                trails.update(frame);
            }
        }
        Ok(())
    }
}

impl Trails {
    fn new(context: &Rc<Context>, graph: &Graph) -> Outcome<Option<Self>> {
        let (vertices, pairs) = trail_vertices(graph);
        if pairs.is_empty() {
            return Ok(None);
        }

        let texels = TEXELS_PER_TRAIL * graph.trails.len();
        Ok(Some(Self {
            vertices: VertexBuffer::immutable(context, &vertices).map_err(failed)?,
            pairs: IndexBuffer::immutable(context, PrimitiveType::LinesList, &pairs)
                .map_err(failed)?,
            instances: BufferTexture::empty_dynamic(context, texels, BufferTextureType::Float)
                .map_err(failed)?,
            staging: Vec::with_capacity(texels),
        }))
    }

    fn update(&mut self, frame: &Frame) {
        self.staging.clear();
        for TrailInstance {
            rows: [row0, row1, row2],
            colour,
            rider,
        } in trail_instances(frame)
        {
            self.staging
                .extend([row0, row1, row2, colour.extend(rider)].map(Texel::from));
        }
        self.instances.invalidate();
        self.instances.write(&self.staging);
    }
}

impl Atlas {
    fn new(context: &Rc<Context>, atlas: &LabelAtlas) -> Outcome<Self> {
        let image = RawImage2d {
            data: atlas.texels[..].into(),
            width: LabelAtlas::WIDTH as u32,
            height: (atlas.texels.len() / LabelAtlas::WIDTH) as u32,
            format: ClientFormat::U8,
        };
        let texture = Texture2d::with_format(
            context,
            image,
            UncompressedFloatFormat::U8,
            MipmapsOption::NoMipmap,
        );
        Ok(Self {
            texture: texture.map_err(failed)?,
            version: atlas.version,
        })
    }
}
