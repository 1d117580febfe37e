//! Drawing the shadow maps that `plan` has laid out, and handing them to receivers.

use std::rc::Rc;

use glam::{DMat4, DVec4, Mat4};
use glium::framebuffer::SimpleFrameBuffer;
use glium::texture::{MipmapsOption, Texture2dArray, UncompressedFloatFormat};
use glium::uniforms::UniformValue;
use glium::{Blend, BlendingFunction, Surface};

use super::call::Call;
use super::pass::{self, Pass, matrix};
use super::programs::{Feature, Features, Shader};
use super::{GlRenderer, Outcome, failed};
use crate::render::effects::{
    LightView, Lookup, MOST_ECLIPSERS, MOST_SHADOW_LIGHTS, MapKind, ShadowSet,
};
use crate::render::visibility::Visible;
use crate::render::{Quality, Technique};
use crate::scene::Map;

const LOOKUP_NAMES: [&str; MOST_SHADOW_LIGHTS] = ["shadow0", "shadow1", "shadow2", "shadow3"];
const ECLIPSER_NAMES: [&str; MOST_ECLIPSERS] = ["eclipser0", "eclipser1", "eclipser2", "eclipser3"];
// The kinds of map, as `shadow.glsl` numbers them.
const FITTED: f64 = 1.0;
const CUBE: f64 = 2.0;
/// In ranges of a cube. Nothing in it is this far from the light, so such a shadow never ends.
const ENDLESS_REACH: f64 = 2.0;

/// A map as one uniform, which `unpack_map` in `shadow.glsl` takes apart again.
fn pack_view(view: &LightView, layer: usize) -> Mat4 {
    let kind = if view.kind == MapKind::Fitted {
        FITTED
    } else {
        CUBE
    };
    DMat4::from_cols(
        (view.right / view.half_width).extend(layer as f64),
        (view.up / view.half_width).extend(kind),
        view.forward.extend(view.inv_distance),
        view.centre.extend(view.half_depth),
    )
    .as_mat4()
}

/// The same for a receiver, to which a cube is one map.
fn pack_lookup(lookup: &Lookup, shadow_reach: f64) -> Mat4 {
    match *lookup {
        Lookup::Unshadowed => Mat4::ZERO,
        Lookup::Fitted { view, layer } => pack_view(&view, layer),
        Lookup::Cube {
            light,
            range,
            first_layer,
        } => DMat4::from_cols(
            DVec4::W * first_layer as f64,
            DVec4::W * CUBE,
            DVec4::W * (shadow_reach / range).min(ENDLESS_REACH),
            light.extend(range),
        )
        .as_mat4(),
    }
}

/// Makes `call` look shadows up, if its `members` receive any.
pub(super) fn bind_shadows<'a>(
    call: &mut Call<'a>,
    maps: Option<&'a Texture2dArray>,
    pass: &Pass,
    members: &[Visible],
) {
    let set: Option<&ShadowSet> = pass
        .list
        .shadows
        .sets
        .get(usize::from(members[0].shadow_set));
    let Some(set) = set else { return };

    if !set.eclipsers().is_empty() {
        call.features = call.features.with(Feature::Eclipses, true);
        call.uniforms.push((
            "eclipser_count",
            UniformValue::SignedInt(set.eclipsers().len() as i32),
        ));
        for (name, &eclipser) in ECLIPSER_NAMES.into_iter().zip(set.eclipsers()) {
            call.uniforms.push((name, matrix(eclipser)));
        }
    }
    let has_maps = set.has_maps() && pass.frame.allows(Technique::ShadowMaps);
    let Some(layers) = maps.filter(|_| has_maps) else {
        return;
    };

    let is_fine = pass.frame.style.quality == Quality::High;
    call.features = call
        .features
        .with(Feature::Shadows, true)
        .with(Feature::HighQuality, is_fine);
    call.uniforms
        .push(("shadow_maps", UniformValue::Texture2dArray(layers, None)));
    let shadow_reach = pass.frame.settings().shadow_reach.into();
    for (name, lookup) in LOOKUP_NAMES.into_iter().zip(&set.lookups) {
        call.uniforms
            .push((name, matrix(pack_lookup(lookup, shadow_reach))));
    }
}

impl GlRenderer {
    fn room_for_shadow_maps(&mut self, side: u32, count: u32) -> Outcome<Rc<Texture2dArray>> {
        if let Some(layers) = &self.shadow_maps
            && layers.width() == side
            && layers.array_size() >= count
        {
            return Ok(layers.clone());
        }

        // The old maps go first: they may take a good part of the card's memory.
        self.shadow_maps = None;
        let format = UncompressedFloatFormat::U16U16U16U16;
        let layers = Texture2dArray::empty_with_format(
            &self.gl.context,
            format,
            MipmapsOption::NoMipmap,
            side,
            side,
            count,
        );
        let layers = Rc::new(layers.map_err(failed)?);
        self.shadow_maps = Some(layers.clone());
        Ok(layers)
    }

    pub(super) fn draw_shadow_maps(&mut self, pass: &Pass) -> Outcome {
        let shadows = &pass.list.shadows;
        if shadows.maps.is_empty() || !pass.frame.allows(Technique::ShadowMaps) {
            return Ok(());
        }
        let layers = self.room_for_shadow_maps(shadows.resolution, shadows.maps.len() as u32)?;
        let keep_least = Blend {
            color: BlendingFunction::Min,
            alpha: BlendingFunction::Min,
            ..Blend::default()
        };

        let mut next_run = 0;
        for (layer, map) in shadows.maps.iter().enumerate() {
            let image = layers
                .main_level()
                .layer(layer as u32)
                .ok_or_else(|| failed("a shadow map is missing"))?;
            let mut surface = SimpleFrameBuffer::new(&self.gl.context, image).map_err(failed)?;
            surface.clear_color_srgb(1.0, 1.0, 1.0, 1.0);

            while let Some(run) = self.uploads.instances.caster_runs.get(next_run).cloned()
                && map.casters.contains(&run.members.start)
            {
                let first = &shadows.casters[run.members.start];
                let is_translucent = pass.frame.batch(first).state.is_translucent;
                let features = Features::default().with(Feature::Translucent, is_translucent);
                let mut call = Call::new(Shader::Caster, features, pass::flat(keep_least));
                call.uniforms
                    .push(("packed_map", matrix(pack_view(&map.view, layer))));
                if is_translucent || pass.frame.batch(first).state.is_alpha_tested {
                    call.maps = &[Map::Colour];
                }
                self.draw_run(&mut surface, pass, &run, first, call)?;
                next_run += 1;
            }
        }
        Ok(())
    }
}
