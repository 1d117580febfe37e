//! The inputs of one frame.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, Vec3, Vec4};
use orrery_geometry::formats::GAMMA;
use orrery_geometry::mesh::Vertex;

use super::style::{Mode, Style, Tint};
use super::technique::Technique;
use super::visibility::{Placed, Visible};
use crate::assets::Image;
use crate::render::prepare::{
    Batch, ImpostorColours, Item, ItemMaterial, PaletteIndex, PreparedScene,
};
use crate::scene::pose::Pose;
use crate::scene::view::View;
use crate::scene::{Emitter, GroupId, Light, Settings, Shading};

/// Everything that one frame is computed from.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub scene: &'a PreparedScene,
    pub pose: &'a Pose,
    pub view: View,
    /// In pixels.
    pub size: [u32; 2],
    pub style: &'a Style,
}

impl<'a> Frame<'a> {
    #[inline]
    pub fn batch(&self, visible: &Visible) -> &'a Batch {
        &self.scene.batches[visible.batch as usize]
    }

    /// An item's material in this frame. Per-frame code reads materials in no other way.
    #[inline]
    pub fn material(&self, item: u32) -> ItemMaterial {
        self.scene.material_at(item as usize, self.pose)
    }

    /// The lights in this frame. Per-frame code reads lights in no other way.
    pub fn lights(&self) -> impl ExactSizeIterator<Item = Light> + Clone {
        (0..self.scene.graph.lights.len()).map(|index| self.light(index))
    }

    pub fn light(&self, index: usize) -> Light {
        self.pose.light(&self.scene.graph, index)
    }

    /// The settings in this frame. Per-frame code reads their numbers in no other way.
    pub fn settings(&self) -> Settings {
        self.scene.graph.settings.at(self.pose.time())
    }

    /// The emitters that show in this frame.
    pub fn emitters(&self) -> impl Iterator<Item = Emitter> {
        let time = self.pose.time();
        let emitters = self.scene.graph.emitters.iter();
        let shown = emitters
            .filter(move |emitter| !self.hides(emitter.group) && emitter.is_defined_at(time));
        shown.map(move |emitter| emitter.at(time))
    }

    #[inline]
    pub fn matrix(&self, group: GroupId) -> DAffine3 {
        self.pose.matrix(&self.scene.graph, group)
    }

    #[inline]
    pub fn place(&self, item: &Item) -> Placed {
        self.place_from(item, self.view.eye)
    }

    /// Like [`Self::place`], relative to any `origin`.
    #[inline]
    pub fn place_from(&self, item: &Item, origin: DVec3) -> Placed {
        let shape = &self.scene.batches[item.batch as usize].shape;
        let Some(deformed) = self.scene.deformed(item, self.pose) else {
            return Placed::new(&self.matrix(item.group), shape, origin);
        };
        let sphere = deformed.bounding_sphere();
        Placed {
            centre: (sphere.centre - origin).as_vec3a(),
            radius: sphere.radius as f32,
            ..Placed::new(&deformed.typical_matrix(), shape, origin)
        }
    }

    /// Whether the item belongs to a model of the selected group.
    #[inline]
    pub fn is_selected(&self, item: &Item) -> bool {
        self.style
            .selected
            .is_some_and(|group| group == self.scene.owner_of(item))
    }

    /// Whether the group is absent at this time, or the user or the program has hidden it.
    #[inline]
    pub fn hides(&self, group: GroupId) -> bool {
        self.style.hides(group) || self.scene.graph.hides(group) || self.pose.is_absent(group)
    }

    /// False only if [`Self::hides`] is false for every group.
    pub fn hides_any(&self) -> bool {
        !self.style.hidden.is_empty()
            || !self.scene.graph.hidden.is_empty()
            || self.pose.has_absent()
    }

    /// An impostor's colours in this frame.
    #[inline]
    pub fn impostor_colours(&self, index: PaletteIndex) -> ImpostorColours {
        self.scene.palette().colours(index, self.scene, self.pose)
    }

    /// Whether nothing is left of an item whose material is animated.
    #[inline]
    pub fn has_faded(&self, item: u32) -> bool {
        let is_clear =
            |material: ItemMaterial| material.diffuse.w == 0.0 && material.atmosphere == Vec4::ZERO;
        self.scene
            .animated_material_at(item as usize, self.pose.time())
            .is_some_and(is_clear)
    }

    /// The vertices and indices of its level of detail.
    pub fn mesh(&self, visible: &Visible) -> (&'a [Vertex], &'a [u32]) {
        let shape = &self.batch(visible).shape;
        match (shape.lod(visible.level), shape.lods()) {
            (Some(lod), _) => (&lod.vertices, &lod.indices),
            (None, Some(lods)) => (&shape.vertices, &lods.ordered),
            (None, None) => (&shape.vertices, &shape.indices),
        }
    }

    pub fn triangle_count(&self, visible: &Visible) -> usize {
        let (_, indices) = self.mesh(visible);
        indices.len() / 3
    }

    /// The light's camera-relative position, and its unit direction.
    pub fn place_light(&self, light: &Light) -> (Vec3, Vec3) {
        let placing = self.matrix(light.group);
        let direction = (placing.matrix3 * light.direction).normalize_or(DVec3::Y);
        let position = placing.transform_point3(light.position) - self.view.eye;
        (position.as_vec3(), direction.as_vec3())
    }

    /// The colour that the image is cleared to, with premultiplied alpha.
    pub fn background(&self) -> Vec4 {
        if self.style.transparent {
            Vec4::ZERO
        } else {
            self.settings().background.rgb().extend(1.0)
        }
    }

    /// The sky's texture and the factor on its colours, if that is drawn.
    pub fn sky(&self) -> Option<(&'a Arc<Image>, f32)> {
        if self.style.transparent || !self.allows(Technique::Sky) {
            return None;
        }
        let settings = self.settings();
        // The sky is unlit, so its brightness scales gamma-encoded colour.
        let brightness = (settings.sky?.intensity * settings.exposure).powf(1.0 / GAMMA);
        Some((self.scene.sky_texture()?, brightness))
    }

    /// The length that a pixel covers at `depth`.
    pub fn pixel_size(&self, depth: f64) -> f64 {
        self.view.pixel_size(depth, self.pixels().y)
    }

    pub fn pixels(&self) -> DVec2 {
        self.size.map(f64::from).into()
    }

    pub fn aspect(&self) -> f64 {
        self.pixels().x / self.pixels().y
    }

    /// Whether shadows, bloom, coronas and atmospheres are drawn.
    pub fn has_effects(&self) -> bool {
        self.is_modern()
            && self.style.mode == Mode::Fill
            && self.style.tint == Tint::Lit
            && !self.style.draft
    }

    /// Whether lines are drawn as quads.
    pub fn has_wide_lines(&self) -> bool {
        self.style.line_width > 1.0 && self.allows(Technique::WideLines)
    }

    /// False once the driver has refused `technique`.
    #[inline]
    pub fn allows(&self, technique: Technique) -> bool {
        !self.style.disabled.has(technique)
    }

    pub fn is_modern(&self) -> bool {
        self.scene.graph.settings.shading == Shading::Modern
    }
}
