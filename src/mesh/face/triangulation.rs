//! A half-edge triangulation, with its flips and splits. A half-edge is a *side*, since "edge" is the B-rep's word.

use glam::DVec2;

use super::node::{Chord, Node};

/// What is across a side: another side's number, or this and a chord's number.
pub const CHORD: u32 = 1 << 31;
/// Segments touch if they miss by this share of their coordinates' differences, which is some hundred roundings.
const TOUCHING: f64 = 1e-13;

/// Side 3t + k runs from corner k of triangle t to the next corner.
#[derive(Default)]
pub struct Triangulation {
    pub nodes: Vec<Node>,
    pub chords: Vec<Chord>,
    /// The node at the start of each side.
    pub starts: Vec<u32>,
    pub across: Vec<u32>,
}

pub fn next(side: u32) -> u32 {
    if side % 3 == 2 { side - 2 } else { side + 1 }
}

pub fn previous(side: u32) -> u32 {
    if side.is_multiple_of(3) { side + 2 } else { side - 1 }
}

/// Twice the signed area, from the two shorter sides, so that a corner far away loses no digits.
pub fn orientation(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    let [x, y, z] = [c - b, a - c, b - a];
    let [of_x, of_y, of_z] = [x, y, z].map(|side| side.abs().max_element());
    if of_x <= of_y.min(of_z) {
        x.perp_dot(y)
    } else if of_y <= of_z {
        y.perp_dot(z)
    } else {
        z.perp_dot(x)
    }
}

/// Whether two segments cross or touch.
pub fn segments_meet([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> bool {
    let straddles = |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| {
        let [x, y] = [c, d].map(|point| orientation(a, b, point));
        let rounding =
            [c, d].map(|point| TOUCHING * (b - a).abs().perp().abs().dot((point - a).abs().min((point - b).abs())));
        !((x > rounding[0] && y > rounding[1]) || (x < -rounding[0] && y < -rounding[1]))
    };
    a.min(b).cmple(c.max(d)).all()
        && c.min(d).cmple(a.max(b)).all()
        && straddles([a, b], [c, d])
        && straddles([c, d], [a, b])
}

impl Triangulation {
    pub fn len(&self) -> usize {
        self.starts.len() / 3
    }

    pub fn start(&self, side: u32) -> &Node {
        &self.nodes[self.starts[side as usize] as usize]
    }

    pub fn triangle(&self, index: u32) -> [&Node; 3] {
        [0, 1, 2].map(|k| self.start(3 * index + k))
    }

    pub fn twin(&self, side: u32) -> Option<u32> {
        Some(self.across[side as usize]).filter(|across| across & CHORD == 0)
    }

    pub fn chord(&self, side: u32) -> Option<&Chord> {
        self.across[side as usize].checked_sub(CHORD).map(|chord| &self.chords[chord as usize])
    }

    /// Sets a triangle, which may be the next new one, and tells its neighbours.
    pub fn set(&mut self, index: u32, nodes: [u32; 3], across: [u32; 3]) {
        let first = 3 * index as usize;
        if first == self.starts.len() {
            self.starts.extend(nodes);
            self.across.extend(across);
        }
        for k in 0..3 {
            (self.starts[first + k], self.across[first + k]) = (nodes[k], across[k]);
            if let Some(back) = self.across.get_mut(across[k] as usize) {
                *back = (first + k) as u32;
            }
        }
    }

    /// The nodes and neighbours of a side's triangle, from that side on.
    fn around(&self, side: u32) -> ([u32; 3], [u32; 3]) {
        let sides = [side, next(side), previous(side)].map(|side| side as usize);
        (sides.map(|side| self.starts[side]), sides.map(|side| self.across[side]))
    }

    /// Takes the other diagonal of the two triangles at an inner side. It is the last side of each.
    pub fn flip(&mut self, side: u32) -> [u32; 2] {
        let ([a, b, c], [twin, bc, ca]) = self.around(side);
        let ([_, _, d], [_, ad, db]) = self.around(twin);
        let (left, right) = (side / 3, twin / 3);
        self.set(left, [c, a, d], [ca, ad, CHORD]);
        self.set(right, [d, b, c], [db, bc, 3 * left + 2]);
        [left, right]
    }

    /// Makes two of a side's triangle, with `halves` across the side's halves. In each triangle the half is side 0.
    /// The side that does not touch `node` is the last of the first, and the middle one of the second.
    pub fn bisect(&mut self, side: u32, node: u32, halves: [u32; 2]) -> [u32; 2] {
        let ([a, b, c], [_, bc, ca]) = self.around(side);
        let (old, new) = (side / 3, self.len() as u32);
        self.set(old, [a, node, c], [halves[0], CHORD, ca]);
        self.set(new, [node, b, c], [halves[1], bc, 3 * old + 1]);
        [old, new]
    }

    /// Puts a Steiner point on an inner side. Gives the four sides that face it.
    pub fn split(&mut self, side: u32, node: Node) -> [u32; 4] {
        let (twin, index) = (self.across[side as usize], self.nodes.len() as u32);
        self.nodes.push(node);
        let [a, b] = self.bisect(side, index, [CHORD; 2]);
        let [c, d] = self.bisect(twin, index, [3 * b, 3 * a]);
        [3 * a + 2, 3 * b + 1, 3 * c + 2, 3 * d + 1]
    }
}
