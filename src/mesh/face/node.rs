//! The nodes of a face's triangulation, and the rings of chords that bound it.

use glam::{DVec2, DVec3};

use super::metric::Metric;
use crate::mesh::polyline::SplitRequest;

/// A chord is split for a crease or a T-junction only within this share of its middle. Nearer an end, that end serves.
const INTERIOR: f64 = 0.499;

#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    /// Its place in the chart. A pole is one node, so far away that every side to it runs along a meridian.
    pub at: DVec2,
    /// On the surface.
    pub point: DVec3,
    /// Where its vertex in the mesh is. On an edge that may be a gap away from `point`.
    pub position: DVec3,
    /// The unit vector along x_u × x_v.
    pub normal: DVec3,
    pub metric: Metric,
    /// Its place among the surface's poles.
    pub pole: Option<u8>,
    pub is_on_crease: bool,
    /// Whether the surface bends so sharply here that its triangles are left thin, though there is a limit on the sides.
    pub is_sharp: bool,
}

/// A constraint of the triangulation, with the face on its left.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chord {
    /// The edge, and the positions on it. A cut through the face has none.
    pub along: Option<(usize, [f64; 2])>,
    /// The bound on its distance from the edge.
    pub error: f64,
    /// On a spline, the offset in parameters that takes its middle to the edge, so that its pcurve is a parabola.
    pub midside: DVec2,
    /// The width of the strip of surface between the edge and the image of the chord's pcurve.
    pub strip: f64,
}

impl Chord {
    /// The request for a sample a `share` of the way along it.
    pub fn request(&self, share: f64) -> Option<SplitRequest> {
        self.along.map(|(edge, [from, to])| SplitRequest { edge, t: from + share * (to - from), point: None })
    }
}

/// Whether a `share` of a chord is clear of its ends.
pub fn is_interior(share: f64) -> bool {
    (share - 0.5).abs() < INTERIOR
}

/// A node of a ring, with the chord that leaves it.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub node: Node,
    pub chord: Chord,
}

/// A loop in the chart. If it goes round a periodic surface, its last chord ends `shift` away from its first node.
#[derive(Debug, Default)]
pub struct Ring {
    pub links: Vec<Link>,
    pub shift: DVec2,
}

impl Link {
    /// Its copy some periods away.
    pub fn shifted(mut self, by: DVec2) -> Self {
        if self.node.pole.is_none() {
            self.node.at += by;
        }
        self
    }
}

impl Ring {
    /// The link with this number, which may be in the second time round.
    pub fn link(&self, index: usize) -> Link {
        let link = self.links[index % self.links.len()];
        if index < self.links.len() { link } else { link.shifted(self.shift) }
    }

    pub fn chords(&self) -> impl Iterator<Item = [Node; 2]> {
        (0..self.links.len()).map(|index| [self.links[index].node, self.link(index + 1).node])
    }
}

/// The key under which equal points are one. Adding 0 makes −0 into 0.
pub fn bits(point: DVec3) -> [u64; 3] {
    (point + 0.0).to_array().map(f64::to_bits)
}
