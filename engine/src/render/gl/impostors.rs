//! Point impostors on the GPU: one vertex for each, and the palette of their colours.

use std::rc::Rc;

use glam::Vec4;
use glium::backend::Context;
use glium::index::{NoIndices, PrimitiveType};
use glium::{DrawParameters, Surface, implement_vertex};
use rayon::prelude::*;

use super::pass::{self, Pass, Uniform};
use super::programs::{Feature, Shader};
use super::stream::StreamBuffer;
use super::texels::{StreamTexels, TexelList};
use super::{GlRenderer, Outcome, failed};
use crate::assets::ROW_TEXELS;
use crate::render::prepare::{ImpostorColours, PaletteIndex, PaletteState};
use crate::render::visibility::Impostor;
use crate::render::{DrawList, Frame};

/// The texels of one entry of the palette, as `impostor.glsl` reads them.
const ENTRY_TEXELS: usize = 3;
/// Entries to a parallel task.
const CHUNK: usize = 1024;

/// An [`Impostor`] as `impostor.glsl` reads it.
#[derive(Clone, Copy)]
struct ImpostorVertex {
    centre: [f32; 3],
    radius: f32,
    palette_index: i32,
    facing: [i8; 4],
}

implement_vertex!(ImpostorVertex, centre, radius, palette_index, facing);

const _: () = assert!(size_of::<ImpostorVertex>() == 24);

#[derive(Default)]
pub struct Impostors {
    vertices: StreamBuffer<ImpostorVertex>,
    /// The indices of this frame's impostors whose colours change.
    changing: Vec<PaletteIndex>,
    constant_colours: Option<(PaletteState, TexelList)>,
    changing_colours: StreamTexels,
}

/// Fills whole rows of `texels`, at least one, with the colours of `count` indices.
fn write_entries(
    frame: &Frame,
    count: usize,
    index: impl Fn(usize) -> PaletteIndex + Sync,
    texels: &mut Vec<Vec4>,
) {
    let length = ENTRY_TEXELS * count;
    texels.resize(length.max(1).next_multiple_of(ROW_TEXELS), Vec4::ZERO);
    let (entries, _) = texels[..length].as_chunks_mut::<ENTRY_TEXELS>();
    let entries = entries.par_iter_mut().with_min_len(CHUNK).enumerate();
    entries.for_each(|(number, entry)| {
        let ImpostorColours {
            diffuse,
            base,
            specular,
        } = frame.impostor_colours(index(number));
        *entry = [diffuse, base, specular];
    });
}

impl Impostors {
    pub fn send(&mut self, context: &Rc<Context>, frame: &Frame, list: &DrawList) -> Outcome {
        let pieces = list.points.iter().map(|points| &points.impostors[..]);
        self.changing.clear();
        self.vertices
            .fill_with(context, pieces, |impostor: &Impostor| {
                let mut index = impostor.palette_index;
                if index.is_changing() {
                    self.changing.push(index);
                    index = PaletteIndex::changing(self.changing.len() - 1);
                }
                ImpostorVertex {
                    centre: impostor.centre,
                    radius: impostor.radius,
                    palette_index: index.0,
                    facing: impostor.facing,
                }
            })?;
        if self.vertices.contents().is_none() {
            return Ok(());
        }

        let palette = frame.scene.palette();
        let state = palette.state(frame.scene);
        self.constant_colours.take_if(|(sent, _)| *sent != state);
        if self.constant_colours.is_none() {
            let mut texels = Vec::new();
            write_entries(
                frame,
                palette.entry_count(),
                PaletteIndex::of_entry,
                &mut texels,
            );
            self.constant_colours = Some((state, TexelList::new(context, &texels)?));
        }
        if !self.changing.is_empty() {
            let texels = &mut self.changing_colours.staging;
            write_entries(
                frame,
                self.changing.len(),
                |number| self.changing[number],
                texels,
            );
            self.changing_colours.send(context)?;
        }
        Ok(())
    }

    fn uniforms(&self) -> Vec<Uniform<'_>> {
        let constant = self.constant_colours.iter();
        let constant = constant.map(|(_, texels)| ("constant_colours", texels.uniform()));
        let changing = self.changing_colours.uniform();
        constant
            .chain(changing.map(|texels| ("changing_colours", texels)))
            .collect()
    }
}

impl GlRenderer {
    pub(super) fn draw_impostors(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        let impostors = &self.uploads.impostors;
        let Some(vertices) = impostors.vertices.contents() else {
            return Ok(());
        };
        let scene = pass.frame.scene;
        // With modern shading their edges are soft, so they must not hide each other.
        let parameters = if pass.frame.is_modern() {
            pass.blended(pass::over())
        } else if pass.list.has_translucent_impostors() {
            DrawParameters {
                blend: pass::over(),
                ..pass.opaque()
            }
        } else {
            pass.opaque()
        };

        let has_changing_colours = !impostors.changing.is_empty();
        let features = pass
            .features
            .with(Feature::Highlights, scene.has_highlights())
            .with(Feature::ChangingColours, has_changing_colours);
        let program = self.programs.get(Shader::Impostor, features)?;
        self.stats.draw_calls += 1;
        let uniforms = impostors.uniforms();
        let points = NoIndices(PrimitiveType::Points);
        surface
            .draw(
                vertices,
                points,
                &program,
                &pass.with(&uniforms),
                &parameters,
            )
            .map_err(failed)
    }
}
