//! A placed part in f32, without the triangles that rounding leaves no area.
//!
//! One with two corners at a point is left out, since its other sides cancel. One with its corners on a line is left
//! out too, and its neighbours are divided at the corners that lie on their sides. That moves no point and opens
//! nothing: every side along the line then consists of the same steps, and those of a flat triangle cancel.

use std::ops::Range;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::PartMesh;
use super::placing::Placing;
use crate::{Error, Result};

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
type Side = [[u32; 3]; 2];

fn side(a: Vec3, b: Vec3) -> Side {
    let [a, b] = [a, b].map(|end| end.to_array().map(f32::to_bits));
    [a.min(b), a.max(b)]
}

fn sides([a, b, c]: [Vec3; 3]) -> [Side; 3] {
    [side(a, b), side(b, c), side(c, a)]
}

fn has_area([a, b, c]: [Vec3; 3]) -> bool {
    (b.as_dvec3() - a.as_dvec3()).cross(c.as_dvec3() - a.as_dvec3()) != glam::DVec3::ZERO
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
        let mut furthest = 0.0f64;
        let round = |&point| {
            let exact = placing.map.transform_point3(point);
            // Adding zero turns −0 into 0, for readers that join vertices by their bytes.
            let rounded = exact.as_vec3() + Vec3::ZERO;
            furthest = furthest.max(rounded.as_dvec3().distance_squared(exact));
            rounded
        };
        let points: Vec<_> = part.vertices().iter().map(round).collect();
        if !furthest.is_finite() {
            return Err(Error::limit("a coordinate is too large for the f32 of this format: write OBJ"));
        }
        let (mut triangles, mut faces, mut flat) = (Vec::with_capacity(part.triangles().len()), Vec::new(), Vec::new());
        for face in part.faces() {
            let first = triangles.len();
            for triangle in part.triangles()[face.triangles()].iter().map(|&triangle| placing.wound(triangle)) {
                let corners @ [a, b, c] = triangle.map(|corner| points[corner]);
                if has_area(corners) {
                    triangles.push(triangle);
                } else if a != b && b != c && c != a {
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
        Ok(rounded)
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
