//! Where a polynomial vector field may vanish, by subdivision of its Bernstein net.

use glam::DVec3;

use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};
use crate::bernstein::{Sum, halves, halving_error};
use crate::geometry::Field;

/// Subdivision stops before there are more boxes than this, or more control vectors in all than that.
const MAX_BOXES: usize = 1 << 16;
const MAX_VECTORS: usize = 1 << 22;

/// After so many halvings of each parameter, a box's width is only four times the spacing of the numbers near 1.
const MAX_HALVINGS: usize = 50;

/// Ranges of s and of t.
pub(super) type Region = [[f64; 2]; 2];

/// Regions that hold every zero of the field's numerator, in order. Each is a union of boxes no wider than
/// `tolerance`, unless the field cannot be told from zero over more or there are too many.
pub(super) fn zeros(field: &Field, tolerance: f64, dimension: usize) -> Vec<Region> {
    let degrees @ [p, q] = field.numerator.degrees();
    // Twice the halvings' error covers the terms of second order.
    let halving = 2.0 * halving_error(MAX_HALVINGS * (p + q));
    let with_error = |&sum: &Sum| Sum { value: sum.value, size: field.error(sum) + halving * sum.size };
    let net: Vec<_> = field.numerator.values().iter().map(with_error).collect();
    let most = MAX_BOXES.min(MAX_VECTORS / net.len()) >> dimension;
    let mut zeros = Zeros { degrees, dimension, tolerance, most, depth: 0, is_crowded: most == 0, found: vec![] };
    Frontier::new().search(&mut zeros, (net, [[0.0, 1.0]; 2]));
    joined(joined(zeros.found, 1), 0)
}

/// All boxes of one width are halved before any of the next, so that they end equally wide if there are too many.
struct Zeros {
    degrees: [usize; 2],
    dimension: usize,
    tolerance: f64,
    /// The most squares of one width that may be cut.
    most: usize,
    /// That of the last square.
    depth: i32,
    is_crowded: bool,
    found: Vec<Region>,
}

impl Problem for Zeros {
    /// In this net `size` is the error.
    type Cell = (Vec<Sum>, Region);

    const ORDER: Order = Order::BreadthFirst;

    /// All that may hold a zero count alike. A square that is halved in s alone is always halved in t too.
    fn bound(&mut self, (net, region): &mut Self::Cell) -> Option<f64> {
        let is_square = self.dimension == 1 || width(region[0]) == width(region[1]);
        if is_square && is_nonzero(net) {
            return None;
        } else if is_square && is_noise(net) {
            self.found.push(*region);
            return None;
        }
        Some(0.0)
    }

    fn test(&mut self, Open { cell: (net, region), depth, .. }: Open<Self::Cell>, waiting: usize) -> Step<Self::Cell> {
        let along = depth as usize % self.dimension;
        if along == 0 {
            self.is_crowded |= std::mem::replace(&mut self.depth, depth) < depth && waiting >= self.most;
            if self.is_crowded || width(region[0]) <= self.tolerance || depth as usize == MAX_HALVINGS * self.dimension
            {
                self.found.push(region);
                return Step::Leaf;
            }
        }
        let ([before, after], mut regions) = (halves(net, self.degrees, along), [region; 2]);
        let middle = 0.5 * (region[along][0] + region[along][1]);
        (regions[0][along][1], regions[1][along][0]) = (middle, middle);
        Step::Split([(before, regions[0]), (after, regions[1])])
    }
}

fn width([start, end]: [f64; 2]) -> f64 {
    end - start
}

/// Whether the vectors, give or take their errors, are all on one side of some plane through the origin.
fn is_nonzero(net: &[Sum]) -> bool {
    let side = net.iter().map(|sum| sum.value.normalize_or_zero()).sum::<DVec3>().normalize_or_zero();
    net.iter().all(|sum| sum.value.dot(side) > sum.size)
}

pub(super) fn is_noise(net: &[Sum]) -> bool {
    net.iter().all(|sum| sum.value.length() <= 2.0 * sum.size)
}

/// Joins the regions that follow on from each other along one parameter and agree in the other.
fn joined(mut regions: Vec<Region>, along: usize) -> Vec<Region> {
    // The values are not negative, so their bits sort as they do.
    regions.sort_by_key(|region| [region[1 - along], region[along]].map(|range| range.map(f64::to_bits)));
    regions.dedup_by(|next, last| {
        let follows = next[1 - along] == last[1 - along] && next[along][0] == last[along][1];
        if follows {
            last[along][1] = next[along][1];
        }
        follows
    });
    regions
}
