//! Bounded curves, as chains of Bézier segments.

use glam::{DAffine3, DVec3};

use super::Segment;
use crate::formats::reading::Reading;
use crate::{Bezier, NurbsCurve, Piece, Result};

/// A cut within this fraction of a segment's end is made at the end, so that rounding in the file
/// leaves no sliver.
const SLIVER: f64 = 1e-7;

/// A vertex within this fraction of a path's size from its end is at the end.
const AT_END: f64 = 1e-6;

/// A path is closed if its ends are within this fraction of its size.
const CLOSED: f64 = 1e-4;

/// Segments in order. A *position* on a path is a segment's index plus the parameter within it.
#[derive(Clone, Debug, Default)]
pub struct Path(pub Vec<Segment>);

impl Path {
    pub fn of_spline(curve: &NurbsCurve, reading: &Reading) -> Result<Self> {
        Ok(Self(reading.curve_pieces(curve, 0)?.into_iter().map(Segment::from).collect()))
    }

    pub fn polyline(points: &[DVec3]) -> Self {
        let line = |(i, pair): (usize, &[DVec3])| Segment::line([pair[0], pair[1]], [i as f64, i as f64 + 1.0]);
        Self(points.windows(2).enumerate().map(line).collect())
    }

    /// The control points.
    pub fn points(&self) -> impl Iterator<Item = DVec3> + Clone {
        self.0.iter().flat_map(Segment::points)
    }

    pub fn ends(&self) -> Option<[DVec3; 2]> {
        Some([self.0.first()?.start(), self.0.last()?.end()])
    }

    /// The diagonal of the control points' box.
    pub fn size(&self) -> f64 {
        let (low, high) = bounds(self.points());
        if self.0.is_empty() { 0.0 } else { low.distance(high) }
    }

    pub fn is_closed(&self) -> bool {
        self.ends().is_some_and(|[start, end]| start.distance(end) <= CLOSED * self.size())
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

    pub fn into_pieces(self, entity: u64, reading: &Reading) -> Result<Vec<Piece>> {
        let piece = |segment: Segment| {
            reading.spend(segment.controls.len())?;
            let bezier = Bezier::new(&[segment.degree()], segment.controls)?;
            Ok(Piece::over(bezier, reading.source(entity), [segment.range, [0.0; 2]]))
        };
        self.0.into_iter().map(piece).collect()
    }

    /// The part that runs forward from the point `start` to the point `end`.
    pub fn between_points(self, start: DVec3, end: DVec3, reading: &Reading) -> Result<Self> {
        let Some([first, last]) = self.ends() else { return Ok(self) };
        let (near, length) = (AT_END * self.size(), self.0.len() as f64);
        if start.distance(end) <= near && self.is_closed() {
            return Ok(self);
        }
        let from = if start.distance(first) <= near { 0.0 } else { self.position_of(start, reading)? };
        let to = if end.distance(last) <= near { length } else { self.position_of(end, reading)? };
        Ok(self.between(from, to))
    }

    /// The part that runs forward from the parameter `start` to the parameter `end`.
    pub fn between_parameters(self, start: f64, end: f64) -> Self {
        if !self.0.windows(2).all(|pair| pair[0].range[1] == pair[1].range[0]) {
            // The segments of a composite keep the parameters of their own curves. All of it is safe.
            return self;
        }
        let position = |parameter: f64| {
            let passed = |&Segment { range: [a, b], .. }| ((parameter - a) / (b - a)).clamp(0.0, 1.0);
            self.0.iter().map(passed).sum::<f64>()
        };
        let (from, to) = (position(start), position(end));
        self.between(from, to)
    }

    fn between(self, from: f64, to: f64) -> Self {
        let length = self.0.len() as f64;
        if from == 0.0 && to == length {
            self
        } else if from < to {
            Self(self.stretch(from, to).collect())
        } else if self.is_closed() {
            Self(self.stretch(from, length).chain(self.stretch(0.0, to)).collect())
        } else {
            // The file has the direction wrong, and there is only one way between the ends.
            Self(self.stretch(to, from).collect()).reversed()
        }
    }

    fn stretch(&self, from: f64, to: f64) -> impl Iterator<Item = Segment> {
        self.0.iter().enumerate().filter_map(move |(index, segment)| {
            let within = |position: f64| match position - index as f64 {
                t if t < SLIVER => 0.0,
                t if t > 1.0 - SLIVER => 1.0,
                t => t,
            };
            let (start, end) = (within(from), within(to));
            (start < end).then(|| segment.part(start, end))
        })
    }

    /// The position of the point nearest to `target`. Segments are searched nearest box first.
    fn position_of(&self, target: DVec3, reading: &Reading) -> Result<f64> {
        let box_distance = |segment: &Segment| {
            let (low, high) = bounds(segment.points());
            target.max(low).min(high).distance(target)
        };
        let mut candidates: Vec<_> = self.0.iter().map(box_distance).zip(0..).collect();
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut position, mut least) = (0.0, f64::INFINITY);
        for (at_least, index) in candidates {
            if at_least >= least {
                break;
            }
            reading.spend(64)?;
            let (t, distance) = self.0[index].nearest(target);
            if distance < least {
                (position, least) = (index as f64 + t, distance);
            }
        }
        Ok(position)
    }
}

/// The least and the greatest corner of the box round `points`.
pub(super) fn bounds(points: impl Iterator<Item = DVec3>) -> (DVec3, DVec3) {
    points.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(low, high), point| (low.min(point), high.max(point)))
}
