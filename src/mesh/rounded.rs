//! A placed part in f32, without the triangles that rounding leaves no area.
//!
//! One with two corners at a point is left out, since its other sides cancel. One with its corners on a line is left
//! out too, and its neighbours are divided at the corners that lie on their sides. That moves no point and opens
//! nothing: every side along the line then consists of the same steps, and those of a flat triangle cancel.
//! Where that would give a side over two triangles, its ends are moved apart instead.

use std::ops::Range;

use glam::{DVec3, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::PartMesh;
use super::placing::Placing;
use super::unmerge::{Spot, crowded_ends, moved_apart, spot};
use crate::geometry::stretch;
use crate::{Error, Result};

/// A vertex is moved to uncrowd a side by at most this share of the tolerance, which the command does not even note.
const MOST_MOVED: f64 = 0.1;
/// Moved vertices may happen to fall on a line, and are then moved again. Each attempt leaves a few of the last's.
const MOST_ATTEMPTS: u64 = 8;
/// With its sign, and a carry, a coordinate on a grid fits the 24 bits of glTF's exponential filter, which takes no power
/// under the second.
const GRID_BITS: i32 = 22;
const LEAST_POWER: i32 = -100;

pub struct Rounded {
    /// The part's vertices, and then those that divide sides. Equal points stay equal.
    pub points: Vec<Vec3>,
    /// Those of the vertices that divide sides, in the part's coordinates.
    pub added_normals: Vec<Vec3>,
    /// Anticlockwise seen from outside.
    pub triangles: Vec<[usize; 3]>,
    /// Each face's places in `triangles`.
    pub faces: Vec<Range<usize>>,
    /// The furthest that a vertex was moved.
    pub distance: f64,
}

/// The ends of a side, whichever way it runs.
type Side = [Spot; 2];

fn side(a: Vec3, b: Vec3) -> Side {
    let [a, b] = [a, b].map(spot);
    [a.min(b), a.max(b)]
}

fn sides([a, b, c]: [Vec3; 3]) -> [Side; 3] {
    [side(a, b), side(b, c), side(c, a)]
}

fn has_area([a, b, c]: [Vec3; 3]) -> bool {
    (b.as_dvec3() - a.as_dvec3()).cross(c.as_dvec3() - a.as_dvec3()) != DVec3::ZERO
}

/// The lines that flat triangles lie along. Those that share a side are on one.
#[derive(Default)]
struct Lines {
    of_sides: FxHashMap<Side, usize>,
    /// The axis that each is most nearly along, and its corners in that order.
    corners: Vec<(usize, Vec<Vec3>)>,
}

impl Lines {
    fn new(flat: &[[Vec3; 3]]) -> Self {
        let (mut lines, mut unseen) = (Self::default(), FxHashMap::<_, Vec<_>>::default());
        for triangle in flat {
            sides(*triangle).into_iter().for_each(|side| unseen.entry(side).or_default().push(triangle));
        }
        for &[a, b, _] in flat {
            let (mut reached, mut corners) = (vec![side(a, b)], Vec::new());
            while let Some(side) = reached.pop() {
                for &triangle in unseen.remove(&side).into_iter().flatten() {
                    lines.of_sides.insert(side, lines.corners.len());
                    corners.extend(triangle);
                    reached.extend(sides(triangle));
                }
            }
            let axis = (b - a).abs().max_position();
            corners.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
            corners.dedup();
            lines.corners.push((axis, corners));
        }
        lines
    }

    /// The corners that are within a side, from its start on.
    fn within(&self, from: Vec3, to: Vec3) -> Vec<Vec3> {
        let Some((axis, corners)) = self.of_sides.get(&side(from, to)).map(|&line| &self.corners[line]) else {
            return Vec::new();
        };
        let (low, high) = (from.min(to)[*axis], from.max(to)[*axis]);
        let after = &corners[corners.partition_point(|corner| corner[*axis] <= low)..];
        let mut within = after[..after.partition_point(|corner| corner[*axis] < high)].to_vec();
        if from[*axis] > to[*axis] {
            within.reverse();
        }
        within
    }
}

impl Rounded {
    pub fn new(part: &PartMesh, placing: &Placing) -> Result<Self> {
        let exact = || part.vertices().iter().map(|&point| placing.map.transform_point3(point));
        // Adding zero turns −0 into 0, for readers that join vertices by their bytes.
        let (mut best, mut ends) =
            Self::of_points(part, placing, exact().map(|at| at.as_vec3() + Vec3::ZERO).collect())?;
        if !ends.is_empty() {
            let exact: Vec<_> = exact().collect();
            let room = MOST_MOVED * part.tolerance * stretch(&placing.map.matrix3);
            let (mut points, mut fewest) = (best.points[..exact.len()].to_vec(), ends.len());
            for attempt in 0..MOST_ATTEMPTS {
                let moved = moved_apart(&exact, &points, &ends, room, attempt);
                if moved == points {
                    break;
                }
                let own;
                ((own, ends), points) = (Self::of_points(part, placing, moved.clone())?, moved);
                if ends.len() < fewest {
                    (best, fewest) = (own, ends.len());
                }
            }
        }
        Ok(best)
    }

    /// On a grid, with the power of 2 that its step is. That is at most `step`, and is halved while it would crowd a side.
    /// But no coordinate has over 22 bits.
    pub fn on_grid(part: &PartMesh, placing: &Placing, step: f64) -> Result<(Self, i32)> {
        let exact = || part.vertices().iter().map(|&point| placing.map.transform_point3(point));
        let greatest = exact().fold(f64::from(f32::MIN_POSITIVE), |most, point| most.max(point.abs().max_element()));
        let finest = (greatest.log2().ceil() as i32 - GRID_BITS).max(LEAST_POWER);
        let mut power = (step.log2().floor() as i32).clamp(finest, finest + GRID_BITS);
        loop {
            let snapped = |point: DVec3| ((point / 2f64.powi(power)).round() * 2f64.powi(power)).as_vec3() + Vec3::ZERO;
            let (own, ends) = Self::of_points(part, placing, exact().map(snapped).collect())?;
            if ends.is_empty() || power == finest {
                return Ok((own, power));
            }
            power -= 1;
        }
    }

    /// With the ends of the sides that leaving triangles out has crowded.
    fn of_points(part: &PartMesh, placing: &Placing, points: Vec<Vec3>) -> Result<(Self, Vec<Spot>)> {
        let moved =
            |(&exact, own): (&DVec3, &Vec3)| own.as_dvec3().distance_squared(placing.map.transform_point3(exact));
        let furthest = part.vertices().iter().zip(&points).map(moved).fold(0.0, f64::max);
        if !furthest.is_finite() {
            return Err(Error::limit("a coordinate is too large for the f32 of this format: write OBJ"));
        }
        let mut touched = FxHashSet::default();
        let (mut triangles, mut faces, mut flat) = (Vec::with_capacity(part.triangles().len()), Vec::new(), Vec::new());
        for face in part.faces() {
            let first = triangles.len();
            for triangle in part.triangles()[face.triangles()].iter().map(|&triangle| placing.wound(triangle)) {
                let corners @ [a, b, c] = triangle.map(|corner| points[corner]);
                if has_area(corners) {
                    triangles.push(triangle);
                    continue;
                }
                touched.extend(corners.map(spot));
                if a != b && b != c && c != a {
                    flat.push(corners);
                }
            }
            faces.push(first..triangles.len());
        }
        let mut rounded = Self { points, added_normals: Vec::new(), triangles, faces, distance: furthest.sqrt() };
        if !flat.is_empty() {
            let (lines, whole) = (Lines::new(&flat), std::mem::take(&mut rounded.triangles));
            for face in 0..rounded.faces.len() {
                let first = rounded.triangles.len();
                for &triangle in &whole[rounded.faces[face].clone()] {
                    rounded.add_divided(triangle, &lines, part.normals());
                }
                rounded.faces[face] = first..rounded.triangles.len();
            }
        }
        let ends =
            if touched.is_empty() { Vec::new() } else { crowded_ends(&rounded.points, &rounded.triangles, &touched) };
        Ok((rounded, ends))
    }

    /// Adds a triangle, in as many pieces as the corners on its sides make.
    fn add_divided(&mut self, [a, b, c]: [usize; 3], lines: &Lines, normals: &[Vec3]) {
        let first = self.triangles.len();
        self.triangles.push([a, b, c]);
        for [from, to] in [[a, b], [b, c], [c, a]] {
            let (start, end, mut reached) = (self.points[from], self.points[to], from);
            for point in lines.within(start, end) {
                let (added, share) = (self.points.len(), start.distance(point) / start.distance(end));
                self.points.push(point);
                self.added_normals.push(normals[from].lerp(normals[to], share));
                let mut pieces = self.triangles[first..].iter_mut().rev();
                let Some(piece) = pieces.find(|piece| piece.contains(&reached) && piece.contains(&to)) else {
                    continue;
                };
                let rest = piece.map(|corner| if corner == reached { added } else { corner });
                *piece = piece.map(|corner| if corner == to { added } else { corner });
                self.triangles.push(rest);
                reached = added;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::FaceMesh;

    /// Two corners of the waist of a double pyramid round to one point, which would leave two fins on one side.
    #[test]
    fn vertices_that_would_crowd_a_side_are_kept_apart() {
        let vertices = [[1.0, 1.0, 1.0], [1.0, 1.0 + 1e-9, 1.0], [0.0, 1.0, 1.0], [0.5, 1.0, 2.0], [0.5, 1.0, 0.0]];
        let triangles: Vec<_> = (0..3).flat_map(|k| [[k, (k + 1) % 3, 3], [(k + 1) % 3, k, 4]]).collect();
        let faces = vec![FaceMesh { entity: 1, vertices: 0..5, triangles: 0..6, error: 0.0, gap: 0.0 }];
        let (vertices, normals) = (vertices.map(DVec3::from).to_vec(), vec![Vec3::Z; 5]);
        let part = PartMesh { tolerance: 1e-3, vertices, normals, triangles, faces, ..PartMesh::default() };
        let rounded = Rounded::new(&part, &Placing::new(glam::DAffine3::IDENTITY)).unwrap();
        let corners = rounded.triangles.iter().map(|own| own.map(|k| rounded.points[k]));
        assert_eq!((rounded.triangles.len(), corners.flat_map(sides).collect::<FxHashSet<_>>().len()), (6, 9));
        assert!(rounded.distance < 3e-7);
    }
}
