//! Batches from an iterator, in bounded memory.

use super::Engine;
use crate::Result;
use crate::batch::{Analysis, Request};
use crate::geometry::Bezier;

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
        let (mut items, request) = (items.into_iter().fuse(), request.into());
        std::iter::from_fn(move || {
            let (mut batch, mut points) = (Vec::new(), 0);
            while let Some(item) = (points < BATCH_POINTS).then(|| items.next()).flatten() {
                points += item.as_ref().points().len();
                batch.push(item);
            }
            (!batch.is_empty()).then(|| self.analyze(&batch, request).map(|analysis| (batch, analysis)))
        })
    }
}
