//! Which points of one tile may see another along about one direction.

use glam::{DVec2, DVec3};

use crate::geometry::Aabb;
use crate::scene::frame::Frame;
use crate::scene::tiles::{Tile, clip};

/// Of a polygon with more sides than this only some are used. Its halves have fewer.
const MOST_SIDES: usize = 16;

/// The rays from a tile.
#[derive(Clone, Copy)]
pub(super) struct Beam<'a> {
    pub from: &'a Tile,
    /// Each starts so far from its point of the tile.
    pub shift: DVec3,
    /// Each is within `spread` radians of this unit vector, and no longer than `length`.
    pub along: DVec3,
    pub spread: f64,
    pub length: f64,
}

impl Beam<'_> {
    /// How much further back than its start a ray may get, along a unit vector.
    fn backward(&self, way: DVec3) -> f64 {
        (self.spread - way.dot(self.along)).clamp(0.0, 1.0) * self.length
    }

    /// A test that is false only for boxes that no ray comes to.
    pub fn may_reach(&self) -> impl Fn(&Aabb) -> bool + use<> {
        let across = Frame::along(DVec3::ZERO, self.along, self.from.steps[0] + self.from.normal()).axes;
        let ways = [across.x_axis, across.y_axis, -across.y_axis, across.z_axis, -across.z_axis];
        let lowest = ways.map(|way| self.shift.dot(way) - self.from.support(-way) - self.backward(way));
        move |bounds| (0..5).all(|k| bounds.center().dot(ways[k]) + 0.5 * bounds.size().dot(ways[k].abs()) >= lowest[k])
    }

    /// A convex polygon of σ that holds the start of each ray which meets `other` more than `margin` within its outline.
    /// It is empty if there is none.
    pub fn shadow(&self, other: &Tile, margin: f64) -> Vec<DVec2> {
        let (from, corners) = (self.from, &other.polygon.corners);
        let mut polygon = from.polygon.places();
        let facing = other.normal().dot(self.along).signum();
        let sides = (0..corners.len()).step_by(corners.len().div_ceil(MOST_SIDES)).filter_map(|k| {
            let side = other.on_plate(corners[(k + 1) % corners.len()].at) - other.on_plate(corners[k].at);
            (facing * side.cross(self.along)).try_normalize()
        });
        for way in [self.along, facing * other.normal()].into_iter().chain(sides) {
            let slope = from.slope(way);
            let slack = from.slack(way).element_sum() + slope.abs().dot(from.polygon.blur) + self.backward(way);
            clip(&mut polygon, slope, other.support(way) - margin + slack - (from.centre + self.shift).dot(way));
            if polygon.is_empty() {
                break;
            }
        }
        polygon
    }

    /// Which tile of a pair to halve, and across which parameter: that which most blurs the shadow, or if none does
    /// by over `margin`, the longest.
    pub fn worse(&self, other: &Tile, margin: f64) -> (usize, usize) {
        let (x, y) = self.along.any_orthonormal_pair();
        let blur = |tile: &Tile| tile.slack(x) + tile.slack(y) + tile.slack(self.along) + tile.hollowness();
        let mut costs = [blur(self.from), blur(other)];
        if self.spread * self.length > margin {
            let [x, y, _] = self.from.normals().vector;
            costs[0] += (x.slope.abs() + y.slope.abs() + x.rest + y.rest).normalize_or_zero()
                * self.spread.min(1.0)
                * self.length;
        }
        if costs[0].max(costs[1]).max_element() <= margin {
            costs = [self.from.lengths(), DVec2::ZERO];
        }
        let which = usize::from(costs[1].max_element() > costs[0].max_element());
        (which, usize::from(costs[which].y > costs[which].x))
    }
}
