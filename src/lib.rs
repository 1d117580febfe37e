//! A scene-graph engine driven by XML files, or by code.
//!
//! Open a [`Scene`], or put one together with a [`SceneBuilder`]. Then ask where things are with
//! [`Scene::pose`], draw it with a [`Renderer`], show it in a window with a [`Viewer`], or
//! [`export()`] it as glTF or a web page. Between frames, a program may change any group through its
//! [`NodeId`]. An [`AnimationCurve`] animates any number that could change with time.
//!
//! ```
//! let scene = orrery::Scene::open("scenes/solar_system_classic.xml")?;
//!
//! let earth = scene.pose(2.5).matrix("Earth").expect("the scene has a group of this name");
//! println!("after 2.5 seconds the Earth is at {}", earth.w_axis.truncate());
//!
//! let image = orrery::Renderer::new()?.render(&scene, 2.5, &Default::default())?;
//! assert_eq!(image.width(), scene.size()[0]);
//! # Ok::<(), orrery::Error>(())
//! ```
//!
//! # Conventions
//!
//! Space is right-handed with +Y up, and lengths are in whatever unit the scene chooses. Angles are
//! in degrees and times in seconds. The front of a face is the side from which its corners run
//! counter-clockwise. Drawing never changes a scene: a pose is a function of the scene and the time.
//!
//! # Cargo features
//!
//! All three are on by default, and each turns on the one above it. With `default-features = false`,
//! [`Scene`], [`SceneBuilder`] and [`Renderer`] remain, and no egui, winit or clap is built.
//!
//! | feature | adds |
//! | --- | --- |
//! | `export` | [`export()`], [`upgrade`] and [`Video`] |
//! | `viewer` | [`Viewer`], and on Linux a hidden window for a [`Renderer`] whose driver needs one |
//! | `cli` | the `engine` and `generator` programs |

pub use glam;
pub use image;
pub use orrery_engine::glium;
pub use orrery_engine::{
    Anchor, AnimationCurve, Camera, Caption, Check, Clip, Colour, Counts, Ease, Error, ErrorKind,
    FrameStats, Group, Light, LoadOptions, Map, Material, Mode, Model, NodeId, Orbit, Orientation,
    Pace, Particles, Path, PosedScene, Quality, RenderOptions, Renderer, Repeat, Scene,
    SceneBuilder, Shading, Spin, Tint, Upright,
};
#[cfg(feature = "export")]
pub use orrery_engine::{ExportOptions, Film, Video, export, upgrade};
#[cfg(feature = "viewer")]
pub use orrery_engine::{FrameInput, FrameOutput, Viewer};
pub use orrery_generator::{Recipe, Relief};
pub use orrery_geometry::check::{Finding, FindingKind, ModelCheck};
pub use orrery_geometry::curve::Basis;
pub use orrery_geometry::formats::Layout;
pub use orrery_geometry::input::{Diagnostic, Place, Severity};
pub use orrery_geometry::mesh::{Faces, Mesh, Vertex};
pub use orrery_geometry::subdivision::Scheme;

/// The README's program is compiled with the tests.
#[cfg(all(doctest, feature = "viewer"))]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "viewer"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
