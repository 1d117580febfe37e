//! Windows: WGL gives no context without a window, so there is a hidden one.
//!
//! It is not one of winit's, whose event loop can exist only once and only on the main thread.

use std::ffi::{CStr, c_void};
use std::io;
use std::num::{NonZeroIsize, NonZeroU32};
use std::ptr::null;
use std::sync::Mutex;

use glutin::config::ConfigTemplateBuilder;
use glutin::context::PossiblyCurrentContext;
use glutin::display::{Display, DisplayApiPreference};
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceAttributesBuilder, WindowSurface};
use raw_window_handle::{
    RawDisplayHandle, RawWindowHandle, Win32WindowHandle, WindowsDisplayHandle,
};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CS_OWNDC, CreateWindowExW, DefWindowProcW, DestroyWindow, RegisterClassW, WNDCLASSW,
    WS_CLIPCHILDREN, WS_CLIPSIBLINGS,
};

use super::{Attempt, Gl, Windowless, core_profile};
use crate::assets::files::lock;

/// Drivers load themselves for the first context, and not all bear two threads doing so at once.
static OPENING: Mutex<()> = Mutex::new(());

struct HiddenWindow(Win32WindowHandle);

impl HiddenWindow {
    fn new() -> io::Result<Self> {
        // SAFETY: the class's name is static, and all its other pointers are null. Registering it a
        // second time fails harmlessly; any other failure shows when the window is made.
        let (window, module) = unsafe {
            let class = WNDCLASSW {
                style: CS_OWNDC,
                lpfnWndProc: Some(DefWindowProcW),
                hInstance: GetModuleHandleW(null()),
                lpszClassName: windows_sys::w!("Orrery offscreen"),
                ..std::mem::zeroed()
            };
            RegisterClassW(&class);
            let style = WS_CLIPSIBLINGS | WS_CLIPCHILDREN;
            let window = CreateWindowExW(
                0,
                class.lpszClassName,
                null(),
                style,
                0,
                0,
                1,
                1,
                0,
                0,
                class.hInstance,
                null(),
            );
            (window, class.hInstance)
        };

        let mut handle =
            Win32WindowHandle::new(NonZeroIsize::new(window).ok_or_else(io::Error::last_os_error)?);
        handle.hinstance = NonZeroIsize::new(module);
        Ok(Self(handle))
    }
}

impl Drop for HiddenWindow {
    fn drop(&mut self) {
        // SAFETY: the window is ours, and this is the thread that made it.
        unsafe { DestroyWindow(self.0.hwnd.get()) };
    }
}

/// Fields drop in this order, so that the window outlives what draws on it.
struct Hidden {
    context: PossiblyCurrentContext,
    surface: Surface<WindowSurface>,
    display: Display,
    _window: HiddenWindow,
}

// SAFETY: it owns the context, and the surface and window that the context needs.
unsafe impl Windowless for Hidden {
    fn function(&self, name: &CStr) -> *const c_void {
        self.display.get_proc_address(name)
    }

    fn is_current(&self) -> bool {
        self.context.is_current()
    }

    fn make_current(&self) -> Attempt<()> {
        Ok(self.context.make_current(&self.surface)?)
    }
}

pub fn open() -> Attempt<Gl> {
    let _one_at_a_time = lock(&OPENING);
    let window = HiddenWindow::new()?;
    let handle = RawWindowHandle::Win32(window.0);
    let template = ConfigTemplateBuilder::new()
        .compatible_with_native_window(handle)
        .build();
    let canvas = SurfaceAttributesBuilder::<WindowSurface>::new().build(
        handle,
        NonZeroU32::MIN,
        NonZeroU32::MIN,
    );

    // SAFETY: the handle is that of a live window, which `Hidden` keeps for as long as the rest.
    let system = unsafe {
        let screen = RawDisplayHandle::Windows(WindowsDisplayHandle::new());
        let display = Display::new(screen, DisplayApiPreference::Wgl(Some(handle)))?;
        let config = display
            .find_configs(template)?
            .min_by_key(super::backend::plainness)
            .ok_or("WGL offers no pixel format")?;
        let context = display.create_context(&config, &core_profile().build(Some(handle)))?;
        let surface = display.create_window_surface(&config, &canvas)?;
        Hidden {
            context: context.treat_as_possibly_current(),
            surface,
            display,
            _window: window,
        }
    };
    Gl::windowless(system)
}
