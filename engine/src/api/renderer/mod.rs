//! The public renderer: pose, plan and draw, with no window.

use std::time::{Duration, Instant};

use glium::Surface;
use glium::backend::Facade;
use image::RgbaImage;
use orrery_geometry::input::Diagnostic;

use crate::api::scene::Scene;
use crate::render::gl::{self, Capture, Gl, GlRenderer, Refusal, Target};
use crate::render::prepare::PreparedScene;
use crate::render::{DrawList, Frame, RenderOptions, Style};
use crate::report::{Error, ErrorKind};
use crate::scene::limits;
use crate::scene::pose::Pose;
use crate::scene::view::View;

/// Draws scenes into images with OpenGL 3.3. It needs no window, and on Linux no display.
///
/// Keep one for many images: it holds on to what it has uploaded and compiled. A process may have
/// several, on one thread or on many, but each stays on the thread that made it.
///
/// ```
/// # use orrery_engine as orrery;
/// use orrery::{RenderOptions, Renderer, Scene};
///
/// let text = "<world><lights><light posz='9'/></lights><model generate='sphere 1 32 16'/></world>";
/// let scene = Scene::from_xml(text, &Default::default())?;
///
/// let options = RenderOptions::default().size(64, 48).transparent(true).guides(false);
/// let image = Renderer::new()?.render(&scene, 0.0, &options)?;
/// assert_eq!([image[(32, 24)][3], image[(0, 0)][3]], [255, 0]);
/// # Ok::<(), orrery::Error>(())
/// ```
pub struct Renderer {
    stager: Stager,
    capture: Option<Capture>,
    /// Holds the last frame that was timed.
    timed: Option<Target>,
    /// Holds a frame on its way to a program's surface.
    offscreen: Option<Target>,
    has_own_context: bool,
    gl: GlRenderer,
}

/// What one frame cost.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct FrameStats {
    /// Working out the groups' matrices.
    pub pose: Duration,
    /// Deciding what to draw, and in how much detail.
    pub cull: Duration,
    /// Sending the frame's data to the driver.
    pub upload: Duration,
    /// Drawing, until the driver has finished.
    pub draw: Duration,
    /// In all passes.
    pub draw_calls: usize,
    /// In all passes.
    pub triangles: usize,
    /// Models so small on screen that each was drawn as one point.
    pub points: usize,
    /// Models that were out of view.
    pub culled: usize,
}

/// Poses and plans frames, keeping what one frame can leave to the next.
#[derive(Default)]
struct Stager {
    pose: Option<Pose>,
    list: DrawList,
}

/// A frame that is ready to be drawn.
struct Staged<'a> {
    frame: Frame<'a>,
    list: &'a DrawList,
    posing: Duration,
    planning: Duration,
}

/// What a frame is of, once the caller's choices have been checked.
struct Subject<'a> {
    scene: &'a PreparedScene,
    time: f64,
    size: [u32; 2],
    view: View,
}

impl<'a> Subject<'a> {
    fn new(scene: &'a Scene, time: f64, options: &RenderOptions) -> Result<Self, Error> {
        if !time.is_finite() {
            let message = format!("the time must be a number of seconds, found {time}");
            return Err(Error::invalid(Diagnostic::error(message)));
        }
        let size = image_size(scene, options)?;
        let mut camera =
            scene.graph().cameras[scene.camera_named(options.camera.as_deref())?].clone();
        if size != scene.size() {
            camera.fit(size);
        }
        let view = options
            .view
            .unwrap_or_else(|| View::of(scene.graph(), &camera, time));
        Ok(Self {
            scene: &scene.prepared,
            time,
            size,
            view,
        })
    }
}

fn graphics(error: Diagnostic) -> Error {
    Error::new(ErrorKind::Graphics, error)
}

