//! The event loop: it draws only when something has changed, so a still scene costs nothing.

use std::time::{Duration, Instant};

use orrery_geometry::input::Diagnostic;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::platform::run_on_demand::EventLoopExtRunOnDemand;
use winit::window::WindowId;

use super::input::Input;
use super::pacing::Pacing;
use super::screen::Screen;
use super::title::title;
use super::visibility::{self, Visibility};
use crate::render::gl::with_event_loop;
use crate::report::{Error, ErrorKind};
use crate::viewer::session::Session;
use crate::viewer::session::hint;
use crate::viewer::session::program::Program;
use crate::viewer::stage::background::Background;

/// How long to wait for the scene, so that the window opens at the size that it asks for.
const SCENE_TIMEOUT: Duration = Duration::from_millis(600);
/// After a stall, as when a shader is compiled, the clock and the camera advance by at most these.
const LONGEST_STEP_SECONDS: f64 = 1.0;
const LONGEST_STEER_SECONDS: f64 = 0.25;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

/// Calls `work` with the process's event loop, and with background threads that can wake that loop.
pub fn with_window_system(
    work: impl FnOnce(&mut EventLoop<()>, Background) -> Result<(), Error>,
) -> Result<(), Error> {
    let outcome = with_event_loop(|events| {
        let proxy = events.create_proxy();
        let background = Background::start(move || proxy.send_event(()).is_ok())?;
        Ok(work(events, background))
    });
    outcome.map_err(|error| Error::new(ErrorKind::Window, error))?
}

fn graphics_error(error: Diagnostic) -> Error {
    Error::new(ErrorKind::Graphics, error)
}

pub struct App<'a> {
    session: &'a mut Session,
    program: Option<Program<'a>>,
    input: Input,
    pacing: Pacing,
    visibility: Visibility,
    /// There is none until the loop runs.
    screen: Option<Screen>,
    /// The error that ended the loop.
    failure: Option<Error>,
    /// The first frame that OpenGL refused. The window goes on, since it may hold unsaved edits.
    faulty_frame: Option<Error>,
    /// The hint is shown after the first frame, which loading its fonts would delay.
    is_hint_pending: bool,
}

impl<'a> App<'a> {
    pub fn new(session: &'a mut Session, program: Option<Program<'a>>) -> Self {
        Self {
            session,
            program,
            input: Input::default(),
            pacing: Pacing::new(),
            visibility: Visibility::default(),
            screen: None,
            failure: None,
            faulty_frame: None,
            is_hint_pending: hint::is_wanted(),
        }
    }

    /// Opens the window, and returns once it has closed.
    pub fn run(mut self, events: &mut EventLoop<()>) -> Result<(), Error> {
        events.run_app_on_demand(&mut self).map_err(|cause| {
            let error = Diagnostic::error(format!("the window failed: {cause}"));
            Error::new(ErrorKind::Window, error)
        })?;
        self.failure.or(self.faulty_frame).map_or(Ok(()), Err)
    }

    fn redraw(&mut self) -> Result<(), Error> {
        let Some(screen) = &mut self.screen else {
            return Ok(());
        };
        let session = &mut *self.session;
        if session.wants_to_quit() {
            return Ok(());
        }
        let began = Instant::now();

        let seconds = self.pacing.seconds_since_last_frame(began);
        self.input
            .steer(session, seconds.min(LONGEST_STEER_SECONDS));
        session.follow_drag(screen.viewport(session).size);
        let step = seconds.min(LONGEST_STEP_SECONDS);
        let keys = self.input.take_pressed_keys();
        match &mut self.program {
            Some(program) => program.advance(session, step, keys)?,
            None => session.advance(step),
        }

        let shown = screen
            .show_frame(session, self.pacing.frame_time)
            .map_err(graphics_error)?;
        log::trace!("frame shown in {:?}", began.elapsed());
        let is_moving = session.is_moving() || self.input.is_steering();
        self.pacing.count_frame(began, is_moving);
        screen.set_title(title(session, self.pacing.rate));

        if let Some(fault) = shown.fault
            && self.faulty_frame.is_none()
        {
            session.notice.tell(fault.to_string());
            self.faulty_frame = Some(graphics_error(fault));
            self.pacing.soon();
        }
        if session.take_screenshot_request() {
            match screen.screenshot(session) {
                Ok(path) => session.notice.tell(format!("saved {}", path.display())),
                Err(error) => session.notice.report(&error),
            }
            self.pacing.soon();
        }
        if session.stage.is_some() && std::mem::take(&mut self.is_hint_pending) {
            session.notice.tell(hint::TEXT);
            self.pacing.soon();
        }
        if session.recorder.is_busy() {
            self.pacing.no_later_than(began + PROGRESS_INTERVAL);
        }
        if shown.wants_another || session.saving.waits_for_frames() {
            self.pacing.soon();
        }
        if let Some(expiry) = session.notice.expiry() {
            self.pacing.no_later_than(expiry);
        }
        Ok(())
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.screen.is_some() {
            return;
        }

        self.session.wait_for_scene(SCENE_TIMEOUT);
        match Screen::open(events, self.session) {
            Ok(screen) => {
                self.pacing.set_refresh_rate(screen.refresh_millihertz());
                self.screen = Some(screen);
            }
            Err(error) => self.failure = Some(graphics_error(error)),
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.session.collect_deliveries();
        self.pacing.soon();
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = &mut self.screen else {
            return;
        };
        match event {
            WindowEvent::RedrawRequested => {
                if let Err(error) = self.redraw() {
                    self.failure = Some(error);
                }
            }
            WindowEvent::Occluded(is_occluded) => {
                self.pacing.is_occluded = is_occluded;
                self.pacing.soon();
            }
            WindowEvent::Resized(_) | WindowEvent::Moved(_) => {
                // The window may now be on another monitor.
                self.pacing.set_refresh_rate(screen.refresh_millihertz());
                self.pacing.soon();
            }
            event => {
                let response = screen.offer(&event, self.session);
                let viewport = screen.viewport(self.session);
                let has_changed =
                    self.input
                        .handle(&event, response.is_taken, self.session, viewport);
                if has_changed || response.wants_frame {
                    self.pacing.soon();
                }
            }
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let is_frame_due = self.pacing.take_due_frame();
        let is_hidden = |screen: &Screen| self.visibility.is_hidden(screen.window());
        let skips_frame = is_frame_due && self.screen.as_ref().is_some_and(is_hidden);

        // A hidden window draws no frames, so saving must not wait for any.
        if self.pacing.is_occluded || skips_frame {
            self.session.saving.stop_waiting_for_frames();
        }
        if self.session.save_or_leave_if_due() {
            self.pacing.soon();
        }

        if self.session.wants_to_quit() || self.failure.is_some() {
            // The window is closed while the loop still runs, or it would stay on screen as the program goes on.
            self.screen = None;
            return events.exit();
        }

        if skips_frame {
            self.pacing
                .no_later_than(Instant::now() + visibility::CHECK_INTERVAL);
        } else if is_frame_due && let Some(screen) = &self.screen {
            screen.request_redraw();
        }
        events.set_control_flow(
            self.pacing
                .next_frame()
                .map_or(ControlFlow::Wait, ControlFlow::WaitUntil),
        );
    }

    /// Also called when there is no chance to ask, as on logging out or quitting from a Mac's Dock.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.session.document.rescue_edits();
        self.screen = None;
    }
}
