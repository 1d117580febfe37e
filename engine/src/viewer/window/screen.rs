//! The open window: it draws a session's scene and inspector.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui_glium::EguiGlium;
use glium::Surface;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::unused_name;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::keyboard::NamedKey;

use super::governor::{Governor, frame_budget};
use super::input::Viewport;
use super::placement;
use crate::export::save_image;
use crate::render::gl::{Capture, Events, GlRenderer, GlWindow, Target};
use crate::render::{DrawList, Frame, Style};
use crate::viewer::session::Session;
use crate::viewer::ui::{self, Inspector, Statistics};

/// The window's size in points, until a scene has loaded.
const USUAL_SIZE: [u32; 2] = [800, 800];
const MODERN_SCREENSHOT_SAMPLES: u32 = 4;

/// Fields drop in this order, so that OpenGL's objects go before its window does.
pub struct Screen {
    inspector: Inspector,
    list: DrawList,
    governor: Governor,
    title: String,
    /// The size in pixels at the last frame.
    drawn_size: [u32; 2],
    /// Whether the window has been given a scene's size. After that its size is the user's.
    is_fitted: bool,
    /// The pixels by which the window was widened for the inspector; `None` while that is closed.
    widened: Option<u32>,
    has_drawn_a_scene: bool,
    /// It is created when first needed, since loading its fonts would slow the start.
    gui: Option<EguiGlium>,
    target: Option<Target>,
    renderer: GlRenderer,
    host: GlWindow,
}

pub struct Shown {
    /// Whether another frame would differ even if nothing changed.
    pub wants_another: bool,
    pub fault: Option<Diagnostic>,
}

/// How the inspector responded to an event.
#[derive(Default)]
pub struct Response {
    pub is_taken: bool,
    pub wants_frame: bool,
}

impl Screen {
    pub fn open(events: &ActiveEventLoop, session: &Session) -> Result<Self, Diagnostic> {
        let monitor = events
            .primary_monitor()
            .or_else(|| events.available_monitors().next());
        let size = placement::fit(
            session.wanted_size().unwrap_or(USUAL_SIZE),
            monitor.as_ref(),
        );
        let host = GlWindow::open(Events::Running(events), placement::attributes(size))?;
        let renderer = GlRenderer::new(host.gl.clone());

        Ok(Self {
            inspector: Inspector::new(!host.is_wayland()),
            list: DrawList::default(),
            governor: Governor::new(renderer.suited_quality(), Instant::now()),
            title: String::new(),
            drawn_size: host.window.inner_size().into(),
            // Wayland says which monitor a window is on only once it has been shown.
            is_fitted: session.stage.is_some() && !host.is_wayland(),
            has_drawn_a_scene: false,
            widened: None,
            gui: None,
            target: None,
            renderer,
            host,
        })
    }

    pub fn refresh_millihertz(&self) -> Option<u32> {
        self.host
            .window
            .current_monitor()?
            .refresh_rate_millihertz()
    }

    pub fn window(&self) -> &winit::window::Window {
        &self.host.window
    }

    pub fn request_redraw(&self) {
        self.host.window.request_redraw();
    }

    pub fn set_title(&mut self, title: String) {
        if title != self.title {
            self.host.window.set_title(&title);
            self.title = title;
        }
    }

    fn size(&self) -> [u32; 2] {
        <[u32; 2]>::from(self.host.window.inner_size()).map(|side| side.max(1))
    }

    /// The part of the window that the inspector leaves to the scene.
    pub fn viewport(&self, session: &Session) -> Viewport {
        let [width, height] = self.size();
        let left = if session.panels.inspector {
            self.inspector.covered.min(width - 1)
        } else {
            0
        };
        Viewport {
            left,
            size: [width - left, height],
        }
    }

    fn fit_to_scene(&mut self, session: &Session) {
        let Some(wanted) = session.wanted_size() else {
            return;
        };
        let monitor = self.host.window.current_monitor();
        if monitor.is_none() && self.host.is_wayland() {
            return;
        }

        // Whether it takes effect now or later, each frame asks for the size afresh.
        let _ = self
            .host
            .window
            .request_inner_size(placement::fit(wanted, monitor.as_ref()));
        self.is_fitted = true;
    }

