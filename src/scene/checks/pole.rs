//! A bound on the draft of a tile that has a pole, from the control vectors of its normal.
//!
//! The normal vanishes there, so no linear function with a remainder holds its direction. Its control vectors do.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};

use super::revolved::elevation;
use crate::query::fields;
use crate::scene::tiles::Tile;

/// A border or a control vector under this share of the greatest is rounding. It turns no normal that counts.
const VANISHED: f64 = 1e-10;

/// The bound, and how far the normal turns along each parameter. `None` if no border of the tile is a point.
pub(super) fn draft_beside_pole(tile: &Tile, pull: DVec3) -> Option<(f64, DVec2)> {
    let ([m, n], least) = (tile.net.degrees(), VANISHED * tile.lengths().max_element());
    let corners = [[0, 0], [m, 0], [m, n], [0, n], [0, 0]].map(|[i, j]| tile.net.control(i, j).truncate());
    corners.windows(2).any(|ends| ends[0].distance(ends[1]) <= least).then_some(())?;
    let net = fields::normal(&tile.net).numerator;
    let longest = net.values().iter().fold(0.0, |most, own| own.value.length().max(most));
    let units = net.map(|own| (own.value.length() > VANISHED * longest).then(|| own.value.normalize()));
    let all = || units.values().iter().flatten();
    // What is on or below the level is a convex cone. Above it, a shadow on one upright plane is steeper.
    let level = all().sum::<DVec3>().reject_from_normalized(pull).normalize_or_zero();
    let highest = all().map(|&own| elevation(own, pull)).reduce(f64::max)?;
    let shadow = |own: &DVec3| if own.dot(level) > 0.0 { own.dot(pull).atan2(own.dot(level)) } else { FRAC_PI_2 };
    let bound = if highest <= 0.0 { highest } else { all().map(shadow).fold(0.0, f64::max) };
    let [p, q] = units.degrees();
    let turn = |a: [usize; 2], b: [usize; 2]| Some(units[a]?.distance(units[b]?));
    let along_s = (0..=q).map(|j| (0..p).filter_map(|i| turn([i, j], [i + 1, j])).sum()).fold(0.0, f64::max);
    let along_t = (0..=p).map(|i| (0..q).filter_map(|j| turn([i, j], [i, j + 1])).sum()).fold(0.0, f64::max);
    Some((bound, DVec2::new(along_s, along_t)))
}
