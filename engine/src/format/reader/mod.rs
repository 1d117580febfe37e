//! From the clean grammar to a [`Graph`].
//!
//! `world` is the way in. `walk` supplies the elements, with includes, uses and repeats carried out, and `template` fills
//! parameters into their values. `animation` reads the keys and formulas that any element may have. The other files each read one family of elements, and hand it to the
//! scene's checked constructors. Every problem goes into the report and reading goes on, unless a
//! limit is passed.
//!
//! The order in which attributes are read decides which random number each gets. Stored scenes
//! depend on it, so it must never change.

mod animation;
mod cameras;
mod captions;
mod element;
mod expansion;
mod lights;
mod locals;
mod materials;
mod models;
mod orientations;
mod parameter_value;
mod parameters;
mod paths;
mod repeat;
mod scopes;
mod settings;
mod state;
mod template;
#[cfg(test)]
mod tests;
mod transforms;
mod values;
mod walk;
mod world;

pub use world::read;
