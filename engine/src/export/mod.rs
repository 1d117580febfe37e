//! Files made from a scene: images, videos, glTF, web pages and upgraded text. Nothing here leaves a half-written
//! file, even when interrupted.

mod baking;
mod destination;
mod ffmpeg;
mod frames;
mod gif;
mod gltf;
mod interrupt;
mod job;
mod page;
mod scene;
mod still;
mod upgrade;
mod video;

pub use destination::{Destination, difference_path};
#[cfg(feature = "cli")]
pub use interrupt::catch_interrupts;
pub use interrupt::check_interrupt;
pub use scene::{ExportOptions, SceneFormat, export};
pub use still::{image_format, save_image};
pub use upgrade::upgrade;
pub use video::Video;
