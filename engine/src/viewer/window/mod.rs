//! The window: its event loop, input, frame pacing and drawing. No other part knows of a window.

pub mod app;
mod governor;
mod input;
mod pacing;
mod placement;
mod screen;
mod title;
mod visibility;
