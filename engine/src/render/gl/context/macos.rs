//! macOS: CGL gives a context with no window.
//!
//! glutin's own goes through AppKit, which would wait for the main thread from any other.

use std::ffi::{CStr, c_void};
use std::ptr::null_mut;

use cgl::{
    CGLChoosePixelFormat, CGLContextObj, CGLCreateContext, CGLDestroyContext,
    CGLDestroyPixelFormat, CGLError, CGLGetCurrentContext, CGLPixelFormatAttribute,
    CGLSetCurrentContext, kCGLNoError, kCGLPFAAllowOfflineRenderers, kCGLPFAOpenGLProfile,
};
use glutin::api::cgl::display::Display;
use glutin::prelude::*;
use raw_window_handle::{AppKitDisplayHandle, RawDisplayHandle};

use super::{Attempt, Gl, Windowless};

/// `kCGLOGLPVersion_3_2_Core`, which gives the newest core profile that the Mac has.
const CORE_PROFILE: CGLPixelFormatAttribute = 0x3200;

struct Cgl {
    context: CGLContextObj,
    /// Only to look functions up.
    display: Display,
}

fn checked(code: CGLError) -> Attempt<()> {
    if code == kCGLNoError {
        Ok(())
    } else {
        Err(format!("CGL reports error {code}").into())
    }
}

// SAFETY: it owns the context, which is destroyed only when it is dropped.
unsafe impl Windowless for Cgl {
    fn function(&self, name: &CStr) -> *const c_void {
        self.display.get_proc_address(name)
    }

    fn is_current(&self) -> bool {
        // SAFETY: this only reads the thread's own state.
        unsafe { CGLGetCurrentContext() == self.context }
    }

    fn make_current(&self) -> Attempt<()> {
        // SAFETY: the context is alive, and the raw pointer keeps it from other threads.
        checked(unsafe { CGLSetCurrentContext(self.context) })
    }
}

impl Drop for Cgl {
    fn drop(&mut self) {
        // SAFETY: the context is ours, and is no longer current when it is destroyed.
        unsafe {
            if self.is_current() {
                CGLSetCurrentContext(null_mut());
            }
            CGLDestroyContext(self.context);
        }
    }
}

pub fn open() -> Attempt<Gl> {
    let attributes = [
        kCGLPFAOpenGLProfile,
        CORE_PROFILE,
        kCGLPFAAllowOfflineRenderers,
        0,
    ];
    let mut format = null_mut();
    let mut screens = 0;
    let mut context = null_mut();

    // SAFETY: the list of attributes ends with 0, and the format is checked before it is used.
    let system = unsafe {
        let display = Display::new(RawDisplayHandle::AppKit(AppKitDisplayHandle::new()))?;
        checked(CGLChoosePixelFormat(
            attributes.as_ptr(),
            &mut format,
            &mut screens,
        ))?;
        if format.is_null() {
            return Err("CGL offers no pixel format with a core profile".into());
        }
        let created = CGLCreateContext(format, null_mut(), &mut context);
        CGLDestroyPixelFormat(format);
        checked(created)?;
        Cgl { context, display }
    };
    Gl::windowless(system)
}
