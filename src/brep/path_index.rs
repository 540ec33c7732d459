//! Finding points on a path, in a time that does not grow with its length.

use std::sync::OnceLock;

use glam::DVec3;

use super::{Budget, Path, Segment};
use crate::Result;
use crate::geometry::{Aabb, BoxTree};

/// A vertex within this fraction of a path's size from its end is at the end.
const AT_END: f64 = 1e-6;

/// What is worked out once about a path. Its methods must be given that path.
#[derive(Clone, Debug)]
pub struct PathIndex {
    size: f64,
    pub is_closed: bool,
    /// Over its segments.
    tree: OnceLock<BoxTree>,
}

impl Path {
    /// The part that runs forward from the point `start` to the point `end`.
    pub fn between_points(self, start: DVec3, end: DVec3, budget: &dyn Budget) -> Result<Self> {
        let index = PathIndex::new(&self);
        Ok(match index.positions(&self, [start, end], budget)? {
            [0.0, to] if to == self.end() => self,
            [from, to] => self.between(from, to, index.is_closed),
        })
    }
}

impl PathIndex {
    pub fn new(path: &Path) -> Self {
        let size = path.size();
        Self { size, is_closed: path.is_closed_for(size), tree: OnceLock::new() }
    }

    /// For a path that will be searched many times.
    pub fn with_tree(path: &Path) -> Self {
        Self::new(path)
    }

    /// The part of the path that runs forward from one point to another.
    pub fn between_points(&self, path: &Path, ends: [DVec3; 2], budget: &dyn Budget) -> Result<Path> {
        let [from, to] = self.positions(path, ends, budget)?;
        let part = path.between(from, to, self.is_closed);
        budget.spend(part.0.len())?;
        Ok(part)
    }

    /// The positions of an edge's two vertices.
    fn positions(&self, path: &Path, [start, end]: [DVec3; 2], budget: &dyn Budget) -> Result<[f64; 2]> {
        let near = AT_END * self.size;
        let Some([first, last]) = path.ends().filter(|_| !(start.distance(end) <= near && self.is_closed)) else {
            return Ok([0.0, path.end()]);
        };
        let mut tried = 0;
        let mut position_of = |point| {
            let nearest = |segment: &Segment| {
                tried += 1;
                segment.nearest(point)
            };
            self.search(path, point, nearest).0
        };
        let from = if start.distance(first) <= near { 0.0 } else { position_of(start) };
        let to = if end.distance(last) <= near { path.end() } else { position_of(end) };
        budget.spend(64 * tried)?;
        Ok([from, to])
    }

    /// The position of the point nearest to a `target` that is close to the path, and its distance.
    pub fn project(&self, path: &Path, target: DVec3) -> (f64, f64) {
        self.search(path, target, |segment| segment.project(target))
    }

    /// The least that `nearest` finds on any segment.
    fn search(&self, path: &Path, target: DVec3, mut nearest: impl FnMut(&Segment) -> (f64, f64)) -> (f64, f64) {
        let tree = self.tree.get_or_init(|| BoxTree::new(path.0.iter().map(|own| Aabb::of_points(own.points()))));
        let (mut position, mut best) = (0.0, (f64::INFINITY, 0));
        let bound = |bounds: &Aabb| bounds.distance_to(target);
        tree.search(best, bound, |(_, index)| {
            let (t, distance) = nearest(&path.0[index]);
            if (distance, index) < best {
                (position, best) = (index as f64 + t, (distance, index));
            }
            best
        });
        (position, best.0)
    }
}
