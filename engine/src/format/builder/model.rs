//! Models and how they look.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use orrery_generator::Recipe;
use orrery_geometry::mesh::Mesh;
use orrery_geometry::subdivision::Scheme;

use super::element::{Element, Fragment};
use crate::format::grammar::{Key, Tag};
use crate::scene::{Choice, Colour, Map, MeshSource};

static MESHES_IN_MEMORY: AtomicU64 = AtomicU64::new(0);

impl Colour {
    pub(super) fn element(self, tag: Tag) -> Element {
        Element::new(tag)
            .with_vector(Key::RGB, self.channels.as_dvec3())
            .with(Key::Intensity, self.intensity)
    }
}

/// A model's colours. What is not set comes from the model's file, or else is the course's grey.
#[derive(Clone, Debug)]
#[must_use]
pub struct Material(Element);

impl Default for Material {
    fn default() -> Self {
        Self(Element::new(Tag::Color))
    }
}

impl Material {
    /// The colour under direct light.
    pub fn diffuse(self, colour: impl Into<Colour>) -> Self {
        self.term(Tag::Diffuse, colour.into())
    }

    /// The colour in shade.
    pub fn ambient(self, colour: impl Into<Colour>) -> Self {
        self.term(Tag::Ambient, colour.into())
    }

    /// The colour of highlights, and how tight they are: the course uses 0 to 128.
    pub fn specular(self, colour: impl Into<Colour>, shininess: f64) -> Self {
        let Self(element) = self.term(Tag::Specular, colour.into());
        Self(element.holding(Element::new(Tag::Shininess).with(Key::Value, shininess)))
    }

    /// The colour given off. It lights nothing else.
    pub fn emissive(self, colour: impl Into<Colour>) -> Self {
        self.term(Tag::Emissive, colour.into())
    }

    /// From 0, invisible, to 1, solid.
    pub fn opacity(self, opacity: f64) -> Self {
        Self(
            self.0
                .holding(Element::new(Tag::Opacity).with(Key::Value, opacity)),
        )
    }

    /// Gives it a finish in place of highlights. `metal` runs from 0, paint or stone, to 1, bare metal;
    /// `roughness` from 0, a mirror, to 1, matt.
    pub fn finish(self, metal: f64, roughness: f64) -> Self {
        let metal = Element::new(Tag::Metal).with(Key::Value, metal);
        let roughness = Element::new(Tag::Roughness).with(Key::Value, roughness);
        Self(self.0.holding(metal).holding(roughness))
    }

    fn term(self, tag: Tag, colour: Colour) -> Self {
        Self(self.0.holding(colour.element(tag)))
    }
}

/// A mesh and how it looks. Equal files and recipes, and clones of one model, share their mesh.
#[derive(Clone, Debug)]
#[must_use]
pub struct Model(Element);

impl Model {
    /// A shape of the generator's, such as [`Recipe::sphere`].
    pub fn shape(recipe: Recipe) -> Self {
        Self(Element::new(Tag::Model).with(Key::Generate, recipe))
    }

    /// A model file, which is looked for from the working folder. A lost one is an error.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self(Element::new(Tag::Model).with(Key::File, path.as_ref().display()))
    }

    /// A mesh in memory. Normals that are zero are computed, keeping sharp edges sharp.
    ///
    /// A mesh with no faces, or with a corner that names no vertex, is an error.
    pub fn mesh(mesh: impl Into<Arc<Mesh>>) -> Self {
        let id = MESHES_IN_MEMORY.fetch_add(1, Ordering::Relaxed);
        let name = format!("(mesh {id} in memory)");
        let mut element = Element::new(Tag::Model).with(Key::File, &name);
        element.children.meshes.insert(
            name,
            MeshSource::Memory {
                mesh: mesh.into(),
                id,
            },
        );
        Self(element)
    }

    /// Sets its colours.
    pub fn material(self, Material(colours): Material) -> Self {
        Self(self.0.holding(colours))
    }

    /// Puts the picture in a file on it. If that is lost, the model is drawn without, with a warning.
    pub fn texture(self, map: Map, path: impl AsRef<Path>) -> Self {
        let texture = Element::new(Tag::Texture).with(Key::File, path.as_ref().display());
        Self(self.0.holding(texture.with_choice(Key::Map, map)))
    }

    /// Smooths the mesh `levels` times: by Loop's scheme if it is all triangles, else by Catmull-Clark.
    pub fn subdivide(self, levels: u32) -> Self {
        Self(self.0.with(Key::Subdivide, levels))
    }

    /// Subdivides by this scheme, twice unless [`Model::subdivide`] says otherwise.
    ///
    /// Loop has Warren's weights here; [`Recipe::subdivide`] offers his own too.
    pub fn scheme(self, scheme: Scheme) -> Self {
        let named = if scheme == Scheme::LoopCosine {
            Scheme::Loop
        } else {
            scheme
        };
        Self(self.0.with(Key::Scheme, named.name()))
    }

    /// Centres the mesh, and scales it so that its longest side is `size`, which is above 0.
    pub fn fit(self, size: f64) -> Self {
        Self(self.0.with(Key::Fit, size))
    }

    /// Whether its faces show from behind too; as its file says unless set.
    pub fn two_sided(self, is_two_sided: bool) -> Self {
        Self(self.0.with(Key::Sides, if is_two_sided { 2 } else { 1 }))
    }

    /// Wraps a ball in glowing air, with modern shading. `height` is above 0, in radii.
    pub fn atmosphere(self, colour: impl Into<Colour>, height: f64) -> Self {
        Self(
            self.0.holding(
                colour
                    .into()
                    .element(Tag::Atmosphere)
                    .with(Key::Height, height),
            ),
        )
    }

    /// Gives a ball a corona and glare, with modern shading. `size` is above 1, in radii.
    pub fn corona(self, colour: impl Into<Colour>, size: f64) -> Self {
        Self(
            self.0
                .holding(colour.into().element(Tag::Corona).with(Key::Size, size)),
        )
    }

    /// Whether it casts a shadow in a scene that has them; it does unless set.
    pub fn casts_shadow(self, casts: bool) -> Self {
        Self(self.0.with(Key::Shadows, casts))
    }

    pub(super) fn finish(self) -> Fragment {
        self.0.finish()
    }
}
