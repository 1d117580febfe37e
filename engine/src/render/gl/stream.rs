//! A vertex buffer that is filled once in each frame, and grows when it must.

use std::ops::Range;
use std::rc::Rc;

use glium::backend::Context;
use glium::vertex::{Vertex, VertexBuffer, VertexBufferSlice};

use super::{Outcome, failed};

const LEAST_CAPACITY: usize = 64;

pub struct StreamBuffer<T: Copy> {
    buffer: Option<VertexBuffer<T>>,
    /// How much of it this frame has filled.
    length: usize,
}

impl<T: Copy> Default for StreamBuffer<T> {
    fn default() -> Self {
        Self {
            buffer: None,
            length: 0,
        }
    }
}

impl<T: Vertex> StreamBuffer<T> {
    pub fn fill(&mut self, context: &Rc<Context>, vertices: &[T]) -> Outcome {
        if let Some(buffer) = self.renew(context, vertices.len())? {
            buffer
                .slice(0..vertices.len())
                .ok_or_else(too_small)?
                .write(vertices);
        }
        Ok(())
    }

    /// Fills it with the `pieces` end to end, without first copying them together.
    pub fn fill_from<'a>(
        &mut self,
        context: &Rc<Context>,
        pieces: impl Iterator<Item = &'a [T]> + Clone,
    ) -> Outcome
    where
        T: 'a,
    {
        let length = pieces.clone().map(<[T]>::len).sum();
        if let Some(buffer) = self.renew(context, length)? {
            let mut mapping = buffer.map_write();
            for (index, &vertex) in pieces.flatten().enumerate() {
                mapping.set(index, vertex);
            }
        }
        Ok(())
    }

    /// The buffer, with room for `length` vertices and free to be written; `None` if that is 0.
    fn renew(
        &mut self,
        context: &Rc<Context>,
        length: usize,
    ) -> Outcome<Option<&mut VertexBuffer<T>>> {
        self.length = length;
        if length == 0 {
            return Ok(None);
        }

        let buffer = match self.buffer.take() {
            Some(buffer) if buffer.len() >= length => {
                // The last frame may still be reading it. Without this, some drivers wait for that.
                buffer.invalidate();
                buffer
            }
            _ => VertexBuffer::empty_dynamic(context, (length + length / 2).max(LEAST_CAPACITY))
                .map_err(failed)?,
        };
        Ok(Some(self.buffer.insert(buffer)))
    }

    /// What this frame has filled; `None` if that is nothing.
    pub fn contents(&self) -> Option<VertexBufferSlice<'_, T>> {
        if self.length == 0 {
            return None;
        }
        self.buffer.as_ref()?.slice(0..self.length)
    }

    pub fn part(&self, range: Range<usize>) -> Outcome<VertexBufferSlice<'_, T>> {
        self.buffer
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
