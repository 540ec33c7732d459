//! One cell of a face or an edge, before it has its place in the buffer.

use glam::{DVec2, DVec3, DVec4};

use super::bends::bends;
use crate::geometry::control::premultiplied;
use crate::geometry::{Bezier, Cone};

/// The flags of a cell, over its degrees. The four lowest say which of its borders are drawn.
pub(super) const IS_EDGE: u32 = 1 << 4;
pub(super) const IS_NET: u32 = 1 << 5;
pub(super) const BESIDE_PLANES: u32 = 1 << 6;
pub(super) const IS_SEAM: u32 = 1 << 7;
pub(super) const IS_CLUSTER: u32 = 1 << 24;

/// Covers the rounding of a cone, and of the test that uses it, as a sine.
const CONE_ROUNDING: f64 = 1e-5;

pub(super) struct Record {
    /// In its lump's coordinates.
    pub centre: DVec3,
    pub flags: u32,
    /// Bounds on the lengths of x_ss, x_st and x_tt. A cluster has its radius, and its height along its cone.
    pub bends: DVec3,
    /// How far from it a neighbour may end.
    pub radius: f64,
    /// A net's premultiplied controls about the centre, the four vectors of a sweep, or a cluster's quads and corners.
    pub shape: Vec<[u32; 4]>,
    /// What the shaders know of a face's cell, or of the two faces beside an edge's.
    pub sides: [[u32; 4]; 2],
    pub colors: [u32; 2],
    /// Empty unless a face's boundary runs through it.
    pub trims: super::trims::Trims,
}

/// An arc that is turned about an axis. Either may be straight, so it is any plane, cylinder, cone, sphere or torus, or a
/// circle or a line.
#[derive(Clone, Copy, Default)]
pub(super) struct Sweep {
    /// Half the angle that each parameter turns through.
    pub angles: DVec2,
    /// The first and the second derivative along each in the middle, for parameters from −1 to 1.
    pub around: [DVec3; 2],
    pub along: [DVec3; 2],
    /// The same for the distance from the axis along the second, as shares of that in the middle.
    pub widening: DVec2,
}

impl Record {
    pub fn new(centre: DVec3, flags: u32, bends: DVec3, shape: Vec<[u32; 4]>) -> Self {
        let (sides, colors, trims) = Default::default();
        Self { centre, flags, bends, radius: 0.0, shape, sides, colors, trims }
    }

    pub fn of_net(net: &Bezier) -> Self {
        let (centre, heaviest) = (net.bounding_box().center(), net.weights().fold(0.0, f64::max));
        let local = |own: &DVec4| premultiplied((own.truncate() - centre).extend(own.w / heaviest));
        let [m, n] = net.degrees().map(|degree| degree as u32);
        Self::new(centre, IS_NET | m << 8 | n << 16, bends(net), net.controls().iter().map(local).map(bits).collect())
    }

    /// `bends` are for its parameters from −1 to 1. The first is for the middle, and grows with the distance from the axis.
    pub fn of_sweep(centre: DVec3, Sweep { angles, around, along, widening }: Sweep, bends: DVec3) -> Self {
        let shape = [
            around[0].extend(angles.x),
            around[1].extend(widening.x),
            along[0].extend(angles.y),
            along[1].extend(widening.y),
        ];
        Self::new(centre, 0, 4.0 * bends, shape.map(bits).into())
    }

    pub fn set_cone(&mut self, cone: Cone) {
        let sine = if cone.is_any() { 2.0 } else { cone.half_angle().sin() + CONE_ROUNDING };
        self.sides[0] = bits(cone.axis().extend(sine));
    }

    /// About how many quads keep it within a length.
    pub fn quads(&self, error: f64) -> f64 {
        if self.flags & IS_CLUSTER != 0 {
            return f64::from(self.flags >> 8 & 255);
        }
        let [a, b, c] = (self.bends / (8.0 * error)).to_array();
        let [m, n] = [a, c].map(|own| (2.0 * own).sqrt().ceil().max(1.0));
        m * n + 2.0 * (m + n) + if self.flags & IS_NET == 0 { 0.0 } else { 2.0 * b }
    }
}

pub(super) fn bits(vector: DVec4) -> [u32; 4] {
    vector.as_vec4().to_array().map(f32::to_bits)
}

/// A direction as its point of an unfolded octahedron, in two signed halves of a word.
pub(super) fn folded(vector: DVec3) -> u32 {
    let own = vector / vector.abs().element_sum();
    let flat =
        if own.z >= 0.0 { own.truncate() } else { (1.0 - DVec2::new(own.y, own.x).abs()).copysign(own.truncate()) };
    let [x, y] = flat.to_array().map(|own| u32::from((own * f64::from(i16::MAX)).round() as i16 as u16));
    x | y << 16
}
