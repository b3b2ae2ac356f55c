//! Working memory that the caller owns, so that terms stay immutable and shareable.

use std::any::Any;

/// Buffers that collision terms keep between calls. Use one for each thread.
///
/// A term allocates on its first call with a given scratch, and reuses that memory afterwards.
#[derive(Debug, Default)]
pub struct Scratch {
    buffers: Vec<Box<dyn Any + Send>>,
}

impl Scratch {
    /// An empty scratch.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lends the buffer of type `T`, made on first use, and the rest of the scratch for inner terms.
    ///
    /// Another term may have used the buffer last, so check its size before relying on it.
    pub fn with<T: Any + Send + Default, R>(
        &mut self,
        work: impl FnOnce(&mut T, &mut Self) -> R,
    ) -> R {
        let kept = self.buffers.iter().rposition(|buffer| buffer.is::<T>());
        let mut buffer: Box<T> =
            kept.and_then(|at| self.buffers.remove(at).downcast().ok()).unwrap_or_default();
        let result = work(&mut buffer, self);
        self.buffers.push(buffer);
        result
    }
}
