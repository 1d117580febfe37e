//! Decides which parts of a draw list the CPU rasteriser takes, and which it leaves to OpenGL.

use rayon::prelude::*;

use crate::render::visibility::{Frustum, Visible};
use crate::render::{DrawList, Frame, Mode, Technique, Tint};
use crate::scene::Map;

/// In pixels. Fixed-point coordinates overflow on a larger image, or a mesh of a larger radius.
const LARGEST_SIDE: u32 = 8192;
const LARGEST_RADIUS: f32 = 4000.0;
/// Bounds are enlarged by this factor, against rounding.
const BOUNDS_SLACK: f32 = 1.001;
/// The driver is faster once a mesh's squared radius in pixels exceeds this much per triangle.
const MOST_AREA_PER_TRIANGLE: f32 = 2000.0;
const MOST_AREA_PER_TEXTURED_TRIANGLE: f32 = 4.0;
/// One core transforms a whole mesh, so larger meshes are left to the driver.
const MOST_TRIANGLES_PER_MESH: usize = 200_000;
/// All triangles are binned before any is filled, so this bounds the memory.
const MOST_TRIANGLES: usize = 8_000_000;
/// The driver spends as much on one point as on this many triangles.
const TRIANGLES_PER_POINT: usize = 5;
/// Uploading this many pixels costs about as much as one triangle: without depths, and with them.
const PIXELS_PER_TRIANGLE: usize = 200;
const PIXELS_PER_TRIANGLE_WITH_DEPTHS: usize = 50;
/// The fewest meshes in a parallel task.
const CHUNK: usize = 1024;

/// What the CPU rasteriser draws, besides all the point impostors.
pub(super) struct Selection<'a> {
    /// In the order of the draw list.
    pub meshes: Vec<&'a Visible>,
    /// Whether it draws the guides' lines and the trails.
    pub has_lines: bool,
    /// Whether nothing is left for OpenGL.
    pub is_everything: bool,
    declined: Vec<&'a Visible>,
}

impl<'a> Selection<'a> {
    /// `None` if the rasteriser cannot draw such a frame, or if the driver would be faster.
    pub fn of(frame: &Frame, list: &'a DrawList) -> Option<Self> {
        if !supports(frame, list) {
            return None;
        }
        let frustum = Frustum::new(frame);
        let (meshes, declined): (Vec<_>, Vec<_>) = list
            .meshes
            .par_iter()
            .with_min_len(CHUNK)
            .partition(|visible| accepts(frame, &frustum, visible));

        // Translucent lines must be blended after every mesh.
        let has_lines = frame.style.line_width <= 1.0 && declined.is_empty();
        let guides = &list.guides;
        let has_markers = [&guides.overlaid, &guides.markers, &guides.points]
            .iter()
            .any(|marks| !marks.is_empty());
        let has_sprites = !(list.particles.is_empty() && list.streaks.is_empty());
        let has_text = !(list.labels.shown.is_empty() && list.captions.quads.is_empty());
        let selection = Self {
            meshes,
            has_lines,
            is_everything: has_lines && !has_markers && !has_sprites && !has_text,
            declined,
        };
        selection.is_worthwhile(frame, list).then_some(selection)
    }

    /// Runs of meshes that have the same vertices and textures.
    pub fn runs(&self) -> impl Iterator<Item = &[&'a Visible]> {
        self.meshes.chunk_by(|a, b| a.matches(b))
    }

    fn is_worthwhile(&self, frame: &Frame, list: &DrawList) -> bool {
        let triangles: usize = self
            .runs()
            .map(|run| run.len() * frame.triangle_count(run[0]))
            .sum();
        let work = triangles + TRIANGLES_PER_POINT * list.impostor_count();
        let [width, height] = frame.size.map(|side| side as usize);
        let pixels_per_triangle = if self.is_everything {
            PIXELS_PER_TRIANGLE
        } else {
            PIXELS_PER_TRIANGLE_WITH_DEPTHS
        };
        work * pixels_per_triangle > width * height && triangles <= MOST_TRIANGLES
    }

    /// The rest of `list`. A supported frame has no shadows, coronas or stars.
    pub fn remainder(&self, list: &DrawList) -> DrawList {
        let mut rest = DrawList::default();
        if self.is_everything {
            return rest;
        }

        rest.meshes.extend(self.declined.iter().copied());
        rest.opaque = list.opaque - self.meshes.len();
        rest.layers = list.layers;
        rest.farthest = list.farthest;
        rest.particles.clone_from(&list.particles);
        rest.streaks.clone_from(&list.streaks);
        rest.labels.clone_from(&list.labels);
        rest.captions = list.captions.snapshot();
        rest.guides.clone_from(&list.guides);
        if self.has_lines {
            rest.guides.lines.clear();
        } else {
            rest.trails.clone_from(&list.trails);
        }
        rest
    }
}

/// The rasteriser has only filled faces, classic shading, opaque impostors and a plain background.
fn supports(frame: &Frame, list: &DrawList) -> bool {
    let Frame { scene, style, .. } = *frame;
    let is_plain = style.mode == Mode::Fill && style.tint == Tint::Lit && !frame.is_modern();
    let fits = frame.size.iter().all(|&side| side <= LARGEST_SIDE);
    let is_wanted = frame.allows(Technique::CpuRasteriser) && style.simplify && style.cull;
    let has_sky = scene.graph.settings.sky.is_some();
    is_wanted && is_plain && fits && !has_sky && !list.has_translucent_impostors()
}

/// Whether the mesh is opaque, needs no clipping in depth, and has small triangles on screen.
fn accepts(frame: &Frame, frustum: &Frustum, visible: &Visible) -> bool {
    let batch = frame.batch(visible);
    let is_plain = !batch.state.is_translucent
        && !batch.state.is_alpha_tested
        && batch.sampler(Map::Colour).is_smooth()
        && batch.shape.extras.is_empty()
        && batch.shape.deformable.is_none();
    let lens = &frame.view.lens;
    let depth = -frustum.in_view(visible.placed.centre).z;
    let radius = visible.placed.reach_along(&batch.shape, frustum.backwards) * BOUNDS_SLACK;
    let is_unclipped = depth - radius > lens.near as f32 && depth + radius < lens.far as f32;

    let triangles = frame.triangle_count(visible);
    let pixels = visible.placed.radius * frustum.magnification(depth - radius);
    let most_area = if batch.map(Map::Colour).is_some() {
        MOST_AREA_PER_TEXTURED_TRIANGLE
    } else {
        MOST_AREA_PER_TRIANGLE
    };
    let has_small_triangles =
        pixels * pixels < most_area * triangles as f32 && pixels < LARGEST_RADIUS;
    is_plain && is_unclipped && has_small_triangles && triangles <= MOST_TRIANGLES_PER_MESH
}
