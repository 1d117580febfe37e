//! A vertex buffer that is refilled each frame, and grows when it must.

use std::rc::Rc;
use std::time::Instant;

use glium::backend::Context;
use glium::vertex::{Vertex, VertexBuffer, VertexBufferSlice};

use super::{DrawStats, Outcome, failed};

/// Data always starts at the front: glium keeps a vertex array for each offset it ever sees.
pub struct StreamBuffer<T: Copy>(Option<VertexBuffer<T>>);

impl<T: Copy> Default for StreamBuffer<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Vertex> StreamBuffer<T> {
    /// Uploads the `pieces` end to end, for one draw call.
    pub fn fill<'a>(
        &mut self,
        context: &Rc<Context>,
        pieces: impl IntoIterator<Item = &'a [T], IntoIter: Clone>,
        stats: &mut DrawStats,
    ) -> Outcome<VertexBufferSlice<'_, T>>
    where
        T: 'a,
    {
        let began = Instant::now();
        let pieces = pieces.into_iter();
        let count: usize = pieces.clone().map(<[T]>::len).sum();
        let buffer = match self.0.take().filter(|buffer| buffer.len() >= count) {
            Some(buffer) => self.0.insert(buffer),
            None => self.0.insert(
                VertexBuffer::empty_dynamic(context, count + count / 2 + 8).map_err(failed)?,
            ),
        };
        let slice = |range| {
            buffer
                .slice(range)
                .ok_or_else(|| failed("a buffer is too small"))
        };
        let mut end = 0;
        for piece in pieces.filter(|piece| !piece.is_empty()) {
            slice(end..end + piece.len())?.write(piece);
            end += piece.len();
        }
        stats.upload += began.elapsed();
        stats.draw_calls += 1;
        slice(0..count)
    }
}
