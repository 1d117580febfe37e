//! The event loop: it draws only when something has changed, so a still scene costs nothing.

use std::time::{Duration, Instant};

use orrery_geometry::input::Diagnostic;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::WindowId;

use super::input::Input;
use super::pacing::Pacing;
use super::screen::Screen;
use super::title::title;
use super::visibility::{self, Visibility};
use crate::viewer::session::Session;
use crate::viewer::session::hint;

/// How long to wait for the scene, so that the window opens at the size that it asks for.
const SCENE_TIMEOUT: Duration = Duration::from_millis(600);
/// After a stall, such as compiling a shader, the scene and the camera move on by no more than these.
const LONGEST_STEP_SECONDS: f64 = 1.0;
const LONGEST_STEER_SECONDS: f64 = 0.25;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

pub struct App {
    session: Session,
    input: Input,
    pacing: Pacing,
    visibility: Visibility,
    /// There is none until the loop runs.
    screen: Option<Screen>,
    /// What ended the loop.
    failure: Option<Diagnostic>,
    /// The first frame that OpenGL refused. The window goes on, since it may hold unsaved edits.
    faulty_frame: Option<Diagnostic>,
    /// It waits for the first frame, which its fonts would slow.
    is_hint_pending: bool,
}

impl App {
    pub fn new(session: Session) -> Self {
        Self {
            session,
            input: Input::default(),
            pacing: Pacing::new(),
            visibility: Visibility::default(),
            screen: None,
            failure: None,
            faulty_frame: None,
            is_hint_pending: hint::is_wanted(),
        }
    }

    pub fn outcome(self) -> Result<(), Diagnostic> {
        self.failure.or(self.faulty_frame).map_or(Ok(()), Err)
    }

    fn redraw(&mut self) -> Result<(), Diagnostic> {
        let Some(screen) = &mut self.screen else {
            return Ok(());
        };
        let session = &mut self.session;
        let began = Instant::now();

        let seconds = self.pacing.seconds_since_last_frame(began);
        self.input
            .steer(session, seconds.min(LONGEST_STEER_SECONDS));
        session.follow_drag(screen.viewport(session).size);
        session.advance(seconds.min(LONGEST_STEP_SECONDS));

        let shown = screen.show_frame(session, self.pacing.frame_time)?;
        log::trace!("frame shown in {:?}", began.elapsed());
        let is_moving = session.is_moving() || self.input.is_steering();
        self.pacing.count_frame(began, is_moving);
        screen.set_title(title(session, self.pacing.rate));

        if let Some(fault) = shown.fault
            && self.faulty_frame.is_none()
        {
            session.tell(fault.to_string());
            self.faulty_frame = Some(fault);
            self.pacing.soon();
        }
        if std::mem::take(&mut session.requests.screenshot) {
            match screen.screenshot(session) {
                Ok(path) => session.tell(format!("saved {}", path.display())),
                Err(error) => session.complain(&error),
            }
            self.pacing.soon();
        }
        if session.stage.is_some() && std::mem::take(&mut self.is_hint_pending) {
            session.tell(hint::TEXT);
            self.pacing.soon();
        }
        if session.recording.is_some() {
            self.pacing.no_later_than(began + PROGRESS_INTERVAL);
        }
        if shown.wants_another
            || session
                .deferred
                .as_ref()
                .is_some_and(|deferred| deferred.frames > 0)
        {
            self.pacing.soon();
        }
        if let Some(notice) = &session.notice {
            self.pacing.no_later_than(notice.until);
        }
        Ok(())
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.screen.is_some() {
            return;
        }

        self.session.wait_for_scene(SCENE_TIMEOUT);
        match Screen::open(events, &mut self.session) {
            Ok(screen) => {
                self.pacing.set_refresh_rate(screen.refresh_millihertz());
                self.screen = Some(screen);
            }
            Err(error) => self.failure = Some(error),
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
                let response = screen.offer(&event, &self.session);
                let viewport = screen.viewport(&self.session);
                let has_changed =
                    self.input
                        .handle(&event, response.is_taken, &mut self.session, viewport);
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

        // A window that cannot be seen draws no frames to wait for.
        if let Some(deferred) = &mut self.session.deferred
            && (self.pacing.is_occluded || skips_frame)
        {
            deferred.frames = 0;
        }
        if self.session.do_deferred() {
            self.pacing.soon();
        }

        if self.session.requests.quit || self.failure.is_some() {
            // Closed while the loop still runs, so that a program that goes on leaves no dead window.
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
        self.session.rescue_edits();
        self.screen = None;
    }
}
