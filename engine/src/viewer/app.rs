//! The event loop: it draws only when something has changed, so a still scene costs nothing.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui_glium::EguiGlium;
use glium::{Display, Surface};
use glutin::surface::WindowSurface;
use orrery_geometry::input::Diagnostic;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::NamedKey;
use winit::window::{Window, WindowId};

use super::input::Input;
use super::inspector::{self, Inspector, Statistics};
use super::session::Session;
use crate::export::save_picture;
use crate::render::gl::{Capture, GlRenderer, Target};
use crate::render::plan::DrawList;

/// The frame rate in the title is the mean over this long.
const RATE_SPAN: Duration = Duration::from_millis(500);

/// Fields drop in this order, so that OpenGL's objects go before its window does.
pub struct App {
    pub failure: Option<Diagnostic>,
    session: Session,
    input: Input,
    inspector: Inspector,
    list: DrawList,
    pacing: Pacing,
    title: String,

    /// Whether the window has been given a scene's size yet.
    sized: bool,
    /// Whether any scene has been drawn yet.
    started: bool,
    /// Made when first needed: its fonts would slow the start.
    gui: Option<EguiGlium>,
    /// For a view that is antialiased, or that shares the window with the inspector.
    offscreen: Option<Target>,
    renderer: GlRenderer,
    display: Display<WindowSurface>,
    window: Window,
}

struct Pacing {
    /// When the last frame began, if the picture has been moving since.
    last_frame: Option<Instant>,
    next_frame: Option<Instant>,
    /// A little under the screen's period; it paces drivers that ignore vertical sync.
    shortest: Duration,
    counting: (Instant, u32),
    rate: Option<f64>,
    frame_time: Duration,
    occluded: bool,
}

impl App {
    pub fn new(
        window: Window,
        display: Display<WindowSurface>,
        renderer: GlRenderer,
        session: Session,
    ) -> Self {
        let millihertz = window
            .current_monitor()
            .and_then(|monitor| monitor.refresh_rate_millihertz())
            .unwrap_or(0)
            .max(60_000);
        let shortest = Duration::from_secs_f64(950.0 / f64::from(millihertz));
        let now = Instant::now();
        let pacing = Pacing {
            last_frame: None,
            next_frame: Some(now),
            shortest,
            counting: (now, 0),
            rate: None,
            frame_time: Duration::ZERO,
            occluded: false,
        };
        let (input, inspector, list, title) = Default::default();
        Self {
            failure: None,
            session,
            input,
            inspector,
            list,
            pacing,
            title,

            started: false,
            sized: false,
            gui: None,
            offscreen: None,
            renderer,
            display,
            window,
        }
    }

    pub fn reveal(&mut self) {
        self.fit_to_scene();
        self.window.set_visible(true);
    }

    /// Gives the window the size of the first scene that loads; after that its size is the user's.
    fn fit_to_scene(&mut self) {
        if let Some(stage) = self.session.stage.as_ref().filter(|_| !self.sized) {
            let wanted = LogicalSize::<u32>::from(
                stage.scene.graph.settings.size.map(|side| side.min(8192)),
            );
            let size = self
                .window
                .request_inner_size(wanted)
                .unwrap_or_else(|| wanted.to_physical(self.window.scale_factor()));
            self.display.resize(size.into());
            self.sized = true;
        }
    }

    fn size(&self) -> [u32; 2] {
        <[u32; 2]>::from(self.window.inner_size()).map(|side| side.max(1))
    }

    /// The view's left edge in the window, and its size.
    fn view(&self) -> (u32, [u32; 2]) {
        let [width, height] = self.size();
        let left = if self.session.inspecting {
            self.inspector.covered.min(width - 1)
        } else {
            0
        };
        (left, [width - left, height])
    }

    fn redraw(&mut self) -> Result<(), Diagnostic> {
        let began = Instant::now();
        let size = self.size();
        // After a stall, such as compiling a shader, the scene goes on from where it was.
        let seconds = self
            .pacing
            .last_frame
            .map_or(0.0, |last| (began - last).as_secs_f64().min(1.0));
        self.input.steer(&mut self.session, seconds.min(0.25));
        self.session.follow_drag(self.view().1);
        self.session.advance(seconds);
        let gui_again = self.run_gui();
        let mut surface = self.display.draw();
        let outcome = self.draw_scene(&mut surface);
        if let Some(gui) = self.gui.as_mut().filter(|_| gui_again.is_some()) {
            gui.paint(&self.display, &mut surface);
        }
        self.window.pre_present_notify();
        surface
            .finish()
            .map_err(|cause| Diagnostic::error(format!("cannot show the frame: {cause}")))?;
        log::trace!("frame shown in {:?}", began.elapsed());
        let moving = self.session.is_moving() || self.input.is_steering();
        self.pacing.count(
            began,
            moving,
            gui_again == Some(true),
            self.session.notice.as_ref().map(|notice| notice.1),
        );
        let title = self.session.title(self.pacing.rate);
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
        if std::mem::take(&mut self.session.wants_screenshot) {
            match self.screenshot(size) {
                Ok(path) => self.session.tell(format!("saved {}", path.display())),
                Err(error) => self.session.complain(&error),
            }
            self.window.request_redraw();
        }
        outcome
    }

