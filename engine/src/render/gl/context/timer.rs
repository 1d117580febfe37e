//! A timer query round a whole frame. glium's own ends at the first draw that does not name it.

use std::ffi::{CStr, c_void};
use std::mem::transmute;
use std::rc::Rc;
use std::time::Duration;

use glium::backend::Context;

const TIME_ELAPSED: u32 = 0x88bf;
const QUERY_RESULT: u32 = 0x8866;
const QUERY_RESULT_AVAILABLE: u32 = 0x8867;

type GenQueries = unsafe extern "system" fn(count: i32, ids: *mut u32);
type BeginQuery = unsafe extern "system" fn(target: u32, id: u32);
type EndQuery = unsafe extern "system" fn(target: u32);
type GetQuery = unsafe extern "system" fn(id: u32, name: u32, value: *mut u64);

#[derive(Clone, Copy)]
pub(super) struct TimerFunctions {
    generate: GenQueries,
    begin: BeginQuery,
    end: EndQuery,
    get: GetQuery,
}

impl TimerFunctions {
    /// `function` gives the address of one of the current context's functions, or null.
    pub fn load(function: impl Fn(&CStr) -> *const c_void) -> Option<Self> {
        let names = [
            c"glGenQueries",
            c"glBeginQuery",
            c"glEndQuery",
            c"glGetQueryObjectui64v",
        ];
        let addresses @ [generate, begin, end, get] = names.map(function);
        if addresses.contains(&std::ptr::null()) {
            return None;
        }

        // SAFETY: none is null, and the types are those that the OpenGL specification gives them.
        unsafe {
            Some(Self {
                generate: transmute::<*const c_void, GenQueries>(generate),
                begin: transmute::<*const c_void, BeginQuery>(begin),
                end: transmute::<*const c_void, EndQuery>(end),
                get: transmute::<*const c_void, GetQuery>(get),
            })
        }
    }
}

/// Its query object is freed with the context.
pub struct TimerQuery {
    context: Rc<Context>,
    functions: TimerFunctions,
    id: u32,
}

impl TimerQuery {
    pub(super) fn new(context: &Rc<Context>, functions: TimerFunctions) -> Self {
        let mut id = 0;
        // SAFETY: glium makes the context current, and the call writes exactly one name.
        unsafe { context.exec_in_context(|| (functions.generate)(1, &raw mut id)) };
        Self {
            context: context.clone(),
            functions,
            id,
        }
    }

    pub fn begin(&self) {
        // SAFETY: glium makes the context current, and we never start its own timer queries.
        unsafe {
            self.context
                .exec_in_context(|| (self.functions.begin)(TIME_ELAPSED, self.id))
        };
    }

    pub fn end(&self) {
        // SAFETY: as in `begin`.
        unsafe {
            self.context
                .exec_in_context(|| (self.functions.end)(TIME_ELAPSED))
        };
    }

    /// The GPU's time from `begin` to `end`, or `None` while it is still at work. This never waits.
    pub fn result(&self) -> Option<Duration> {
        let is_available = self.get(QUERY_RESULT_AVAILABLE) != 0;
        is_available.then(|| Duration::from_nanos(self.get(QUERY_RESULT)))
    }

    fn get(&self, name: u32) -> u64 {
        let mut value = 0;
        // SAFETY: glium makes the context current, and both names give exactly one integer.
        unsafe {
            self.context
                .exec_in_context(|| (self.functions.get)(self.id, name, &raw mut value))
        };
        value
    }
}
