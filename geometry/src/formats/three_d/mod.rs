//! `.3d` files. There is no one format, so the text is tokenised once and offered to a list of
//! recognisers, each of which accepts it only if its counts add up.

mod binary;
mod counted;
mod cursor;
mod evidence;
mod headerless;
mod indexed;
mod labelled;
mod layout;
mod soup;
pub(super) mod streamed;
mod table;
mod write;
mod xml;

use std::path::Path;

use cursor::Cursor;
pub use layout::Layout;
use table::Table;
pub(super) use write::write;

use super::{Model, obj};
use crate::input::{Diagnostic, Encoding, Source};
use crate::mesh::Mesh;

/// A recogniser's reading of a file.
struct Reading {
    layout: Layout,
    mesh: Mesh,
    warning: Option<Diagnostic>,
}

impl Reading {
    fn new(layout: Layout, mesh: Mesh) -> Self {
        Self {
            layout,
            mesh,
            warning: None,
        }
    }

    /// Says that the file could also be read another way, unless the user chose this one.
    fn assumed(mut self, wanted: Wanted, what: &str, other: Layout) -> Self {
        if wanted.0.is_none() {
            let taken = self.layout.name();
            let other = other.name();
            self.warning = Some(Diagnostic::warning(format!("the layout is ambiguous; assumed {what} (`{taken}`)")).hint(format!(
                "settle it with layout=\"{taken}\" or layout=\"{other}\" on the model, or --layout on the generator"
            )));
        }
        self
    }
}

/// The layout that the user named, if any.
#[derive(Clone, Copy)]
struct Wanted(Option<Layout>);

impl Wanted {
    fn allows(self, layout: Layout) -> bool {
        self.0.is_none_or(|named| named == layout)
    }

    /// Whether to take `layout`: as the user says, or else as the file suggests.
    fn picks(self, layout: Layout, suggested: impl FnOnce() -> bool) -> bool {
        self.0.map_or_else(suggested, |named| named == layout)
    }
}

type Recogniser = fn(Cursor, Wanted) -> Option<Reading>;

/// In order of precedence.
const RECOGNISERS: [Recogniser; 10] = [
    indexed::with_header,
    indexed::one_line_each,
    indexed::indices_first,
    indexed::uncounted,
    counted::blocks,
    counted::flat,
    counted::rows,
    counted::after_spare_row,
    headerless::rows,
    counted::miscounted,
];

pub(super) fn read(
    path: &Path,
    bytes: Vec<u8>,
    layout: Option<Layout>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    let wanted = Wanted(layout);
    let has_nul = || bytes[..bytes.len().min(64)].contains(&0) && Encoding::wide(&bytes).is_none();
    let reading = if wanted.picks(Layout::Binary, has_nul) {
        Reading::new(Layout::Binary, binary::read(&bytes)?)
    } else {
        let source = Source::decode(path, bytes);
        if wanted.picks(Layout::Obj, || obj::is_obj(&source)) {
            return obj::read(&source, warnings);
        }
        if wanted.picks(Layout::Xml, || source.body().trim_start().starts_with('<')) {
            Reading::new(Layout::Xml, xml::read(&source)?)
        } else {
            recognise(&Table::new(&source)?, wanted)?
        }
    };
    warnings.extend(reading.warning);
    Ok(Model {
        layout: reading.layout.name(),
        ..reading.mesh.into()
    })
}

fn recognise(table: &Table, wanted: Wanted) -> Result<Reading, Diagnostic> {
    if let Some(reading) = labelled::read(table)?.filter(|reading| wanted.allows(reading.layout)) {
        return Ok(reading);
    }
    let (start, report) = labelled::after_report_header(table)?;
    let wanted = Wanted(
        wanted
            .0
            .filter(|&named| !(report && named == Layout::Report)),
    );
    let mut reading = RECOGNISERS
        .iter()
        .find_map(|recogniser| {
            recogniser(start, wanted).filter(|reading| wanted.allows(reading.layout))
        })
        .ok_or_else(|| explain(start, wanted))?;
    if report {
        reading.layout = Layout::Report;
    }
    Ok(reading)
}

/// The likeliest reason why no recogniser took the file.
fn explain(start: Cursor, wanted: Wanted) -> Diagnostic {
    let table = start.table;
    if start.is_done() {
        return Diagnostic::error("the model holds no triangles")
            .hint("write it again with the generator");
    }
    if let Some(error) = indexed::index_out_of_range(start) {
        return error;
    }
    let end = table.place_of_number(table.numbers.len() - 1);
    if let Some(named) = wanted.0 {
        let message = format!("the numbers do not add up to the layout `{}`", named.name());
        return Diagnostic::error(message)
            .at(end)
            .hint("leave the layout out to have it recognised");
    }
    let mut cursor = start;
    let message = match cursor.lone_count() {
        Some(count) => {
            format!(
                "the count {count} does not fit the {} rows that follow it",
                cursor.rows_left()
            )
        }
        None => format!(
            "these {} rows make no whole triangles in any known layout",
            start.rows_left()
        ),
    };
    let place = start
        .odd_row()
        .map_or(end, |number| table.place_of_number(number));
    Diagnostic::error(message)
        .at(place)
        .hint("the file is cut off or damaged; write it again")
}
