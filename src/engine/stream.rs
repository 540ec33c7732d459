//! Batches from an iterator, in bounded memory.

use super::Engine;
use crate::batch::{Analysis, Request};
use crate::geometry::Bezier;
use crate::{Error, ErrorKind, Result};

/// A batch ends once it has this many control points: 65,536 bicubics, in 32 MiB.
const BATCH_POINTS: usize = 1 << 20;

impl Engine {
    /// [`analyze`](Self::analyze) for any number of items: each batch of about a million control points with
    /// its results, in input order. Items are taken only as batches are asked for.
    ///
    /// ```
    /// use hodograph::{Backend, Curve, Engine, Outputs};
    ///
    /// let lines = (1..=1000).map(|k| Curve::polynomial([[0.0; 3], [f64::from(k), 0.0, 0.0]]).unwrap());
    /// let mut fastest = 0.0f64;
    /// for batch in Engine::new(Backend::Cpu)?.stream(lines, Outputs::MAX_SPEED) {
    ///     let (_lines, analysis) = batch?;
    ///     fastest = analysis.iter().map(|bounds| bounds.max_speed()[0]).fold(fastest, f64::max);
    /// }
    /// assert!((1000.0..1000.001).contains(&fastest));
    /// # Ok::<(), hodograph::Error>(())
    /// ```
    pub fn stream<T: AsRef<Bezier>>(
        &self,
        items: impl IntoIterator<Item = T>,
        request: impl Into<Request>,
    ) -> impl Iterator<Item = Result<(Vec<T>, Analysis)>> {
        self.try_stream(items.into_iter().map(Ok), request)
    }

    /// [`stream`](Self::stream) for items that may fail to come, such as those of a `formats::NpyReader`. Each
    /// error comes in its place, after the batch of the items before it. [`ErrorKind::Stopped`] ends the stream.
    pub fn try_stream<T: AsRef<Bezier>>(
        &self,
        items: impl IntoIterator<Item = Result<T>>,
        request: impl Into<Request>,
    ) -> impl Iterator<Item = Result<(Vec<T>, Analysis)>> {
        let (mut items, request, mut taken) = (items.into_iter().fuse().peekable(), request.into(), 0);
        let mut has_stopped = false;
        std::iter::from_fn(move || {
            if has_stopped {
                return None;
            }
            let (mut batch, mut points, first) = (Vec::new(), 0, taken);
            while let Some(Ok(item)) =
                (points < BATCH_POINTS && !self.monitor.is_stopped()).then(|| items.next_if(Result::is_ok)).flatten()
            {
                points += item.as_ref().points().len();
                batch.push(item);
            }
            if let Err(stopped) = self.monitor.check() {
                has_stopped = true;
                return Some(Err(stopped));
            }
            taken += batch.len().max(1);
            if batch.is_empty() {
                return items.next()?.err().map(Err);
            }
            let renumbered = |error: Error| match error.item() {
                Some(item) => error.in_item(first + item),
                None => error,
            };
            let analysis = self.analyze(&batch, request).map_err(renumbered);
            has_stopped = analysis.as_ref().is_err_and(|error| error.kind() == ErrorKind::Stopped);
            Some(analysis.map(|analysis| (batch, analysis)))
        })
    }
}
