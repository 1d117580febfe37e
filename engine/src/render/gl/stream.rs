//! Vertices that are sent anew in each frame.
//!
//! Where it can, glium gives a buffer immutable storage, which a driver need not orphan. So frames
//! take turns in a ring of buffers, and none writes to one that the GPU is still reading.

use std::ops::Range;
use std::rc::Rc;

use glium::backend::Context;
use glium::buffer::BufferMutSlice;
use glium::vertex::{Vertex, VertexBuffer, VertexBufferSlice};

use super::{Outcome, failed};

const LEAST_CAPACITY: usize = 64;
/// The frame being written, and two in flight.
pub const RING_LENGTH: usize = 3;
/// A ring that would hold more is shortened. The GPU draws one frame of that size while the next is
/// culled, so there is little to wait for.
const MAX_RING_BYTES: usize = 40 << 20;

pub struct StreamBuffer<T: Copy> {
    /// This frame's buffer comes first.
    ring: [Option<VertexBuffer<T>>; RING_LENGTH],
    /// How many vertices this frame has filled.
    length: usize,
}

impl<T: Copy> Default for StreamBuffer<T> {
    fn default() -> Self {
        Self {
            ring: Default::default(),
            length: 0,
        }
    }
}

impl<T: Vertex> StreamBuffer<T> {
    pub fn fill(&mut self, context: &Rc<Context>, vertices: &[T]) -> Outcome {
        if let Some(buffer) = self.renew(context, vertices.len())? {
            buffer.write(vertices);
        }
        Ok(())
    }

    /// Fills it with a vertex for each element of the `pieces`, without first copying them together.
    pub fn fill_with<'a, S: 'a>(
        &mut self,
        context: &Rc<Context>,
        pieces: impl Iterator<Item = &'a [S]> + Clone,
        mut vertex: impl FnMut(&S) -> T,
    ) -> Outcome {
        let length = pieces.clone().map(<[S]>::len).sum();
        if let Some(buffer) = self.renew(context, length)? {
            let mut mapping = buffer.map_write();
            let mut first = 0;
            for piece in pieces {
                for (index, element) in (first..).zip(piece) {
                    mapping.set(index, vertex(element));
                }
                first += piece.len();
            }
        }
        Ok(())
    }

    /// The first `length` vertices of the next buffer, free to be written; `None` if that is 0.
    fn renew(
        &mut self,
        context: &Rc<Context>,
        length: usize,
    ) -> Outcome<Option<BufferMutSlice<'_, [T]>>> {
        self.length = length;
        if length == 0 {
            return Ok(None);
        }

        let turns = (MAX_RING_BYTES / (length * size_of::<T>())).clamp(1, RING_LENGTH);
        self.ring[..turns].rotate_left(1);
        self.ring[turns..].fill_with(|| None);
        let buffer = match self.ring[0].take() {
            Some(buffer) if buffer.len() >= length => {
                // Lets a driver that is further behind orphan the storage rather than wait.
                buffer.invalidate();
                buffer
            }
            _ => VertexBuffer::empty_dynamic(context, (length + length / 2).max(LEAST_CAPACITY))
                .map_err(failed)?,
        };
        Ok(self.ring[0].insert(buffer).slice_mut(0..length))
    }

    /// What this frame has filled; `None` if that is nothing.
    pub fn contents(&self) -> Option<VertexBufferSlice<'_, T>> {
        if self.length == 0 {
            return None;
        }
        self.ring[0].as_ref()?.slice(0..self.length)
    }

    pub fn part(&self, range: Range<usize>) -> Outcome<VertexBufferSlice<'_, T>> {
        self.ring[0]
            .as_ref()
            .and_then(|buffer| buffer.slice(range))
            .ok_or_else(too_small)
    }
}

fn too_small() -> orrery_geometry::input::Diagnostic {
    failed("a buffer is too small")
}

pub fn no_instancing<E>(_: E) -> orrery_geometry::input::Diagnostic {
    failed("instancing is not supported")
}
