//! Typed builders for scenes made in code.
//!
//! They write the clean grammar, which the reader then reads like any file. So there is one set of
//! defaults, limits and messages, and the window can show and reload such a scene like any other.

mod camera;
mod element;
mod group;
mod light;
mod model;
mod motion;

pub use camera::Camera;
use element::{Element, Fragment};
pub use group::Group;
pub use light::Light;
pub use model::{Material, Model};
pub use motion::{Orbit, Path};

use crate::format::grammar::{Key, Tag};
pub use crate::scene::Colour;
use crate::scene::{Choice, Shading};

/// Puts a scene together in code. Nothing is checked until [`SceneBuilder::build`].
///
/// Whatever is not set has the default of the scene format. With no camera, one is placed to see
/// everything; with neither lights nor textures, models are drawn as wireframe.
///
/// ```
/// # use orrery_engine as orrery;
/// # use orrery_generator::Recipe;
/// use orrery::{Group, Light, Model, SceneBuilder};
///
/// let moon = Group::named("moon")
///     .spin(8.0, [0.0, 1.0, 0.0])
///     .translate([3.0, 0.0, 0.0])
///     .model(Model::shape(Recipe::sphere(0.5, 16, 8)?));
/// let scene = SceneBuilder::new().light(Light::point([0.0, 5.0, 0.0])).group(moon).build()?;
///
/// // A quarter of a turn about +Y takes +X to -Z.
/// let place = scene.pose(2.0).matrix("moon").unwrap().w_axis;
/// assert!((place.z + 3.0).abs() < 1e-9);
/// # Ok::<(), orrery::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SceneBuilder {
    window: Element,
    render: Element,
    lights: Fragment,
    contents: Fragment,
}

impl Default for SceneBuilder {
    fn default() -> Self {
        Self::new()
    }
}

impl SceneBuilder {
    /// An empty scene.
    pub fn new() -> Self {
        Self {
            window: Element::new(Tag::Window),
            render: Element::new(Tag::Render),
            lights: Fragment::default(),
            contents: Fragment::default(),
        }
    }

    /// The size of the window and of pictures, each side from 1 to 32,768 pixels.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.window = self
            .window
            .with(Key::Width, width)
            .with(Key::Height, height);
        self
    }

    /// How surfaces are lit; classic unless set.
    pub fn shading(self, shading: Shading) -> Self {
        self.setting(Key::Shading, shading.name())
    }

    /// Whether models cast shadows, with modern shading.
    pub fn shadows(self, shadows: bool) -> Self {
        self.setting(Key::Shadows, shadows)
    }

    /// Scales the light that reaches everything, with modern shading: 0 or more, and 1 unless set.
    pub fn ambient(self, ambient: f64) -> Self {
        self.setting(Key::Ambient, ambient)
    }

    /// Whether the world's axes are among the guides; they are unless set.
    pub fn axes(self, axes: bool) -> Self {
        self.setting(Key::Axes, axes)
    }

    /// The colour behind everything; black unless set.
    pub fn background(mut self, [r, g, b]: [u8; 3]) -> Self {
        let colour = Element::new(Tag::Background)
            .with(Key::R, r)
            .with(Key::G, g)
            .with(Key::B, b);
        self.render = self.render.holding(colour);
        self
    }

    /// Puts up to a million random stars behind everything.
    pub fn stars(mut self, count: u32) -> Self {
        self.render = self
            .render
            .holding(Element::new(Tag::Sky).with(Key::Stars, count));
        self
    }

    /// Adds a light, of at most 32.
    pub fn light(mut self, light: Light) -> Self {
        self.lights.append(light.finish());
        self
    }

    /// Adds a camera. The first is used unless another is asked for by name.
    pub fn camera(mut self, camera: Camera) -> Self {
        self.contents.append(camera.finish());
        self
    }

    /// Adds a group, with all that it holds.
    pub fn group(mut self, group: Group) -> Self {
        self.contents.append(group.finish());
        self
    }

    fn setting(mut self, key: Key, value: impl std::fmt::Display) -> Self {
        self.render = self.render.with(key, value);
        self
    }

    pub(crate) fn document(&self) -> Fragment {
        // `$$` stands for a dollar sign only in a scene that has parameters.
        let parameter = Element::new(Tag::Default)
            .with(Key::Name, "unused")
            .with(Key::Value, 0);
        let mut world = Element::new(Tag::World);
        if self.contents.text.contains('$') {
            world = world.holding(parameter);
        }

        world = world
            .holding(self.window.clone())
            .holding(self.render.clone());
        world
            .children
            .append(self.lights.clone().wrapped_in(Tag::Lights));
        world.children.append(self.contents.clone());
        world.finish()
    }
}
