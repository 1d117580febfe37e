//! What this driver can do, and how fast it is likely to be.

use glium::{Api, CapabilitiesSource, Version};

use super::context::Gl;
use crate::render::Quality;

// Words in the names of renderers.
const SOFTWARE: [&str; 5] = [
    "llvmpipe",
    "softpipe",
    "swiftshader",
    "software",
    "basic render",
];
const SEPARATE_CARDS: [&str; 6] = [
    "geforce",
    "quadro",
    "rtx",
    "radeon rx",
    "radeon pro",
    "arc(tm) a",
];
/// Sharper filtering than this is hardly seen.
const MOST_ANISOTROPY: u16 = 8;

pub struct Driver {
    pub vendor: String,
    pub version: String,
    /// Whether the context refuses deprecated features, such as wide lines.
    pub is_forward_compatible: bool,
    pub is_software: bool,
    is_separate_card: bool,
    /// Whether clip space can run from 0 to 1, which reversed depth needs.
    pub has_clip_control: bool,
    pub most_samples: u32,
    pub largest_texture: u32,
    pub texture_units: u32,
    pub anisotropy: u16,
}

impl Driver {
    pub fn of(gl: &Gl) -> Self {
        let context = &gl.context;
        let name = context.get_opengl_renderer_string().to_lowercase();
        let is_software = SOFTWARE.iter().any(|word| name.contains(word));
        let anisotropy = context
            .get_max_anisotropy_support()
            .unwrap_or(1)
            .min(MOST_ANISOTROPY);
        Self {
            vendor: context.get_opengl_vendor_string().into(),
            version: context.get_opengl_version_string().into(),
            is_forward_compatible: context.is_forward_compatible(),
            is_software,
            is_separate_card: SEPARATE_CARDS.iter().any(|word| name.contains(word)),
            has_clip_control: context.get_extensions().gl_arb_clip_control
                || *context.get_opengl_version() >= Version(Api::Gl, 4, 5),
            most_samples: gl.most_samples(),
            largest_texture: context.get_capabilities().max_texture_size as u32,
            texture_units: context.get_capabilities().max_combined_texture_image_units as u32,
            // In software it would cost more than all else together.
            anisotropy: if is_software { 1 } else { anisotropy },
        }
    }

    /// A first guess, before any frame has been timed.
    pub fn suited_quality(&self) -> Quality {
        if self.is_software {
            Quality::Low
        } else if self.is_separate_card {
            Quality::High
        } else {
            Quality::Medium
        }
    }
}
