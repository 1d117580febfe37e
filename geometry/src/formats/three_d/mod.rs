//! `.3d` files. There is no one format, so a file's layout is inferred.
//!
//! The file becomes a `table` of numbers. `proposals` finds every `plan` that would account for all
//! of them. Each becomes a `candidate`, ranked by its `counts` and the `evidence` of its shape, and
//! `verdict` chooses.

mod binary;
mod candidate;
mod counts;
mod evidence;
mod faces;
mod labelled;
mod layout;
mod locate;
mod plan;
mod proposals;
mod reading;
mod rows;
mod soup;
pub(super) mod streamed;
mod table;
mod verdict;
mod write;
mod xml;

use std::path::Path;

pub(super) use evidence::is_mostly_holes;
pub use layout::Layout;
pub(crate) use locate::{CornerField, Field, locate};
use reading::Reading;
use table::Table;
pub(super) use write::write;

use super::{Model, obj};
use crate::input::{Diagnostic, Encoding, Source};

pub(crate) const MOSTLY_HOLES: &str =
    "the surface is mostly holes: few triangles meet one that faces the same way";

/// `named` is the layout that the user gave, if any.
pub(super) fn read(
    path: &Path,
    bytes: Vec<u8>,
    named: Option<Layout>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    let takes =
        |layout: Layout, is_suggested: bool| named.map_or(is_suggested, |named| named == layout);
    let is_binary = binary::is_binary(&bytes) && Encoding::wide(&bytes).is_none();

    let reading = if takes(Layout::Binary, is_binary) {
        binary::read(&bytes)?
    } else {
        let source = Source::decode(path, bytes);
        if takes(Layout::Obj, obj::is_obj(&source)) {
            match obj::read(&source, warnings) {
                Ok(model) => return Ok(model),
                // Some private layouts borrow OBJ's `v` and `f`, and nothing else.
                Err(error)
                    if named.is_none() && path.extension().is_some_and(|found| found == "3d") =>
                {
                    read_text(&source, Some(Layout::Indexed)).map_err(|_| error)?
                }
                Err(error) => return Err(error),
            }
        } else if takes(Layout::Xml, source.body().trim_start().starts_with('<')) {
            xml::read(&source)?
        } else {
            read_text(&source, named)?
        }
    };

    warnings.extend(reading.warning);
    if named.is_none() && is_mostly_holes(&reading.mesh) {
        let warning = Diagnostic::warning(MOSTLY_HOLES);
        warnings.push(warning.hint(format!(
            "{}; if the shape is right, say so with layout=\"{}\"",
            verdict::NO_STRIPS,
            reading.layout.name()
        )));
    }
    Ok(Model {
        layout: reading.layout.name(),
        guesses_normals_first: reading.guesses_normals_first,
        ..reading.mesh.into()
    })
}

fn read_text(source: &Source, named: Option<Layout>) -> Result<Reading, Diagnostic> {
    let table = Table::new(source)?;
    if let Some(reading) = labelled::read(&table)
        && named.is_none_or(|named| named == reading.layout)
    {
        return Ok(reading);
    }
    labelled::check_words(&table)?;
    verdict::infer(&table, named).or_else(|error| rows::read_mixed(&table, named).ok_or(error))
}