    /// `None` if there is nothing of it to show; else whether it wants another frame.
    fn run_gui(&mut self) -> Option<bool> {
        if !inspector::is_needed(&self.session) {
            return None;
        }
        let gui = self.gui.get_or_insert_with(|| {
            let gui = EguiGlium::new(
                egui::ViewportId::ROOT,
                &self.display,
                &self.window,
                &self.window,
            );
            inspector::set_theme(gui.egui_ctx());
            gui
        });
        let meshes = self.list.meshes.len();
        let impostors = self.list.impostor_count();
        let statistics = Statistics {
            frame_time: self.pacing.frame_time,
            stats: self.renderer.stats,
            meshes,
            impostors,
            renderer: self.renderer.name(),
        };
        gui.run(&self.window, |context| {
            self.inspector.show(context, &mut self.session, &statistics)
        });
        Some(gui.egui_ctx().has_requested_repaint())
    }

    fn draw_scene(&mut self, surface: &mut glium::Frame) -> Result<(), Diagnostic> {
        let (left, size) = self.view();
        let Some(stage) = &mut self.session.stage else {
            surface.clear_color_srgb(0.0, 0.0, 0.0, 1.0);
            return Ok(());
        };

        let scale = self.window.scale_factor() as f32;
        stage.style.line_width = stage.style.line_width / stage.style.scale * scale;
        stage.style.scale = scale;
        stage.style.draft =
            !std::mem::replace(&mut self.started, true) && stage.frame(size).is_modern();
        if stage.style.draft {
            self.window.request_redraw();
        }
        let frame = stage.frame(size);
        self.list.build(&frame);
        let antialiased = stage.style.is_antialiased(&stage.scene);
        if !antialiased && left == 0 {
            return self.renderer.draw(surface, &frame, &self.list);
        }
        let target = Target::reuse(&mut self.offscreen, &self.renderer, size, antialiased)?;
        target.draw(&mut self.renderer, &frame, &self.list)?;
        target.show(&mut self.renderer, surface, &frame, &self.list)
    }

    /// Saves the scene, without the inspector, under a new name in the working folder.
    fn screenshot(&mut self, size: [u32; 2]) -> Result<PathBuf, Diagnostic> {
        let stage = self
            .session
            .stage
            .as_ref()
            .ok_or_else(|| Diagnostic::error("there is no scene to take a picture of"))?;
        let samples = if stage.frame(size).is_modern() { 4 } else { 1 };
        let frame = stage.frame(size);
        self.list.build(&frame);
        let picture = Capture::new(&self.renderer, size, samples)?.take(
            &mut self.renderer,
            &frame,
            &self.list,
        )?;
        let path = (1..)
            .map(|number| PathBuf::from(format!("orrery-{number:03}.png")))
            .find(|path| !path.exists())
            .unwrap_or_default();
        save_picture(picture, &path, false).map(|()| path)
    }

    /// Offers the event to the inspector; true if it is the inspector's alone.
    fn offer(&mut self, event: &WindowEvent) -> bool {
        let Some(gui) = self.gui.as_mut().filter(|_| {
            inspector::is_needed(&self.session) || matches!(event, WindowEvent::ModifiersChanged(_))
        }) else {
            return false;
        };
        let typing = gui.egui_ctx().wants_keyboard_input();
        // Tab swaps camera modes, unless it moves between fields.
        if matches!(event, WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Tab && !typing)
        {
            return false;
        }
        let response = gui.on_event(&self.window, event);
        if response.repaint {
            self.pacing.soon();
        }
        response.consumed
    }
}

impl Pacing {
    fn soon(&mut self) {
        let due = self
            .last_frame
            .map_or_else(Instant::now, |last| last + self.shortest);
        self.next_frame = Some(self.next_frame.map_or(due, |next| next.min(due)));
    }

    /// Notes a frame, and when the next is due.
    fn count(&mut self, began: Instant, moving: bool, again: bool, deadline: Option<Instant>) {
        self.frame_time = began.elapsed();
        if self.last_frame.is_none() {
            self.counting = (began, 0);
            self.rate = Some(self.frame_time.max(self.shortest).as_secs_f64().recip());
        }
        self.counting.1 += 1;
        if self.counting.0.elapsed() > RATE_SPAN {
            (self.counting, self.rate) = (
                (Instant::now(), 0),
                Some(f64::from(self.counting.1) / self.counting.0.elapsed().as_secs_f64()),
            );
        }
        self.last_frame = moving.then_some(began);
        self.rate = self.rate.filter(|_| moving);
        self.next_frame = if moving || again {
            Some(began + self.shortest)
        } else {
            deadline
        };
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.session.collect_deliveries();
        self.fit_to_scene();
        self.pacing.soon();
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::RedrawRequested => self.failure = self.redraw().err(),
            WindowEvent::Occluded(occluded) => self.pacing.occluded = occluded,
            WindowEvent::Resized(size) => {
                self.display.resize((size.width.max(1), size.height.max(1)));
                self.pacing.soon();
            }
            event => {
                let taken = self.offer(&event);
                let view = self.view();
                if self.input.handle(&event, taken, &mut self.session, view) {
                    self.pacing.soon();
                }
            }
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.session.finished || self.failure.is_some() {
            return events.exit();
        }
        if !self.pacing.occluded
            && self
                .pacing
                .next_frame
                .take_if(|due| *due <= Instant::now())
                .is_some()
        {
            self.window.request_redraw();
        }
        events.set_control_flow(
            self.pacing
                .next_frame
                .filter(|_| !self.pacing.occluded)
                .map_or(ControlFlow::Wait, ControlFlow::WaitUntil),
        );
    }
}
