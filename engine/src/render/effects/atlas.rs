//! A texture of one channel that holds many small images.

use std::sync::atomic::{AtomicU64, Ordering};

/// The width of every atlas, and the greatest height.
const SIDE: usize = 2048;

static VERSIONS: AtomicU64 = AtomicU64::new(1);

/// One image's rectangle of texels.
#[derive(Clone, Copy, Default)]
pub struct Cell {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub rows: usize,
}

/// Images packed into rows (shelf packing). It grows downwards as they are added.
#[derive(Clone, Default)]
pub struct Atlas<T> {
    /// Row by row, from the top.
    pub texels: Vec<T>,
    /// Differs between any two atlases that differ.
    pub version: u64,
    latest: Cell,
}

impl<T: Copy + Default> Atlas<T> {
    pub fn size(&self) -> [u32; 2] {
        [SIDE, self.rows()].map(|side| side as u32)
    }

    pub fn is_half_full(&self) -> bool {
        self.rows() > SIDE / 2
    }

    /// A blank cell, no wider than the atlas; `None` if there is no room.
    pub fn allocate(&mut self, width: usize, rows: usize) -> Option<Cell> {
        let mut cell = Cell {
            left: self.latest.left + self.latest.width,
            top: self.latest.top,
            width: width.min(SIDE),
            rows,
        };
        if cell.left + cell.width > SIDE {
            cell.left = 0;
            cell.top = self.rows();
        }
        if cell.top + cell.rows > SIDE {
            return None;
        }

        let bottom = self.rows().max(cell.top + cell.rows);
        self.texels.resize(bottom * SIDE, T::default());
        self.latest = cell;
        self.version = VERSIONS.fetch_add(1, Ordering::Relaxed);
        Some(cell)
    }

    /// Row `y` of a cell that has just been allocated.
    pub fn row_mut(&mut self, cell: Cell, y: usize) -> &mut [T] {
        let start = (cell.top + y) * SIDE + cell.left;
        &mut self.texels[start..start + cell.width]
    }

    fn rows(&self) -> usize {
        self.texels.len() / SIDE
    }
}
