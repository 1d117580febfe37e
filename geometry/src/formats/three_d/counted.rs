//! Independent triangles after a count.

use super::soup::{Column, Soup};
use super::{Cursor, Layout, Reading, Wanted, headerless};
use crate::input::Diagnostic;

/// The count, then a block of positions and one or two more blocks.
pub(super) fn blocks(mut cursor: Cursor, wanted: Wanted) -> Option<Reading> {
    let declared = cursor.lone_count()?;
    // Writers count corners, triangles or numbers.
    let counts = [
        Some(declared),
        Some(3 * declared),
        declared.is_multiple_of(3).then_some(declared / 3),
    ];
    counts.into_iter().flatten().find_map(|count| {
        let mut ahead = cursor;
        // Some give the counts of all the blocks first.
        let mut recounted = (0..2).map_while(|_| ahead.recount(count)).count() > 0;
        let positions = ahead.block(count, &[3])?;
        recounted |= ahead.width() == 1;
        let mut normals = ahead.recounted_block(count, &[3]);
        let uvs = ahead.recounted_block(count, &[2, 3]);
        if normals.is_none() {
            normals = ahead.recounted_block(count, &[3]);
        }
        // A block that the model lacks may still have its count, of 0.
        while ahead.recount(0).is_some() {}
        if !ahead.is_done() || normals.is_none() && uvs.is_none() && !recounted {
            return None;
        }
        let soup = Soup {
            positions,
            normals,
            uvs,
        };
        if !recounted && uvs.is_none_or(|uvs| uvs.stride == 3) && wanted.0 != Some(Layout::Blocks) {
            // All rows have three numbers, so the blocks must show in the numbers themselves.
            let all = Column {
                numbers: &cursor.table.numbers[cursor.at..],
                stride: 3,
            };
            let plausible = match uvs {
                Some(_) => soup.has_three_attributes(),
                None => count == declared || soup.is_in_blocks(),
            };
            if !plausible
                || !soup.is_in_blocks() && headerless::hidden_attributes(all, wanted).is_some()
            {
                return None;
            }
        }
        let layout = if recounted {
            Layout::BlocksCounted
        } else {
            Layout::Blocks
        };
        wanted
            .allows(layout)
            .then(|| soup.triangles())
            .flatten()
            .map(|mesh| Reading::new(layout, mesh))
    })
}

/// The count, then its numbers on one line or one to a line.
pub(super) fn flat(mut cursor: Cursor, wanted: Wanted) -> Option<Reading> {
    let declared = cursor.table.whole(cursor.at).filter(|&count| count > 0)?;
    let header_shares_line = cursor.width() > 1;
    if header_shares_line && cursor.rows_left() > 1 {
        return None;
    }
    cursor.at += 1;
    let regular = |(_, width): (usize, usize)| [2, 3, 5, 6, 8, 9].contains(&width);
    if !header_shares_line
        && cursor.rows().take(64).all(regular)
        && cursor.rows_left() > 1
        && wanted.0 != Some(Layout::OneLine)
    {
        return None;
    }
    let readings = [
        (declared, 3),
        (declared, 8),
        (declared, 6),
        (3 * declared, 3),
        (3 * declared, 8),
        (declared / 3, 3),
    ];
    let (count, width) = readings
        .into_iter()
        .find(|(count, width)| count * width == cursor.numbers_left())?;
    let rows = cursor.flat(count, width)?;
    let interleaved = Soup::interleaved(rows);
    let blocks = Soup::in_blocks(rows.numbers, count);
    let soup = if blocks.is_likelier_than(&interleaved) {
        blocks
    } else {
        interleaved
    };
    Some(Reading::new(Layout::OneLine, soup.triangles()?))
}

fn after_count(cursor: Cursor, wanted: Wanted) -> Option<Reading> {
    let as_rows = if wanted.0 == Some(Layout::CountXyz) {
        Wanted(Some(Layout::Xyz))
    } else {
        wanted
    };
    let mut reading = headerless::rows(cursor, as_rows)?;
    if reading.layout == Layout::Xyz && wanted.0 != Some(Layout::Xyz) {
        reading.layout = Layout::CountXyz;
    }
    Some(reading)
}

/// The count, then rows in any headerless layout.
pub(super) fn rows(mut cursor: Cursor, wanted: Wanted) -> Option<Reading> {
    let declared = cursor.lone_count()?;
    let mut ahead = cursor;
    // The count may be of rows that are not all positions, but only clear evidence overrules it.
    if wanted.0.is_none()
        && let Some(positions) = ahead
            .block(declared, &[3])
            .filter(|rows| ahead.is_done() && !rows.is_interleaved())
    {
        return Some(Reading::new(
            Layout::CountXyz,
            Soup::interleaved(positions).triangles()?,
        ));
    }
    let mut reading = after_count(cursor, wanted)?;
    let corners = reading.mesh.corners.len();
    if declared == corners && matches!(reading.layout, Layout::Lines333 | Layout::Pairs) {
        reading.warning = None;
    }
    // A count of numbers would also fit a file cut off at a third, so it does not count here.
    [corners, corners / 3, cursor.rows_left()]
        .contains(&declared)
        .then_some(reading)
}

/// One writer puts a row of its own before the count.
pub(super) fn after_spare_row(mut cursor: Cursor, wanted: Wanted) -> Option<Reading> {
    cursor.flat(1, cursor.width())?;
    rows(cursor, wanted).or_else(|| blocks(cursor, wanted))
}

/// More rows than the count says, or a count of numbers rather than corners: the rows are trusted.
pub(super) fn miscounted(start: Cursor, wanted: Wanted) -> Option<Reading> {
    let mut cursor = start;
    let declared = cursor.lone_count()?;
    let mut ahead = cursor;
    // Positions followed by some normals are a cut-off file, not a longer list of positions.
    if let Some(positions) = ahead
        .block(declared, &[3])
        .filter(|_| declared.is_multiple_of(3))
    {
        let rest = Column {
            numbers: &ahead.table.numbers[ahead.at..],
            stride: 3,
        };
        let soup = Soup {
            positions,
            normals: Some(rest),
            uvs: None,
        };
        if soup.normals_fit_faces()
            && rest.is_unit()
            && (!positions.is_unit() || rest.vector(0).abs_diff_eq(positions.vector(0), 1e-4))
        {
            return None;
        }
    }
    let mut reading = after_count(cursor, wanted)?;
    let corners = reading.mesh.corners.len();
    if declared > corners && declared != cursor.numbers_left() {
        return None;
    }
    let message =
        format!("the count is {declared}, but {corners} vertices follow; all of them are used");
    let warning = Diagnostic::warning(message).at(start.table.place_of_number(start.at));
    reading.warning = Some(warning.hint(format!(
        "the first line should be {corners}, unless the file is cut off"
    )));
    Some(reading)
}