    /// Widens the window by the inspector's width as far as the screen allows, and narrows it again.
    fn make_room_for_inspector(&mut self, session: &Session) {
        let window = &self.host.window;
        if session.panels.inspector == self.widened.is_some() {
            return;
        }
        let [width, height] = self.size();

        let new_width = match self.widened.take() {
            Some(widened) => width.saturating_sub(widened).max(1),
            None => {
                let wanted = (f64::from(ui::WIDTH) * window.scale_factor()) as u32;
                let left = window.outer_position().map_or(0, |corner| corner.x);
                let room = window.current_monitor().map_or(wanted, |monitor| {
                    let right = monitor.position().x + monitor.size().width as i32;
                    (right - left - width as i32).max(0) as u32
                });
                let is_sizable = !window.is_maximized() && window.fullscreen().is_none();
                width
                    + *self
                        .widened
                        .insert(if is_sizable { wanted.min(room) } else { 0 })
            }
        };
        if new_width != width {
            let _ = window.request_inner_size(PhysicalSize::new(new_width, height));
        }
    }

    /// Fails only if the window can show nothing more.
    pub fn show_frame(
        &mut self,
        session: &mut Session,
        frame_time: Duration,
    ) -> Result<Shown, Diagnostic> {
        if self.is_fitted {
            self.make_room_for_inspector(session);
        } else {
            self.fit_to_scene(session);
        }
        let size = self.size();
        let is_resized = std::mem::replace(&mut self.drawn_size, size) != size;
        if is_resized {
            self.host.display.resize(size.into());
        }

        let has_gui = ui::is_needed(session);
        let gui_wants_another = has_gui && self.run_gui(session, frame_time);
        let is_draft = self.adapt_style(session);

        // The size is the window's own: a driver may report the old one until it has swapped.
        let mut surface = glium::Frame::new(self.host.gl.context.clone(), size.into());
        let drawn = self.draw_scene(&mut surface, session);
        if has_gui && let Some(gui) = &mut self.gui {
            gui.paint(&self.host.display, &mut surface);
        }

        self.host.window.pre_present_notify();
        surface
            .finish()
            .map_err(|cause| Diagnostic::error(format!("cannot show the frame: {cause}")))?;
        // Some drivers resize their buffers only in a swap, so that frame came out wrong.
        Ok(Shown {
            wants_another: gui_wants_another || is_draft || is_resized,
            fault: drawn.err(),
        })
    }

    /// Returns whether the inspector wants another frame.
    fn run_gui(&mut self, session: &mut Session, frame_time: Duration) -> bool {
        let GlWindow {
            display, window, ..
        } = &self.host;
        let gui = self.gui.get_or_insert_with(|| {
            let mut gui = EguiGlium::new(egui::ViewportId::ROOT, display, window, window);
            // egui did not exist when this event came, and shows no text cursor without it.
            let _ = gui.on_event(window, &WindowEvent::Focused(window.has_focus()));
            ui::set_theme(gui.egui_ctx());
            gui
        });

        let statistics = Statistics {
            frame_time,
            stats: self.renderer.stats,
            meshes: self.list.meshes.len(),
            impostors: self.list.impostor_count(),
            renderer: self.renderer.name(),
        };
        gui.run(window, |context| {
            self.inspector.show(context, session, &statistics)
        });
        gui.egui_ctx().has_requested_repaint()
    }

    /// Adapts the style to the monitor and the frame rate. Returns whether this frame is only a draft.
    fn adapt_style(&mut self, session: &mut Session) -> bool {
        let viewport = self.viewport(session);
        let is_governed = !session.has_chosen_quality();
        let Some(stage) = &mut session.stage else {
            return false;
        };
        let aspect = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
        let uncropped = aspect(stage.scene().size()).min(aspect(self.drawn_size));
        stage.widening = (uncropped / aspect(viewport.size)).max(1.0);

        let scale = self.host.window.scale_factor() as f32;
        stage.style.line_width *= scale / stage.style.scale;
        stage.style.scale = scale;
        if is_governed {
            stage.style.quality = self.governor.quality();
        }

        stage.style.draft = !self.has_drawn_a_scene && stage.frame(self.drawn_size).is_modern();
        self.has_drawn_a_scene = true;
        stage.style.draft
    }

