//! The two programs and the library, used as users use them.

mod advice;
mod animated_exports;
mod animated_files;
mod animation;
mod assets;
mod cameras;
mod captions;
mod changes;
mod checking;
mod classic;
mod clips;
#[cfg(target_os = "linux")]
mod desktop;
mod detail;
#[cfg(target_os = "linux")]
mod drivers;
#[cfg(target_os = "linux")]
mod editor;
mod effects;
mod export;
#[cfg(target_os = "linux")]
mod fallbacks;
mod foreign;
mod generator;
mod gltf_materials;
mod golden;
mod harness;
mod images;
mod library;
mod limits;
mod materials;
mod messages;
mod modern;
mod motion;
mod quiet;
mod references;
mod saving;
mod sharing;
mod shipped;
mod tables;
mod upgrade;
#[cfg(target_os = "linux")]
mod window;
