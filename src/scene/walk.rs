//! The one traversal of a scene, to which each query brings its own bound and its own test of a leaf.

use glam::{DVec3, Vec3, Vec4};

use super::frame::Frame;
use super::leaf::Leaf;
use super::lump::Lump;
use super::prepared::Prepared;
use super::tree::Node;

/// A direction's components are taken to be at least this, so that they have inverses. No box's pad is as small.
const LEAST_COMPONENT: f32 = 1e-12;

/// Where a query is, in the coordinates of the tree that is being searched.
pub(super) trait Subject {
    /// The same within a frame.
    fn within(&self, frame: &Frame) -> Self;

    /// For each child, a key that nothing in its box is below.
    fn keys(&self, node: &Node) -> Vec4;
}

/// What a query is after, and what it has found.
pub(super) trait Probe<'a> {
    type Subject: Subject;

    /// The greatest key that still matters, in the tree of instances or in that of a lump.
    fn limit(&self, is_in_lump: bool) -> f32;

    /// Whether an instance is to be searched.
    fn enters(&mut self, instance: usize, lump: &'a Lump) -> bool;

    fn test(&mut self, subject: &Self::Subject, site: Site<'a>);
}

/// A leaf at one placement.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub instance: usize,
    pub lump: &'a Lump,
    pub leaf: &'a Leaf,
}

impl Prepared {
    /// Through every instance, or `only` one.
    #[inline(always)]
    pub(super) fn walk<'a, P: Probe<'a>>(&'a self, only: Option<usize>, subject: &P::Subject, probe: &mut P) {
        let visit = |probe: &mut P, instance: usize| {
            let lump = self.lump_of(instance);
            if probe.enters(instance, lump) {
                let own = subject.within(&self.instances[instance].frame);
                let test =
                    |probe: &mut P, leaf: usize| probe.test(&own, Site { instance, lump, leaf: &lump.leaves[leaf] });
                lump.tree.search(probe, |node| own.keys(node), |probe| probe.limit(true), test);
            }
        };
        match only {
            Some(instance) => visit(probe, instance),
            None => self.tree.search(probe, |node| subject.keys(node), |probe| probe.limit(false), visit),
        }
    }
}

/// Its keys are squared distances.
pub(super) struct Point {
    pub at: DVec3,
    rounded: Vec3,
}

impl Point {
    pub fn new(at: DVec3) -> Self {
        Self { at, rounded: at.as_vec3() }
    }
}

impl Subject for Point {
    #[inline(always)]
    fn within(&self, frame: &Frame) -> Self {
        Self::new(frame.point_in(self.at))
    }

    #[inline(always)]
    fn keys(&self, node: &Node) -> Vec4 {
        let apart = |k: usize| (node.low[k] - self.rounded[k]).max(self.rounded[k] - node.high[k]).max(Vec4::ZERO);
        let [x, y, z] = [apart(0), apart(1), apart(2)];
        x * x + y * y + z * z
    }
}

/// Its keys are the distances at which it enters.
pub(super) struct Ray {
    pub origin: DVec3,
    /// A unit vector.
    pub direction: DVec3,
    rounded: Vec3,
    inverse: Vec3,
}

impl Ray {
    #[inline(always)]
    pub fn new(origin: DVec3, direction: DVec3) -> Self {
        let own = direction.as_vec3();
        Self {
            origin,
            direction,
            rounded: origin.as_vec3(),
            inverse: own.abs().max(Vec3::splat(LEAST_COMPONENT)).copysign(own).recip(),
        }
    }
}

impl Subject for Ray {
    #[inline(always)]
    fn within(&self, frame: &Frame) -> Self {
        Self::new(frame.point_in(self.origin), frame.vector_in(self.direction))
    }

    #[inline(always)]
    fn keys(&self, node: &Node) -> Vec4 {
        let (mut entry, mut exit) = (Vec4::ZERO, Vec4::INFINITY);
        for k in 0..3 {
            let depth = |side: Vec4| (side - self.rounded[k]) * self.inverse[k];
            let (a, b) = (depth(node.low[k]), depth(node.high[k]));
            (entry, exit) = (entry.max(a.min(b)), exit.min(a.max(b)));
        }
        Vec4::select(entry.cmple(exit), entry, Vec4::INFINITY)
    }
}
