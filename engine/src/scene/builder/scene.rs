//! The scene as a whole.

use std::path::{Path, PathBuf};

use glam::DVec3;

use super::camera::Camera;
use super::caption::Caption;
use super::group::Group;
use super::light::Light;
use crate::scene::{Animated, AnimationCurve, Settings, Shading};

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
    pub(super) settings: Animated<Settings>,
    pub(super) sky_texture: Option<PathBuf>,
    pub(super) lights: Vec<Light>,
    /// Holds the cameras and the groups.
    pub(super) root: Group,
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
            settings: Animated::default(),
            sky_texture: None,
            lights: Vec::new(),
            root: Group::new(),
        }
    }

    /// The size of the window and of images, each side from 1 to 32,768 pixels.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.settings.size = [width, height];
        self
    }

    /// How surfaces are lit; classic unless set.
    pub fn shading(mut self, shading: Shading) -> Self {
        self.settings.shading = shading;
        self
    }

    /// Whether models cast shadows, with modern shading.
    pub fn shadows(mut self, shadows: bool) -> Self {
        self.settings.shadows = shadows;
        self
    }

    /// How far behind its caster a shadow still falls: above 0, and without limit unless set.
    pub fn shadow_reach(mut self, distance: f64) -> Self {
        self.settings.shadow_reach = distance as f32;
        self
    }

    /// Multiplies all light before tone mapping, with modern shading: above 0, and 1 unless set.
    pub fn exposure(mut self, exposure: f64) -> Self {
        self.settings.exposure = exposure as f32;
        self
    }

    /// The strength of the glow round bright emitters, with modern shading: 0 or more, and 1 unless set.
    pub fn bloom(mut self, bloom: f64) -> Self {
        self.settings.bloom = bloom as f32;
        self
    }

    /// Whether every named group has its name as a label.
    pub fn labels(mut self, labels: bool) -> Self {
        self.settings.labels = labels;
        self
    }

    /// Scales the light that reaches everything, with modern shading: 0 or more, and 1 unless set.
    pub fn ambient(mut self, ambient: f64) -> Self {
        self.settings.ambient = ambient as f32;
        self
    }

    /// Whether the world's axes are among the guides; they are unless set.
    pub fn axes(mut self, axes: bool) -> Self {
        self.settings.axes = axes;
        self
    }

    /// The colour behind everything; black unless set.
    pub fn background(mut self, colour: [u8; 3]) -> Self {
        self.settings.background = colour.into();
        self
    }

    /// Puts up to a million random stars behind everything.
    pub fn stars(mut self, count: u32) -> Self {
        self.settings.sky.get_or_insert_default().stars = count as usize;
        self
    }

    /// Puts an equirectangular image behind everything.
    pub fn sky(mut self, texture: impl AsRef<Path>) -> Self {
        self.settings.sky.get_or_insert_default();
        self.sky_texture = Some(texture.as_ref().into());
        self
    }

    /// Multiplies the sky's brightness by 0 or more.
    pub fn sky_intensity(mut self, intensity: f64) -> Self {
        self.settings.sky.get_or_insert_default().intensity = intensity as f32;
        self
    }

    /// Turns the sky about Y, then about its Z, then about its X, by these degrees.
    pub fn sky_rotation(mut self, yaw: f64, pitch: f64, roll: f64) -> Self {
        self.settings.sky.get_or_insert_default().angles = DVec3::new(yaw, pitch, roll);
        self
    }

    /// How long it plays, in seconds. Unless set, that is until its last change is over.
    pub fn length(mut self, seconds: f64) -> Self {
        self.settings.length = Some(seconds);
        self
    }

    /// Has one number follow a curve: `exposure`, `bloom`, `ambient` or `reach`; `background.R` (0 to
    /// 255) and so on; or `sky.intensity`, `sky.yaw`, `sky.pitch` or `sky.roll`.
    pub fn animate(mut self, property: &str, curve: AnimationCurve) -> Self {
        self.settings.animate(property, curve);
        self
    }

    /// Adds text over the frame.
    pub fn caption(mut self, caption: Caption) -> Self {
        self.root = self.root.caption(caption);
        self
    }

    /// Adds a light, of at most 32.
    pub fn light(mut self, light: Light) -> Self {
        self.lights.push(light);
        self
    }

    /// Adds a camera. The first is used unless another is asked for by name.
    pub fn camera(mut self, camera: Camera) -> Self {
        self.root = self.root.camera(camera);
        self
    }

    /// Adds a group, with all that it holds.
    pub fn group(mut self, group: Group) -> Self {
        self.root = self.root.group(group);
        self
    }
}
