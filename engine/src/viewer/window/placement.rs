//! How the window presents itself to the desktop: its size, name and icon.

use glam::DVec2;
use winit::dpi::LogicalSize;
use winit::monitor::MonitorHandle;
use winit::window::{Icon, Window, WindowAttributes};

/// The room that a border, a title bar and a task bar may take of a screen, in points.
const DESKTOP_MARGIN: DVec2 = DVec2::new(16.0, 80.0);
/// For a monitor whose size is unknown; every driver can draw into a window this large.
const LARGEST_SIDE: f64 = 8192.0;
/// The name of the `.desktop` file, by which Linux desktops find the icon.
#[cfg(all(unix, not(target_os = "macos")))]
const APPLICATION_ID: &str = "orrery";

pub fn attributes(size: LogicalSize<u32>) -> WindowAttributes {
    let attributes = Window::default_attributes()
        .with_title("Orrery")
        .with_inner_size(size)
        .with_window_icon(icon());
    // X11 takes its window class from the same setting.
    #[cfg(all(unix, not(target_os = "macos")))]
    let attributes = winit::platform::wayland::WindowAttributesExtWayland::with_name(
        attributes,
        APPLICATION_ID,
        APPLICATION_ID,
    );
    attributes
}

fn icon() -> Option<Icon> {
    let image = image::load_from_memory(include_bytes!("icon.png"))
        .ok()?
        .into_rgba8();
    let (width, height) = image.dimensions();
    Icon::from_rgba(image.into_raw(), width, height).ok()
}

/// Scales the `wanted` size, in points, down until it fits on `monitor`. It keeps the aspect ratio.
pub fn fit(wanted: [u32; 2], monitor: Option<&MonitorHandle>) -> LogicalSize<u32> {
    let screen = monitor.map(|monitor| monitor.size().to_logical::<f64>(monitor.scale_factor()));
    shrink(
        wanted,
        screen.map(|screen| DVec2::new(screen.width, screen.height)),
    )
    .into()
}

fn shrink(wanted: [u32; 2], screen: Option<DVec2>) -> [u32; 2] {
    let room = screen
        .map(|screen| screen - DESKTOP_MARGIN)
        .filter(|room| room.min_element() > 0.0);
    let room = room.unwrap_or(DVec2::splat(LARGEST_SIDE));
    let wanted = DVec2::from(wanted.map(f64::from));
    let scale = (room / wanted).min_element().min(1.0);
    (wanted * scale).round().max(DVec2::ONE).as_uvec2().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_shrinks_to_fit_and_keeps_its_shape() {
        // 1920x1080 at 150 %.
        let laptop = Some(DVec2::new(1280.0, 720.0));
        assert_eq!(shrink([800, 800], laptop), [640, 640]);
        assert_eq!(shrink([2528, 632], laptop), [1264, 316]);
        assert_eq!(shrink([512, 512], laptop), [512, 512]);
        assert_eq!(shrink([16384, 1], None), [8192, 1]);
        assert_eq!(shrink([800, 600], Some(DVec2::ZERO)), [800, 600]);
        assert!(icon().is_some());
    }
}