impl Stager {
    fn stage<'a>(&'a mut self, subject: &Subject<'a>, style: &'a Style) -> Staged<'a> {
        let Subject {
            scene,
            time,
            size,
            view,
        } = *subject;
        if style.simplify {
            scene.build_lods();
        }

        let began = Instant::now();
        let pose = self
            .pose
            .get_or_insert_with(|| Pose::new(&scene.graph, time));
        pose.set_time(&scene.graph, time);
        let frame = Frame {
            scene,
            pose,
            view,
            size,
            style,
        };
        let posing = began.elapsed();

        self.list.build(&frame);
        Staged {
            frame,
            list: &self.list,
            posing,
            planning: began.elapsed() - posing,
        }
    }
}

fn image_size(scene: &Scene, options: &RenderOptions) -> Result<[u32; 2], Error> {
    let size @ [width, height] = options.size.unwrap_or(scene.size());
    if size
        .iter()
        .all(|side| (1..=limits::IMAGE_SIDE).contains(side))
    {
        return Ok(size);
    }
    let limit = limits::IMAGE_SIDE;
    Err(Error::invalid(Diagnostic::error(format!(
        "an image's sides must be from 1 to {limit} pixels, found {width}x{height}"
    ))))
}

fn sample_count(subject: &Subject, options: &RenderOptions, style: &Style) -> Result<u32, Error> {
    let samples = options.sample_count(subject.scene, style.quality);
    let limit = limits::SAMPLES;
    if !(1..=limit).contains(&samples) {
        let message = format!("samples must be from 1 to {limit}, found {samples}");
        return Err(Error::invalid(Diagnostic::error(message)));
    }
    Ok(samples)
}

impl Renderer {
    /// Starts OpenGL: on a graphics card if there is one, or else in software.
    ///
    /// Fails, with the cause and advice for this system, if no driver offers OpenGL 3.3.
    pub fn new() -> Result<Self, Error> {
        Ok(Self::on(gl::headless().map_err(graphics)?, true))
    }

    /// Uses a program's own glium context, so that [`Renderer::draw`] can draw into its surfaces.
    ///
    /// It fails if the context is older than OpenGL 3.3, or is OpenGL ES.
    pub fn with_context(facade: &(impl Facade + ?Sized)) -> Result<Self, Error> {
        let gl = Gl::borrowed(facade.get_context().clone()).map_err(graphics)?;
        Ok(Self::on(gl, false))
    }

    fn on(gl: Gl, has_own_context: bool) -> Self {
        Self {
            stager: Stager::default(),
            capture: None,
            timed: None,
            offscreen: None,
            has_own_context,
            gl: GlRenderer::new(gl),
        }
    }

    /// The driver's name for the graphics card.
    pub fn name(&self) -> &str {
        self.gl.name()
    }

    /// The driver's version string, which starts with the version of OpenGL.
    pub fn version(&self) -> &str {
        &self.driver().version
    }

    pub(crate) fn driver(&self) -> &gl::Driver {
        &self.gl.driver
    }

    /// What the driver has refused so far, and images are now drawn without.
    pub(crate) fn refusals(&self) -> &[Refusal] {
        self.gl.refusals()
    }

    /// Draws `scene` as it is after `time` seconds: top row first, in sRGB, with straight alpha.
    ///
    /// An effect that the driver refuses is left out, with one warning through the `log` crate.
    ///
    /// Fails if the time is not finite, an option is out of its range or names no camera, or OpenGL
    /// cannot draw even the plain models.
    pub fn render(
        &mut self,
        scene: &Scene,
        time: f64,
        options: &RenderOptions,
    ) -> Result<RgbaImage, Error> {
        let subject = Subject::new(scene, time, options)?;
        let mut style = options.image_style(subject.scene, subject.size);
        let samples = sample_count(&subject, options, &style)?;

        let image = self.gl.with_fallbacks(|gl, disabled| {
            style.disabled = disabled;
            let Staged { frame, list, .. } = self.stager.stage(&subject, &style);
            let capture = match self
                .capture
                .take()
                .filter(|capture| capture.suits(&frame, samples))
            {
                Some(capture) => capture,
                None => Capture::new(gl, &frame, samples)?,
            };
            self.capture.insert(capture).take(gl, &frame, list)
        });
        image.map_err(graphics)
    }

