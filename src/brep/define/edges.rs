//! Cutting edges from the curves that they lie on, so that nothing that a file shares is read twice.

use std::collections::hash_map::Entry;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::Curve;
use crate::Result;
use crate::brep::{BoundaryEdge, Budget, Path, PathIndex};

/// A curve with more segments than this is kept, in case other edges lie on it.
const LONG: usize = 16;

/// Edges and curves, by any numbers that their reader tells them apart by.
#[derive(Default)]
pub struct EdgeCache {
    edges: FxHashMap<u64, BoundaryEdge>,
    long_curves: FxHashMap<u64, (Path, PathIndex)>,
}

impl EdgeCache {
    /// The edge that `read` gives, the first time that `number` is asked for.
    pub fn edge(
        &mut self,
        number: u64,
        budget: &dyn Budget,
        read: impl FnOnce(&mut Self) -> Result<BoundaryEdge>,
    ) -> Result<BoundaryEdge> {
        if let Some(edge) = self.edges.get(&number) {
            return budget.spend(edge.path.0.len()).map(|()| edge.clone());
        }
        read(self).inspect(|edge| drop(self.edges.insert(number, edge.clone())))
    }

    /// The edge that runs forward between `ends` on curve `number`, which `read` gives.
    pub fn cut(
        &mut self,
        number: u64,
        ends: [DVec3; 2],
        budget: &dyn Budget,
        read: impl FnOnce() -> Result<Curve>,
    ) -> Result<BoundaryEdge> {
        let (path, index) = match self.long_curves.entry(number) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => match read()? {
                Curve::Bounded(path) if path.0.len() > LONG => {
                    let index = PathIndex::new(&path);
                    place.insert((path, index))
                }
                curve => {
                    // A line is moved onto its vertices, so its distance from them is kept.
                    let gap = ends.map(|end| match curve {
                        Curve::Line { origin, step } => (end - origin).cross(step).length() / step.length(),
                        _ => 0.0,
                    });
                    let path = curve.between_points(ends[0], ends[1], budget)?;
                    return Ok(BoundaryEdge { gap: gap[0].max(gap[1]), ..BoundaryEdge::new(ends, path, true) });
                }
            },
        };
        Ok(BoundaryEdge::new(ends, index.between_points(path, ends, budget)?, true))
    }

    /// Shapes seldom share edges, and are freed of them one by one.
    pub fn forget_edges(&mut self) {
        self.edges = FxHashMap::default();
    }
}
