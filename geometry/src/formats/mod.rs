//! Model files: `.3d` in its many layouts, OBJ, glTF, STL and PLY.

mod binary_export;
mod clip_summary;
mod foreign;
mod gltf;
mod hierarchy;
mod material;
mod model;
mod obj;
mod ply;
mod sampler;
mod stl;
mod three_d;

use std::io::{BufWriter, Write};
use std::path::Path;

pub use clip_summary::ClipSummary;
pub use foreign::refuse_foreign;
pub use material::{AlphaMode, GAMMA, Material, MetallicRoughness, OnSecondUvs, TextureSource};
pub use model::{Model, Part, Point};
pub use sampler::{Filter, Sampler, Samplers, WrapMode};
pub use three_d::Layout;
pub(crate) use three_d::{CornerField, Field, MOSTLY_HOLES, locate};

#[doc(hidden)]
pub use self::gltf::{Attributes, GlbBuilder, Wanted};

#[doc(hidden)]
pub use hierarchy::{Geometry, Hierarchy, Keep, Piece, Sharing, gather};

// The names under which these were first released.
pub use material::AlphaMode as Alpha;
pub use material::MetallicRoughness as Finish;
pub use material::TextureSource as Picture;
pub use sampler::WrapMode as Wrap;

use crate::input::{Diagnostic, Source, read_file};
use crate::limits;
use crate::output::{cannot_write, stage};

/// The hint for an STL or PLY file that ends too soon.
const CUT_OFF: &str = "the file is cut off or damaged; download or export it again";

/// Reads a model, telling its format by its content unless `layout` names one.
///
/// `path` names the file in messages and locates an OBJ's materials. Every normal of the result is usable.
pub fn read(
    path: &Path,
    bytes: Vec<u8>,
    layout: Option<Layout>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    read_keeping(path, bytes, layout, Keep::default(), warnings)
}

/// Like [`read`], but some of a glTF file may stay in the model's hierarchy.
#[doc(hidden)]
pub fn read_keeping(
    path: &Path,
    bytes: Vec<u8>,
    layout: Option<Layout>,
    keep: Keep,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    repaired(path, warnings, |warnings| {
        parse(path, bytes, layout, keep, warnings)
    })
}

fn parse(
    path: &Path,
    bytes: Vec<u8>,
    layout: Option<Layout>,
    keep: Keep,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    refuse_foreign(path, &bytes)?;
    let bytes = without_byte_order_mark(path, bytes);
    if gltf::is_gltf(&bytes) {
        gltf::read(path, &bytes, keep, warnings)
    } else if ply::is_ply(&bytes) {
        ply::read(path, bytes, warnings)
    } else if Format::of(path) == Ok(Format::Stl) || bytes.starts_with(b"solid") {
        stl::read(path, bytes, warnings)
    } else {
        three_d::read(path, bytes, layout, warnings)
    }
}

/// Converts text with a byte-order mark to plain UTF-8, so that its first word tells its format.
fn without_byte_order_mark(path: &Path, bytes: Vec<u8>) -> Vec<u8> {
    const MARKS: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
    if MARKS.iter().any(|mark| bytes.starts_with(mark)) {
        return Source::decode(path, bytes).body().into();
    }
    bytes
}

/// Like [`read`], from the disk. A big file in our own layout never has to be in memory whole.
pub fn open(
    path: &Path,
    layout: Option<Layout>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    open_keeping(path, layout, Keep::default(), warnings)
}

/// Like [`read_keeping`], from the disk.
#[doc(hidden)]
pub fn open_keeping(
    path: &Path,
    layout: Option<Layout>,
    keep: Keep,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    repaired(path, warnings, |warnings| {
        open_unrepaired(path, layout, keep, warnings)
    })
}

/// Like [`open_keeping`], with no repairs: missing normals are zero, and any number may be NaN.
pub(crate) fn open_unrepaired(
    path: &Path,
    layout: Option<Layout>,
    keep: Keep,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    let streamed = if layout.is_none() {
        three_d::streamed::read(path).filter(|mesh| !three_d::is_mostly_holes(mesh))
    } else {
        None
    };
    match streamed {
        Some(mesh) => Ok(Model {
            layout: Layout::Blocks.name(),
            ..mesh.into()
        }),
        None => {
            let bytes = read_file(path, limits::MODEL_BYTES)?;
            parse(path, bytes, layout, keep, warnings)
        }
    }
}