    /// Draws `scene` as it is after `time` seconds into a surface of the context that was given to
    /// [`Renderer::with_context`]. `examples/own_window.rs` shows how.
    ///
    /// The result is the image that [`Renderer::render`] gives, except that it has the surface's
    /// size, and 1 sample to a pixel or, if at least 4 are asked for, 4. With
    /// [`RenderOptions::transparent`] the scene is composited over what the surface holds. The
    /// surface needs no depth buffer; if it has one, that is not changed.
    ///
    /// The program may draw with glium before and after. glium leaves `GL_PROGRAM_POINT_SIZE`
    /// enabled, so the program's own shaders for points must write `gl_PointSize`.
    ///
    /// It fails on the options that `render` refuses, and if the renderer came from [`Renderer::new`].
    /// In the program's context it sees only the errors that glium reports, and not those of `glGetError`.
    pub fn draw(
        &mut self,
        surface: &mut impl Surface,
        scene: &Scene,
        time: f64,
        options: &RenderOptions,
    ) -> Result<(), Error> {
        if self.has_own_context {
            let error =
                Diagnostic::error("this renderer cannot reach the surfaces of another context");
            return Err(Error::invalid(
                error.hint("make it with `Renderer::with_context`"),
            ));
        }
        let (width, height) = surface.get_dimensions();
        // A minimised window has no pixels.
        if width == 0 || height == 0 {
            return Ok(());
        }
        let subject = Subject::new(scene, time, &options.clone().size(width, height))?;
        let mut style = options.image_style(subject.scene, subject.size);
        let samples = sample_count(&subject, options, &style)?;

        let drawn = self.gl.with_fallbacks(|gl, disabled| {
            style.disabled = disabled;
            let Staged { frame, list, .. } = self.stager.stage(&subject, &style);
            Target::draw_onto(&mut self.offscreen, gl, surface, &frame, list, samples)
        });
        drawn.map_err(graphics)
    }

    /// Poses, draws and finishes one frame as the window would, and says what that cost.
    ///
    /// The first frame of a scene also uploads it and compiles shaders. It fails as `render` does.
    pub fn time_frame(
        &mut self,
        scene: &Scene,
        time: f64,
        options: &RenderOptions,
    ) -> Result<FrameStats, Error> {
        let subject = Subject::new(scene, time, options)?;
        let mut style = options.window_style(subject.scene, self.gl.suited_quality());
        let stats = self.gl.with_fallbacks(|gl, disabled| {
            style.disabled = disabled;
            let Staged {
                frame,
                list,
                posing,
                planning,
            } = self.stager.stage(&subject, &style);
            let target = Target::reuse(&mut self.timed, gl, &frame)?;

            let began = Instant::now();
            target.draw(gl, &frame, list)?;
            gl.finish()?;

            let drawn = gl.stats;
            let points = list.impostor_count();
            Ok(FrameStats {
                pose: posing,
                cull: planning,
                upload: drawn.upload,
                draw: began.elapsed().saturating_sub(drawn.upload),
                draw_calls: drawn.draw_calls,
                triangles: drawn.triangles,
                points,
                culled: subject.scene.items.len() - list.meshes.len() - points,
            })
        });
        stats.map_err(graphics)
    }

    /// The image that [`Renderer::time_frame`] last drew; `None` before its first call.
    pub fn timed_image(&self) -> Option<RgbaImage> {
        self.timed.as_ref().map(Target::read)
    }

    /// The earlier name of [`Renderer::timed_image`].
    pub fn timed_picture(&self) -> Option<RgbaImage> {
        self.timed_image()
    }
}

#[cfg(test)]
mod tests;
