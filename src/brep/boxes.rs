//! Boxes round points, and trees of them.

use glam::{DMat3, DVec3};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

/// Numbered boxes.
pub type BoxTree<const N: usize> = RTree<GeomWithData<Rectangle<[f64; N]>, usize>>;

/// The tree of `boxes`, each of which is its least and its greatest corner. The tree compares volumes,
/// so a box that is not a number, or is too large for that, is left out.
pub fn box_tree<const N: usize>(boxes: impl Iterator<Item = [[f64; N]; 2]>) -> BoxTree<N> {
    let usable = boxes.enumerate().filter(|(_, corners)| corners.iter().flatten().all(|x| x.abs() <= 1e151));
    RTree::bulk_load(usable.map(|(k, [low, high])| GeomWithData::new(Rectangle::from_corners(low, high), k)).collect())
}

/// The least and the greatest corner of the box round `points`.
pub fn bounds(points: impl Iterator<Item = DVec3>) -> (DVec3, DVec3) {
    points.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(low, high), point| (low.min(point), high.max(point)))
}

/// The same, for a tree, and wider by `margin`.
pub fn corners(points: impl Iterator<Item = DVec3>, margin: f64) -> [[f64; 3]; 2] {
    let (low, high) = bounds(points);
    [(low - margin).to_array(), (high + margin).to_array()]
}

/// The most that a map lengthens any vector, or more if it shears: the root of a bound on the eigenvalues of AᵀA.
pub fn stretch(matrix: &DMat3) -> f64 {
    ((matrix.transpose() * *matrix).abs() * DVec3::ONE).max_element().sqrt()
}

/// The diagonal of the box round `points`, or 0 if there are none.
pub fn diagonal(points: impl Iterator<Item = DVec3>) -> f64 {
    let (low, high) = bounds(points);
    if low.x <= high.x { low.distance(high) } else { 0.0 }
}
