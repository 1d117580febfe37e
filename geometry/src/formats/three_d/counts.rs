//! The counts that a file declares, and what a plan makes of them.

use super::plan::{Attribute, Plan};
use super::table::Table;

/// How a plan explains the counts that the file declares.
#[derive(Default)]
pub(super) struct Counts {
    pub explained: usize,
    /// The offsets in the table of the header's other numbers.
    pub unexplained: Vec<usize>,
    pub has_index_count: bool,
    pub has_vertex_count: bool,
    /// Whether one is of vertices or faces, which is far commoner than one of rows or numbers.
    pub has_usual_count: bool,
}

impl Counts {
    pub fn of(plan: &Plan, table: &Table, stated: &[usize]) -> Self {
        let vertices = plan.vertex_count;
        let index_sizes = plan
            .indices
            .as_ref()
            .map_or([0; 3], |indices| indices.sizes(table));
        let mut sizes = vec![vertices];
        if plan.indices.is_none() {
            sizes.push(vertices / 3);
        }
        // A lone count of numbers would also fit a file that is cut off at a third, so it proves nothing.
        let has_uvs = plan.attributes().any(|found| found == Attribute::Uv);
        if plan.indices.is_some() || plan.blocks.len() > 1 || has_uvs {
            sizes.extend(plan.blocks.iter().map(|block| block.span.len()));
            sizes.push(3 * vertices);
        }
        if plan.indices.is_none()
            && plan.blocks.len() == 1
            && !table.is_free_form(&plan.blocks[0].span)
        {
            sizes.push(table.count_rows_from(plan.header.end));
        }

        let mut counts = Self::default();
        let mut note = |count: usize| {
            let is_of_indices = count > 0 && index_sizes.contains(&count);
            let is_explained = is_of_indices || sizes.contains(&count);
            counts.has_index_count |= is_of_indices;
            counts.has_usual_count |=
                is_of_indices || count == vertices || count.checked_mul(3) == Some(vertices);
            counts.has_vertex_count |= sizes.contains(&count);
            counts.explained += usize::from(is_explained);
            is_explained
        };
        for &count in plan.counts.iter().chain(stated) {
            note(count);
        }
        let unexplained = plan
            .header
            .clone()
            .filter(|&offset| !table.integer(offset).is_some_and(&mut note))
            .collect();
        Self {
            unexplained,
            ..counts
        }
    }
}