    fn draw_scene(
        &mut self,
        surface: &mut glium::Frame,
        session: &mut Session,
    ) -> Result<(), Diagnostic> {
        let viewport = self.viewport(session);
        let is_governed = !session.has_chosen_quality();
        let Some(stage) = &mut session.stage else {
            surface.clear_color_srgb(0.0, 0.0, 0.0, 1.0);
            return Ok(());
        };

        let now = Instant::now();
        if let Some(cost) = self.renderer.take_frame_time()
            && is_governed
        {
            let budget = frame_budget(self.refresh_millihertz());
            self.governor.record(cost, budget, now);
        }
        let wants_sample = is_governed && self.governor.wants_sample(now);

        let known_refusals = self.renderer.refusals().len();
        let drawn = self.renderer.with_fallbacks(|renderer, disabled| {
            stage.style.disabled = disabled;
            let frame = stage.frame(viewport.size);
            self.list.build(&frame);
            let list = &self.list;

            let is_timed = wants_sample && frame.is_modern() && !frame.style.draft;
            if viewport.left == 0 && !renderer.prefers_target(&frame) {
                return renderer
                    .timed_if(is_timed, |renderer| renderer.draw(surface, &frame, list));
            }
            let target = Target::reuse(&mut self.target, renderer, &frame)?;
            renderer.timed_if(is_timed, |renderer| target.draw(renderer, &frame, list))?;
            // The copy is not timed, since it may wait for vertical sync.
            target.show(renderer, surface, &frame, list)
        });
        if let Some(refusal) = self.renderer.refusals().get(known_refusals) {
            session.notice.tell(refusal.to_string());
        }
        drawn
    }

    /// Saves the scene, without the inspector, under a new name.
    pub fn screenshot(&mut self, session: &Session) -> Result<PathBuf, Diagnostic> {
        let Some(stage) = &session.stage else {
            return Err(Diagnostic::error(
                "there is no scene to take a screenshot of",
            ));
        };
        let size = self.size();
        let image = self.renderer.with_fallbacks(|renderer, disabled| {
            let style = Style {
                disabled,
                ..stage.style.clone()
            };
            let frame = Frame {
                view: stage.rig.view(),
                style: &style,
                ..stage.frame(size)
            };
            let samples = if frame.is_modern() {
                MODERN_SCREENSHOT_SAMPLES
            } else {
                1
            };
            self.list.build(&frame);
            Capture::new(renderer, &frame, samples)?.take(renderer, &frame, &self.list)
        })?;

        // A program started by a dropped file may be in a system folder, where it cannot write.
        let here = screenshot_path(Path::new(""));
        let Err(refusal) = save_image(image.clone(), &here, false) else {
            return Ok(here);
        };
        let beside_scene =
            screenshot_path(session.document.path().parent().unwrap_or(Path::new("")));
        match save_image(image, &beside_scene, false) {
            Ok(()) => Ok(beside_scene),
            Err(_) => Err(refusal),
        }
    }

    /// Offers an event to the inspector.
    pub fn offer(&mut self, event: &WindowEvent, session: &Session) -> Response {
        let Some(gui) = &mut self.gui else {
            return Response::default();
        };
        let is_wanted = match event {
            // egui needs these even while it shows nothing.
            WindowEvent::Focused(_)
            | WindowEvent::ModifiersChanged(_)
            | WindowEvent::ScaleFactorChanged { .. } => true,
            _ if !ui::is_needed(session) => false,
            // Tab swaps camera modes, unless it moves between fields.
            WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Tab => {
                gui.egui_ctx().wants_keyboard_input()
            }
            _ => true,
        };
        if !is_wanted {
            return Response::default();
        }

        // egui closes a popup on Esc, but does not say that it used the key.
        let is_escape = matches!(event, WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Escape);
        let closes_popup = is_escape && egui::Popup::is_any_open(gui.egui_ctx());

        let response = gui.on_event(&self.host.window, event);
        Response {
            is_taken: response.consumed || closes_popup,
            wants_frame: response.repaint,
        }
    }
}

fn screenshot_path(folder: &Path) -> PathBuf {
    unused_name(|number| folder.join(format!("orrery-{number:03}.png")))
}
