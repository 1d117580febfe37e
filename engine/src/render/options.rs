//! The choices that a caller makes about an image, and the style that they come to.

use crate::render::prepare::PreparedScene;
use crate::render::{Guides, Mode, Quality, Style, Techniques, Tint};
use crate::scene::Shading;
use crate::scene::view::View;

/// Lines and labels are in proportion to a modern image of this height, as in a typical window.
const NOMINAL_HEIGHT: f32 = 900.0;
/// How far a level of detail may stray from the full mesh, in pixels.
const TOLERANCE: f32 = 0.5;
const VIDEO_TOLERANCE: f32 = 0.3;
/// Smaller type could not be read.
const LEAST_SCALE: f32 = 0.8;

/// How to draw a scene. `RenderOptions::default()` gives what `engine render` gives with no flags.
///
/// ```
/// # use orrery_engine as orrery;
/// let options = orrery::RenderOptions::default().size(1920, 1080).camera("tour").guides(false);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RenderOptions {
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) camera: Option<String>,
    pub(crate) mode: Option<Mode>,
    pub(crate) no_guides: bool,
    pub(crate) simplify: Option<bool>,
    pub(crate) quality: Option<Quality>,
    pub(crate) tint: Option<Tint>,
    pub(crate) normals: bool,
    pub(crate) faults: bool,
    pub(crate) control_net: bool,
    pub(crate) samples: Option<u32>,
    pub(crate) transparent: bool,
    pub(crate) for_video: bool,
    /// Takes the place of the camera's.
    pub(crate) view: Option<View>,
}

impl RenderOptions {
    /// The image's size, each side from 1 to 32,768 pixels; the scene's own unless set.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.size = Some([width, height]);
        self
    }

    /// Looks through the camera of this name, rather than the first.
    pub fn camera(mut self, name: &str) -> Self {
        self.camera = Some(name.into());
        self
    }

    /// How faces are drawn. Unless set, as lines if the scene has neither lights nor textures.
    pub fn mode(mut self, mode: Mode) -> Self {
        self.mode = Some(mode);
        self
    }

    /// Whether axes, paths, markers and labels are drawn; they are unless set.
    pub fn guides(mut self, guides: bool) -> Self {
        self.no_guides = !guides;
        self
    }

    /// Whether distant models are simplified, to within about half a pixel. Unless set, they are
    /// in a window and not in an image. In a video they are, to a finer tolerance.
    pub fn simplify(mut self, simplify: bool) -> Self {
        self.simplify = Some(simplify);
        self
    }

    /// The quality of modern shading. Unless set, it is high in an image, and in a window follows
    /// the time that frames take.
    pub fn quality(mut self, quality: Quality) -> Self {
        self.quality = Some(quality);
        self
    }

    /// Colours surfaces by one of their properties.
    pub fn tint(mut self, tint: Tint) -> Self {
        self.tint = Some(tint);
        self
    }

    /// Whether normals, and frames along curves, are drawn.
    pub fn normals(mut self, normals: bool) -> Self {
        self.normals = normals;
        self
    }

    /// Whether the triangles that a model check finds at fault are coloured.
    pub fn faults(mut self, faults: bool) -> Self {
        self.faults = faults;
        self
    }

    /// Whether a patch file that is opened by itself shows its control net.
    pub fn control_net(mut self, control_net: bool) -> Self {
        self.control_net = control_net;
        self
    }

    /// Samples to a pixel of an image, from 1 to 64. Unless set, 1 with classic shading or for a lone model, and
    /// otherwise what suits the quality.
    pub fn samples(mut self, samples: u32) -> Self {
        self.samples = Some(samples);
        self
    }

    /// Whether an image's background is clear rather than black. No sky is then drawn.
    pub fn transparent(mut self, transparent: bool) -> Self {
        self.transparent = transparent;
        self
    }

    /// Whether the image is one frame of many, which by default get fewer samples than a still.
    pub fn for_video(mut self, for_video: bool) -> Self {
        self.for_video = for_video;
        self
    }

    /// The earlier name of [`RenderOptions::for_video`].
    pub fn for_film(self, for_film: bool) -> Self {
        self.for_video(for_film)
    }

    /// As the window draws, on a driver that `suited` suits.
    pub(crate) fn window_style(&self, scene: &PreparedScene, suited: Quality) -> Style {
        let guided = !self.no_guides;
        Style {
            mode: self.mode.unwrap_or(if scene.is_shaded() {
                Mode::Fill
            } else {
                Mode::Line
            }),
            tint: self.tint.unwrap_or(Tint::Lit),
            guides: Guides {
                axes: guided && scene.graph.settings.axes,
                paths: guided,
                labels: guided,
                names: scene.graph.settings.labels,
                normals: self.normals,
                faults: self.faults,
                control_net: self.control_net,
                ..Guides::default()
            },
            quality: self.quality.unwrap_or(suited),
            simplify: self.simplify.unwrap_or(true),
            tolerance: if self.for_video {
                VIDEO_TOLERANCE
            } else {
                TOLERANCE
            },
            cull: true,

            line_width: 1.0,
            scale: 1.0,
            transparent: false,
            draft: false,
            disabled: Techniques::default(),
            selected: None,
            hidden: Vec::new(),
        }
    }

    pub(crate) fn simplifies_images(&self) -> bool {
        self.simplify.unwrap_or(self.for_video)
    }

    pub(crate) fn image_style(&self, scene: &PreparedScene, [_, height]: [u32; 2]) -> Style {
        let mut style = self.window_style(scene, Quality::High);
        style.simplify = self.simplifies_images();
        style.transparent = self.transparent;
        if scene.shading() == Shading::Modern {
            style.scale = (height as f32 / NOMINAL_HEIGHT).max(LEAST_SCALE);
            style.line_width = style.scale.max(1.0);
        } else {
            // In whole pixels, so that an image of nearly the scene's own size keeps the course's thin lines.
            style.scale = (height / scene.written_size[1]).max(1) as f32;
            style.line_width = style.scale;
        }
        style
    }

    pub(crate) fn sample_count(&self, scene: &PreparedScene, quality: Quality) -> u32 {
        // A model file by itself is a preview, which should come at once.
        let is_preview = scene.is_preview;
        self.samples.unwrap_or(match (scene.shading(), quality) {
            _ if is_preview => 1,
            (Shading::Classic, _) | (_, Quality::Low) => 1,
            (_, Quality::High) if !self.for_video => 16,
            _ => 4,
        })
    }
}
