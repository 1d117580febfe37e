//! One way to give every number in a file a role: a header, then blocks, each perhaps with a count.

use std::ops::Range;

use super::Layout;
use super::faces::Indices;
use super::soup::{Column, Soup};
use super::table::Table;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Attribute {
    Position,
    Normal,
    /// One for all three corners.
    FaceNormal,
    Uv,
    /// Texture coordinates with a third number, which is not used.
    Uvw,
}

/// What a block repeats for each vertex, or for each triangle.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub attributes: &'static [Attribute],
    /// Whether each attribute is given for all three corners before the next attribute is.
    pub is_triangle: bool,
    /// Numbers of unknown meaning at the end, such as a colour.
    pub padding: usize,
}

#[derive(Clone)]
pub(super) struct Block {
    pub span: Range<usize>,
    pub record: Record,
}

#[derive(Clone, Default)]
pub(super) struct Plan {
    /// The numbers before the first block: counts, and whatever else the writer noted.
    pub header: Range<usize>,
    /// 0 until a block has settled it.
    pub vertex_count: usize,
    pub blocks: Vec<Block>,
    pub indices: Option<Indices>,
    /// The counts between the blocks. Each fits the block after it, or is 0 for one that is absent.
    pub counts: Vec<usize>,
}

impl Attribute {
    fn width(self) -> usize {
        if self == Self::Uv { 2 } else { 3 }
    }

    /// Which of a vertex's position, normal and texture coordinates it gives.
    pub fn role(self) -> Self {
        match self {
            Self::FaceNormal => Self::Normal,
            Self::Uvw => Self::Uv,
            other => other,
        }
    }
}

impl Record {
    pub fn vertices(&self) -> usize {
        if self.is_triangle { 3 } else { 1 }
    }

    fn length_of(&self, attribute: Attribute) -> usize {
        let entries = if attribute == Attribute::FaceNormal {
            1
        } else {
            self.vertices()
        };
        entries * attribute.width()
    }

    pub fn length(&self) -> usize {
        let lengths = self.attributes.iter().map(|&each| self.length_of(each));
        lengths.sum::<usize>() + self.padding
    }

    /// Each attribute, with where it starts.
    fn offsets(&self) -> impl Iterator<Item = (Attribute, usize)> {
        self.attributes.iter().scan(0, |end, &attribute| {
            let start = *end;
            *end += self.length_of(attribute);
            Some((attribute, start))
        })
    }

    /// Whether a line may end after `offset` numbers, which is never inside a vector.
    pub fn can_break_at(&self, offset: usize) -> bool {
        let started = self.offsets().take_while(|&(_, start)| start <= offset);
        let is_between_vectors = |(attribute, start): (Attribute, usize)| {
            (offset - start).is_multiple_of(attribute.width())
        };
        offset == self.length() || started.last().is_some_and(is_between_vectors)
    }
}

impl Plan {
    pub fn attributes(&self) -> impl Iterator<Item = Attribute> {
        self.blocks
            .iter()
            .flat_map(|block| block.record.attributes)
            .copied()
    }

    pub fn corner_count(&self) -> usize {
        self.indices
            .as_ref()
            .map_or(self.vertex_count, |indices| indices.span.len())
    }

    fn column<'a>(&self, table: &'a Table, role: Attribute) -> Option<Column<'a>> {
        self.blocks.iter().find_map(|Block { span, record }| {
            let (attribute, offset) = record
                .offsets()
                .find(|(attribute, _)| attribute.role() == role)?;
            let corner_stride = match attribute {
                Attribute::FaceNormal => 0,
                _ if record.is_triangle => attribute.width(),
                _ => record.length(),
            };
            let triangle_stride = 3 * record.length() / record.vertices();
            Some(Column {
                numbers: &table.numbers[span.start + offset..span.end],
                width: attribute.width(),
                corner_stride,
                triangle_stride,
            })
        })
    }

    pub fn soup<'a>(&self, table: &'a Table) -> Option<Soup<'a>> {
        Some(Soup {
            count: self.vertex_count,
            positions: self.column(table, Attribute::Position)?,
            normals: self.column(table, Attribute::Normal),
            uvs: self.column(table, Attribute::Uv),
        })
    }

    /// The named layout that this plan belongs to.
    pub fn layout(&self, table: &Table) -> Layout {
        use Attribute::{Normal, Position, Uv, Uvw};

        let Block { span, record } = &self.blocks[0];
        let width = table.row_at(span.start).len();
        let has_several_counts = !self.counts.is_empty()
            || (self.header.len() > 1 && table.row_at(self.header.start).len() == 1);
        let is_labelled = table
            .runs_from(span.start)
            .first()
            .is_some_and(|run| !run.word.is_empty());
        match record.attributes {
            _ if self.indices.is_some() => Layout::Indexed,
            _ if table.is_free_form(span) && span.len() > 9 => Layout::OneLine,
            [Position] if has_several_counts => Layout::BlocksCounted,
            [Position] if self.blocks.len() > 1 => Layout::Blocks,
            _ if self.blocks.len() > 1 => Layout::PairsThenUv,
            _ if record.is_triangle => Layout::TriPerLine,
            [Position] if width == 9 => Layout::TriPerLine,
            [Position] if self.header.is_empty() => Layout::Xyz,
            [Position] => Layout::CountXyz,
            [Position, Uv] => Layout::Rows5,
            [_, _] if width == 3 => Layout::Pairs,
            [_, _] => Layout::Rows6,
            attributes if width <= 3 && attributes.contains(&Uvw) => Layout::Lines333,
            _ if width <= 3 => Layout::Lines332,
            _ if is_labelled => Layout::Rows8P,
            [Position, _, Normal] => Layout::Rows8UvFirst,
            _ => Layout::Rows8,
        }
    }
}
