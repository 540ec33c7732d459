//! A program's own surface with its trimming loops, and the checks on those.

use glam::DVec2;

use crate::brep::{Boundary, Budget, Cover, Face, FaceDraft, Path};
use crate::{Aabb, Error, NurbsCurve, NurbsSurface, Result};

/// The share of a parameter's range by which a loop may fail to close, or lie outside the surface. It allows for
/// numbers that were once f32.
const SLACK: f64 = 1e-6;

/// A NURBS surface, or the part of one that loops in its parameters enclose: a face for a
/// [`ModelBuilder`](super::ModelBuilder).
///
/// A loop is a list of curves of points (u, v, 0) within the surface's ranges. Each curve starts where the one before it
/// ends, and the first where the last does. A loop may run either way round, and must not cross itself or another.
/// The holes lie inside the outer loop, and not inside one another.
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
        if let Some((outer, holes)) = loops.split_first().filter(|_| self.outer.is_some()) {
            let reach = Aabb::of_points(outer.iter().flat_map(Path::points));
            let reach = reach.widened(SLACK * reach.diagonal());
            let is_beyond = |hole: &Vec<Path>| hole.iter().flat_map(Path::samples).any(|point| !reach.contains(point));
            if let Some(index) = holes.iter().position(is_beyond) {
                return Err(Error::invalid("it is not inside the outer loop").at(format!("hole {index}")));
            }
        }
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
        Ok(paths)
    }
}

/// What is wrong with a face's loops that shows only once they are laid out. A file's stray hole becomes an island.
pub(super) fn fault_of(face: &Face) -> Option<&str> {
    // The face is on each loop's left, so a loop that runs anticlockwise has a region of its own.
    let [low, high] = face.surface.domain_corners();
    let least = (SLACK * (high - low)).element_product();
    let regions = face.loops().iter().filter(|ring| ring.area(&face.surface) > least).count();
    face.fault().or(match regions {
        _ if face.region.is_none() => None,
        0 => Some("its loops enclose nothing"),
        1 => None,
        _ => Some("a hole is outside the outer loop, or inside another hole"),
    })
}
