//! Whether the window is minimised or unmapped. winit sends no event for either on Windows and X11.

use std::time::{Duration, Instant};

use winit::window::Window;

/// Asking costs a round trip to an X server, so it is not done in every frame.
pub const CHECK_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct Visibility {
    last_seen: Option<Instant>,
    server: x11::Server,
}

impl Visibility {
    /// A window that was visible within the last `CHECK_INTERVAL` is assumed to be visible still.
    pub fn is_hidden(&mut self, window: &Window) -> bool {
        if self
            .last_seen
            .is_some_and(|seen| seen.elapsed() < CHECK_INTERVAL)
        {
            return false;
        }
        let is_hidden = window.is_minimized() == Some(true) || self.server.has_unmapped(window);
        self.last_seen = (!is_hidden).then(Instant::now);
        is_hidden
    }
}

#[cfg(all(unix, not(target_os = "macos")))]
mod x11 {
    use std::cell::OnceCell;

    use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
    use winit::window::Window;
    use x11rb::protocol::xproto::{ConnectionExt, MapState};
    use x11rb::rust_connection::RustConnection;

    /// A connection of our own, since winit lends its own only as a raw pointer.
    #[derive(Default)]
    pub struct Server(OnceCell<Option<RustConnection>>);

    impl Server {
        /// A window manager unmaps the windows of other workspaces too.
        pub fn has_unmapped(&self, window: &Window) -> bool {
            self.map_state(window)
                .is_some_and(|state| state != MapState::VIEWABLE)
        }

        fn map_state(&self, window: &Window) -> Option<MapState> {
            let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
                return None;
            };
            let connect = || Some(RustConnection::connect(None).ok()?.0);
            let connection = self.0.get_or_init(connect).as_ref()?;
            let request = connection
                .get_window_attributes(handle.window as u32)
                .ok()?;
            Some(request.reply().ok()?.map_state)
        }
    }
}

#[cfg(not(all(unix, not(target_os = "macos"))))]
mod x11 {
    #[derive(Default)]
    pub struct Server {}

    impl Server {
        pub fn has_unmapped(&self, _: &winit::window::Window) -> bool {
            false
        }
    }
}
