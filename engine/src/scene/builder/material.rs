//! Colours and the other terms of a material.

use crate::scene::{self, Animated, AnimationCurve, Colour};

/// A model's colours. What is not set comes from the model's file, or else is the course's grey.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Material(pub(crate) Animated<scene::Material>);

impl Material {
    /// The colour under direct light.
    pub fn diffuse(mut self, colour: impl Into<Colour>) -> Self {
        self.0.diffuse = Some(colour.into());
        self
    }

    /// The colour in shade.
    pub fn ambient(mut self, colour: impl Into<Colour>) -> Self {
        self.0.ambient = Some(colour.into());
        self
    }

    /// The colour of highlights, and how tight they are: the course uses 0 to 128.
    pub fn specular(mut self, colour: impl Into<Colour>, shininess: f64) -> Self {
        self.0.specular = Some(colour.into());
        self.0.shininess = Some(shininess as f32);
        self
    }

    /// The colour given off. It lights nothing else.
    pub fn emissive(mut self, colour: impl Into<Colour>) -> Self {
        self.0.emissive = Some(colour.into());
        self
    }

    /// From 0, invisible, to 1, solid.
    pub fn opacity(mut self, opacity: f64) -> Self {
        self.0.opacity = Some(opacity as f32);
        self
    }

    /// From 0, paint or stone, to 1, bare metal.
    ///
    /// Either this or [`Material::roughness`] chooses glTF's metallic-roughness model in place of `specular`.
    pub fn metallic(mut self, metallic: f64) -> Self {
        self.0.metal = Some(metallic as f32);
        self
    }

    /// From 0, a mirror, to 1, matt.
    pub fn roughness(mut self, roughness: f64) -> Self {
        self.0.roughness = Some(roughness as f32);
        self
    }

    /// Sets both [`Material::metallic`] and [`Material::roughness`].
    pub fn finish(self, metal: f64, roughness: f64) -> Self {
        self.metallic(metal).roughness(roughness)
    }

    /// Has one number follow a curve: `opacity`, `shininess`, `metal` or `roughness`; or the `R`, `G`,
    /// `B` (0 to 255) or `intensity` of a colour, as in `emissive.intensity`. `atmosphere` and `corona` count as
    /// colours, and also have `atmosphere.height`, `corona.size`, `corona.rays` and `corona.glare`.
    ///
    /// The rest of that colour stays as the model has it. If it has none, the other channels are 0, or
    /// the colour is white for an intensity.
    pub fn animate(mut self, property: &str, curve: AnimationCurve) -> Self {
        let mut before = *self.0;
        self.0.animate(property, curve);
        // A colour that is only animated stays unset, so that it does not replace the model's own.
        for (_, field) in scene::Material::COLOURS {
            *field(&mut self.0) = *field(&mut before);
        }
        self
    }
}
