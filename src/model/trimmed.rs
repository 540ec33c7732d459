//! A program's own surface with its trimming loops, and the checks on those.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};

use crate::brep::{Boundary, Budget, Cover, FaceDraft, Path, Segment};
use crate::geometry::BoxTree;
use crate::{Aabb, Error, NurbsCurve, NurbsSurface, Result};

/// The share of a parameter's range by which a loop may fail to close, or lie outside the surface. It allows for
/// numbers that were once f32.
const SLACK: f64 = 1e-6;

/// Halving a segment this often leaves about [`SLACK`] of it.
const HALVINGS: usize = 20;

/// A NURBS surface, or the part of one that loops in its parameters enclose: a face for a
/// [`ModelBuilder`](super::ModelBuilder).
///
/// A loop is a list of curves of points (u, v, 0) within the surface's ranges. Each curve starts where the one before
/// it ends, and the first where the last does. A loop may run either way round, and must not cross itself. The holes
/// lie inside the outer loop, and apart. Crossings are sought at samples, so a slight one may pass.
#[derive(Clone, Debug)]
pub struct TrimmedSurface {
    surface: NurbsSurface,
    outer: Option<Vec<NurbsCurve>>,
    holes: Vec<Vec<NurbsCurve>>,
    pub(super) color: Option<[f32; 4]>,
}

impl TrimmedSurface {
    /// All of `surface`. Its outward normal is x_u × x_v, unless it must be turned to agree with faces that it meets.
    pub fn new(surface: NurbsSurface) -> Self {
        Self { surface, outer: None, holes: Vec::new(), color: None }
    }

    /// Keeps only what is inside this loop, in place of the surface's own border.
    #[must_use]
    pub fn outer(self, curves: impl IntoIterator<Item = NurbsCurve>) -> Self {
        Self { outer: Some(curves.into_iter().collect()), ..self }
    }

    /// Cuts away what is inside this loop.
    #[must_use]
    pub fn hole(mut self, curves: impl IntoIterator<Item = NurbsCurve>) -> Self {
        self.holes.push(curves.into_iter().collect());
        self
    }

    /// Gives it an sRGB red, green and blue and an opacity, each from 0 to 1.
    #[must_use]
    pub fn color(self, color: [f32; 4]) -> Self {
        Self { color: Some(color), ..self }
    }

    pub(super) fn draft(&self, entity: u64, budget: &dyn Budget) -> Result<FaceDraft> {
        if let Some(color) = self.color.filter(|color| !color.iter().all(|value| (0.0..=1.0).contains(value))) {
            return Err(Error::invalid(format!("the colour is {color:?}, but each value must be from 0 to 1")));
        }
        let outer = self.outer.iter().map(|curves| ("outer loop".to_owned(), curves));
        let holes = self.holes.iter().enumerate().map(|(index, curves)| (format!("hole {index}"), curves));
        let loops = outer.chain(holes).map(|(name, curves)| self.paths(curves, budget).map_err(|error| error.at(name)));
        let loops = loops.collect::<Result<Vec<_>>>()?;
        let (outer, holes) = loops.split_at(usize::from(self.outer.is_some()));
        check_holes(outer.first(), holes)?;
        let boundary = Boundary::of_trims(loops, self.outer.is_none());
        Ok(FaceDraft::new(Cover::of_spline(&self.surface, entity, budget)?, boundary))
    }

    /// A file's loops are mended where they can be. A program's are refused, since it can do better.
    fn paths(&self, curves: &[NurbsCurve], budget: &dyn Budget) -> Result<Vec<Path>> {
        let paths = curves.iter().map(|curve| Path::of_spline(curve, budget)).collect::<Result<Vec<_>>>()?;
        let [u, v] = self.surface.knots().each_ref().map(|knots| knots.range());
        let (low, high) = (DVec2::new(u[0], v[0]), DVec2::new(u[1], v[1]));
        let slack = SLACK * (high - low);
        let last = paths.last().and_then(Path::ends).ok_or_else(|| Error::invalid("it has no curves"))?;
        let mut reached = last[1].truncate();
        for (index, segment) in paths.iter().zip(0..).flat_map(|(path, index)| std::iter::repeat(index).zip(&path.0)) {
            let invalid = |cause: String| Err(Error::invalid(cause).at(format!("curve {index}")));
            if let Some(point) = segment.points().find(|point| point.z != 0.0) {
                return invalid(format!("its points must be (u, v, 0), not {point}"));
            }
            let [start, middle] = [segment.start(), segment.point(0.5)].map(|point| point.truncate());
            if (start - reached).abs().cmpgt(slack).any() {
                return invalid(format!("the loop is not closed: it jumps from {reached} to {start}"));
            }
            if let Some(point) = [start, middle].into_iter().find(|&at| at != at.clamp(low - slack, high + slack)) {
                return invalid(format!("{point} is outside the surface's parameters, {u:?} by {v:?}"));
            }
            reached = segment.end().truncate();
        }
        // A loop that runs out and back has a control polygon that does too.
        let corners: Vec<_> = paths.iter().flat_map(Path::points).map(|at| (at - last[1]).truncate() / slack).collect();
        let doubled_area: f64 = corners.windows(2).map(|pair| pair[0].perp_dot(pair[1])).sum();
        if doubled_area.abs() < 1.0 { Err(Error::invalid("it encloses no area")) } else { Ok(paths) }
    }
}

/// Left unchecked, a hole that is outside the face would become an island. One that touches another loop is refused
/// too, since it may be a copy of that loop.
fn check_holes(outer: Option<&Vec<Path>>, holes: &[Vec<Path>]) -> Result<()> {
    let turn = |ring: &[Path], about| {
        ring.iter().flat_map(|path| &path.0).map(|own| angle(own, about, HALVINGS)).sum::<Option<f64>>().map(f64::abs)
    };
    let tree = BoxTree::new(holes.iter().map(|hole| Aabb::of_points(hole.iter().flat_map(Path::points))));
    for (index, hole) in holes.iter().enumerate() {
        let invalid = |cause: String| Err(Error::invalid(cause).at(format!("hole {index}")));
        for point in hole.iter().flat_map(Path::samples) {
            if outer.is_some_and(|outer| turn(outer, point).is_none_or(|turn| turn < PI)) {
                return invalid("it is not inside the outer loop".to_owned());
            }
            let mut near = tree.first_overlapping(&Aabb::new(point, point), holes.len());
            let holds = |&other: &usize| other != index && turn(&holes[other], point).is_none_or(|turn| turn > PI);
            if let Some(other) = near.find(holds) {
                return invalid(format!("it overlaps hole {other}"));
            }
        }
    }
    Ok(())
}

/// The angle through which a segment in the plane turns about a point, unless the point is on it.
fn angle(segment: &Segment, about: DVec3, halvings: usize) -> Option<f64> {
    if !Aabb::of_points(segment.points()).contains(about) {
        // Seen from outside its hull, it turns as its chord does.
        let [from, to] = [segment.start(), segment.end()].map(|end| (end - about).truncate());
        return Some(from.perp_dot(to).atan2(from.dot(to)));
    }
    let halves = [[0.0, 0.5], [0.5, 1.0]].into_iter().map(|[start, end]| segment.part(start, end));
    halves.map(|half| angle(&half, about, halvings.checked_sub(1)?)).sum()
}
