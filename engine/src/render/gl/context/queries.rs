//! The OpenGL calls that glium does not offer: it neither reports errors nor checks framebuffers.

use std::ffi::{CStr, c_void};
use std::rc::Rc;

use glium::CapabilitiesSource;
use glium::backend::Context;
use orrery_geometry::input::Diagnostic;

use super::timer::{TimerFunctions, TimerQuery};

const NO_ERROR: u32 = 0;
const INVALID_ENUM: u32 = 0x0500;
const INVALID_VALUE: u32 = 0x0501;
const INVALID_OPERATION: u32 = 0x0502;
const OUT_OF_MEMORY: u32 = 0x0505;
const INVALID_FRAMEBUFFER_OPERATION: u32 = 0x0506;
const DRAW_FRAMEBUFFER: u32 = 0x8ca9;
const FRAMEBUFFER_COMPLETE: u32 = 0x8cd5;
const MAX_SAMPLES: u32 = 0x8d57;
/// The least value of `GL_MAX_SAMPLES` that OpenGL 3.3 allows.
const PROMISED_SAMPLES: i32 = 4;
/// A driver may hold one error of each kind, and a lost context reports errors for ever.
const MOST_PENDING_ERRORS: usize = 8;

type GetError = unsafe extern "system" fn() -> u32;
type GetInteger = unsafe extern "system" fn(name: u32, value: *mut i32);
type CheckFramebuffer = unsafe extern "system" fn(target: u32) -> u32;

#[derive(Clone, Copy)]
pub(super) struct Queries {
    get_error: GetError,
    get_integer: GetInteger,
    check_framebuffer: CheckFramebuffer,
    timer: Option<TimerFunctions>,
}

impl Queries {
    /// `function` gives the address of one of the current context's functions, or null.
    pub fn load(function: impl Fn(&CStr) -> *const c_void) -> Attempt<Self> {
        let [get_error, get_integer, check_framebuffer] =
            [c"glGetError", c"glGetIntegerv", c"glCheckFramebufferStatus"].map(&function);
        if get_error.is_null() || get_integer.is_null() || check_framebuffer.is_null() {
            return Err("the driver offers only an older OpenGL".into());
        }

        // SAFETY: none is null, and the types are those that the OpenGL specification gives them.
        unsafe {
            Ok(Self {
                timer: TimerFunctions::load(function),
                get_error: std::mem::transmute::<*const c_void, GetError>(get_error),
                get_integer: std::mem::transmute::<*const c_void, GetInteger>(get_integer),
                check_framebuffer: std::mem::transmute::<*const c_void, CheckFramebuffer>(
                    check_framebuffer,
                ),
            })
        }
    }
}

pub(super) type Attempt<T> = Result<T, Box<dyn std::error::Error>>;

/// glium's context, with the few questions that glium cannot ask.
#[derive(Clone)]
pub struct Gl {
    pub context: Rc<Context>,
    /// `None` in a program's own context, since glium does not give out its function loader.
    queries: Option<Queries>,
}

impl Gl {
    pub(super) fn new(context: Rc<Context>, queries: Queries) -> Self {
        let gl = Self {
            context,
            queries: Some(queries),
        };
        // glium probes the driver as it starts, and what that leaves behind is not our mistake.
        gl.take_error();
        gl
    }

    /// A context that a program has made. OpenGL's error flags are then left to that program.
    pub fn borrowed(context: Rc<Context>) -> Result<Self, Diagnostic> {
        // Versions of OpenGL ES compare as neither greater nor less.
        if *context.get_opengl_version() >= glium::Version(glium::Api::Gl, 3, 3) {
            return Ok(Self {
                context,
                queries: None,
            });
        }
        let found = context.get_opengl_version_string();
        Err(Diagnostic::error(format!(
            "the context must have OpenGL 3.3, found {found}"
        )))
    }

    /// The first error since the last call, in words.
    pub fn take_error(&self) -> Option<&'static str> {
        let queries = self.queries?;
        // SAFETY: glium makes the context current, and the call changes no state that glium tracks.
        let next = || unsafe { self.context.exec_in_context(|| (queries.get_error)()) };
        let mut pending = std::iter::repeat_with(next)
            .take(MOST_PENDING_ERRORS)
            .take_while(|&code| code != NO_ERROR);
        let first = pending.next()?;
        pending.for_each(drop);

        Some(match first {
            INVALID_ENUM => "the driver does not know a setting (GL_INVALID_ENUM)",
            INVALID_VALUE => "the driver refused a value (GL_INVALID_VALUE)",
            INVALID_OPERATION => "the driver refused an operation (GL_INVALID_OPERATION)",
            OUT_OF_MEMORY => "the graphics card is out of memory (GL_OUT_OF_MEMORY)",
            INVALID_FRAMEBUFFER_OPERATION => {
                "a framebuffer is incomplete (GL_INVALID_FRAMEBUFFER_OPERATION)"
            }
            _ => "the context is lost",
        })
    }

    /// Whether the framebuffer that was last cleared or drawn to can be drawn to.
    pub fn is_framebuffer_complete(&self) -> bool {
        let Some(queries) = self.queries else {
            return true;
        };
        // SAFETY: as in `take_error`.
        let status = unsafe {
            self.context
                .exec_in_context(|| (queries.check_framebuffer)(DRAW_FRAMEBUFFER))
        };
        status == FRAMEBUFFER_COMPLETE
    }

    pub fn timer_query(&self) -> Option<TimerQuery> {
        Some(TimerQuery::new(&self.context, self.queries?.timer?))
    }

    pub fn most_samples(&self) -> u32 {
        let Some(queries) = self.queries else {
            let known = self.context.get_capabilities().max_framebuffer_samples;
            return known.unwrap_or(PROMISED_SAMPLES).max(0) as u32;
        };
        let mut samples = 0;
        // SAFETY: as in `take_error`; this name gives exactly one integer.
        unsafe {
            self.context
                .exec_in_context(|| (queries.get_integer)(MAX_SAMPLES, &raw mut samples))
        };
        samples.max(0) as u32
    }
}
