//! Bounded curves, as chains of Bézier segments.

use glam::{DAffine3, DVec3, DVec4};

use super::{Budget, Segment};
use crate::{Aabb, NurbsCurve, Piece, Result};

/// A cut within this fraction of a segment's end is made at the end, so that rounding in the file
/// leaves no sliver.
const SLIVER: f64 = 1e-7;

/// A path is closed if its ends are within this fraction of its size.
const CLOSED: f64 = 1e-4;

/// Segments in order. A *position* on a path is a segment's index plus the parameter within it.
#[derive(Clone, Debug, Default)]
pub struct Path(pub Vec<Segment>);

impl Path {
    pub fn of_spline(curve: &NurbsCurve, budget: &dyn Budget) -> Result<Self> {
        let segment = |piece: Piece| Segment { controls: piece.bezier().controls().to_vec(), range: piece.domain()[0] };
        Ok(Self(budget.curve_pieces(curve, 0)?.into_iter().map(segment).collect()))
    }

    pub fn polyline(points: &[DVec3]) -> Self {
        let line = |(i, pair): (usize, &[DVec3])| Segment::line([pair[0], pair[1]], [i as f64, i as f64 + 1.0]);
        Self(points.windows(2).enumerate().map(line).collect())
    }

    /// The control points.
    pub fn points(&self) -> impl Iterator<Item = DVec3> + Clone {
        self.0.iter().flat_map(Segment::points)
    }

    /// The start and the middle of each segment. Unlike control points, they are on the path.
    pub fn samples(&self) -> impl Iterator<Item = DVec3> {
        self.0.iter().flat_map(|segment| [segment.start(), segment.point(0.5)])
    }

    pub fn ends(&self) -> Option<[DVec3; 2]> {
        Some([self.0.first()?.start(), self.0.last()?.end()])
    }

    /// The diagonal of the control points' box.
    pub fn size(&self) -> f64 {
        Aabb::of_points(self.points()).diagonal()
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed_for(self.size())
    }

    pub(super) fn is_closed_for(&self, size: f64) -> bool {
        self.ends().is_some_and(|[start, end]| start.distance(end) <= CLOSED * size)
    }

    /// Whether `other`, reversed unless `same_way`, has the same weights and nearly the same control points.
    pub fn is_copy_of(&self, other: &Self, same_way: bool, tolerance: f64) -> bool {
        let is_same = |(a, b): (&DVec4, &DVec4)| {
            a.truncate().distance(b.truncate()) <= tolerance && (a.w - b.w).abs() <= 1e-9 * a.w
        };
        let matches = |(k, own): (usize, &Segment)| {
            let controls = &other.0[if same_way { k } else { other.0.len() - 1 - k }].controls;
            let place = |i: usize| &controls[if same_way { i } else { own.degree() - i }];
            own.controls.len() == controls.len() && own.controls.iter().zip((0..).map(place)).all(is_same)
        };
        self.0.len() == other.0.len() && self.0.iter().enumerate().all(matches)
    }

    /// The position of the end.
    pub fn end(&self) -> f64 {
        self.0.len() as f64
    }

    /// The point at `position`. The path must not be empty.
    pub fn point(&self, position: f64) -> DVec3 {
        let index = (position as usize).min(self.0.len() - 1);
        match position - index as f64 {
            1.0.. => self.0[index].end(),
            t => self.0[index].point(t),
        }
    }

    pub fn reversed(mut self) -> Self {
        self.0.reverse();
        for segment in &mut self.0 {
            segment.controls.reverse();
            segment.range.reverse();
        }
        self
    }

    /// The path itself if `forward`, and otherwise reversed.
    pub fn directed(self, forward: bool) -> Self {
        if forward { self } else { self.reversed() }
    }

    pub fn transformed(mut self, map: &DAffine3) -> Self {
        if *map != DAffine3::IDENTITY {
            for control in self.0.iter_mut().flat_map(|segment| &mut segment.controls) {
                *control = map.transform_point3(control.truncate()).extend(control.w);
            }
        }
        self
    }

    #[cfg(feature = "cad")]
    pub fn to_pieces(&self, entity: u64, budget: &dyn Budget) -> Result<Vec<Piece>> {
        let piece = |segment: &Segment| {
            budget.spend(segment.controls.len())?;
            let bezier = crate::Bezier::new(&[segment.degree()], segment.controls.clone())?;
            Ok(Piece::over(bezier, budget.source(entity), [segment.range, [0.0; 2]]))
        };
        self.0.iter().map(piece).collect()
    }

    /// The part that runs forward from one position to another.
    pub(super) fn between(&self, from: f64, to: f64, is_closed: bool) -> Self {
        if from == 0.0 && to == self.end() {
            self.clone()
        } else if from < to {
            Self(self.stretch(from, to).collect())
        } else if is_closed {
            Self(self.stretch(from, self.end()).chain(self.stretch(0.0, to)).collect())
        } else {
            // The file has the direction wrong, and there is only one way between the ends.
            Self(self.stretch(to, from).collect()).reversed()
        }
    }

    fn stretch(&self, from: f64, to: f64) -> impl Iterator<Item = Segment> {
        let touched = self.0.iter().enumerate().take((to as usize).saturating_add(1)).skip(from as usize);
        touched.filter_map(move |(index, segment)| {
            let within = |position: f64| match position - index as f64 {
                t if t < SLIVER => 0.0,
                t if t > 1.0 - SLIVER => 1.0,
                t => t,
            };
            let (start, end) = (within(from), within(to));
            (start < end).then(|| segment.part(start, end))
        })
    }
}