/// Repairs the model that `read` gives, and names the file in every message.
fn repaired(
    path: &Path,
    warnings: &mut Vec<Diagnostic>,
    read: impl FnOnce(&mut Vec<Diagnostic>) -> Result<Model, Diagnostic>,
) -> Result<Model, Diagnostic> {
    let before = warnings.len();
    let outcome = read(warnings).and_then(|mut model| model.repair(warnings).map(|()| model));
    for warning in &mut warnings[before..] {
        *warning = warning.clone().in_file(path);
    }
    outcome.map_err(|error| error.in_file(path))
}

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The corner count, then blocks of positions, normals and texture coordinates.
    ThreeD,
    /// The corner count and the positions.
    ThreeDPositions,
    /// Wavefront OBJ, which keeps polygons and curves.
    Obj,
    /// Binary glTF 2.0.
    Glb,
    /// Binary STL.
    Stl,
    /// Binary PLY.
    Ply,
}

impl Format {
    /// The format that `path`'s extension names.
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        let table = [
            ("3d", Self::ThreeD),
            ("obj", Self::Obj),
            ("glb", Self::Glb),
            ("stl", Self::Stl),
            ("ply", Self::Ply),
        ];
        crate::output::format_by_extension(path, &table).ok_or_else(|| {
            Diagnostic::error("the output's extension names no format")
                .in_file(path)
                .hint("end the name in .3d, .obj, .glb, .stl or .ply")
        })
    }

    /// Writes `model` to `out`.
    pub fn encode(self, model: &Model, out: &mut impl Write) -> std::io::Result<()> {
        match self {
            Self::ThreeD | Self::ThreeDPositions => {
                three_d::write(&model.mesh, self == Self::ThreeD, out)
            }
            Self::Obj => obj::write(model, None, out),
            Self::Glb => gltf::write(model, out),
            Self::Stl => binary_export::stl(&model.mesh, out),
            Self::Ply => binary_export::ply(&model.mesh, out),
        }
    }

    /// Writes `model` to the file `path`, whole or not at all.
    ///
    /// An OBJ with materials gets an MTL and images beside it. These replace no file but the unedited
    /// ones of an earlier export to `path`.
    pub fn write(self, model: &Model, path: &Path) -> Result<(), Diagnostic> {
        if model.mesh.corners.is_empty() && self != Self::Obj {
            return Err(Diagnostic::error(format!(
                "there are only {}, and this format holds only surfaces",
                if model.lines.is_empty() {
                    "points"
                } else {
                    "curves"
                }
            ))
            .in_file(path)
            .hint("write an .obj file, which keeps lines and points"));
        }
        let companions = match self {
            Self::Obj => obj::library_files(model, path),
            _ => Vec::new(),
        };
        let library = companions.last().and_then(|(path, _)| path.file_name());

        let failed = |cause: std::io::Error| cannot_write(path, &cause);
        let staged = stage(path).map_err(failed)?;
        let mut out = BufWriter::with_capacity(1 << 16, staged.file());
        let written = match library {
            Some(name) => obj::write(model, Some(&name.to_string_lossy()), &mut out),
            None => self.encode(model, &mut out),
        };
        written.and_then(|()| out.flush()).map_err(failed)?;
        drop(out);

        // No file is replaced until all are written, so that a full disk leaves the old set whole.
        let mut files = vec![(path, staged)];
        for (path, bytes) in &companions {
            let written =
                stage(path).and_then(|staged| staged.file().write_all(bytes).map(|()| staged));
            files.push((path, written.map_err(|cause| cannot_write(path, &cause))?));
        }
        for (path, staged) in files {
            staged
                .commit()
                .map_err(|cause| cannot_write(path, &cause))?;
        }
        Ok(())
    }
}
