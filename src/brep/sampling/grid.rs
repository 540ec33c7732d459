//! A regular grid over a face's parameters.

use glam::{DAffine3, DVec2, DVec3};

use super::bending::Bending;
use crate::Interrupt;
use crate::brep::Face;

/// One point of a [face's grid](Face::grid). Its values are numerical, and not bounds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FaceSample {
    /// The face's u and v.
    pub parameters: [f64; 2],
    /// The point of the surface.
    pub point: DVec3,
    /// The outward unit normal. At a pole it is the limit from inside, where there is one.
    pub normal: Option<DVec3>,
    /// The principal curvatures, the greater first. They are negative where the face is convex.
    pub principal: Option<[f64; 2]>,
    /// Whether the face [contains](Face::contains) the point.
    pub is_inside: bool,
}

impl Face {
    /// `size` × `size` samples at one of its part's [placements](crate::model::Part::placements), with v running
    /// fastest, as UV-Net takes them (Jayaraman et al., 2021).
    ///
    /// They are evenly spaced, ends included, over the least rectangle of parameters that holds the face. u runs
    /// backwards where that makes the step in u, crossed with the step in v, point outward.
    pub fn grid(&self, size: usize, placement: &DAffine3) -> impl ExactSizeIterator<Item = FaceSample> {
        let mut ranges = [0, 1].map(|k| self.range(k));
        if self.is_turned_round(placement) {
            ranges[0].reverse();
        }
        (0..size * size).map(move |index| {
            Interrupt::check();
            let parameters @ [u, v] = [(ranges[0], index / size), (ranges[1], index % size)]
                .map(|([start, end], step)| (1.0 - share(step, size)) * start + share(step, size) * end);
            let at = DVec2::from(parameters);
            let bending = Bending::of(&self.surface, at).map(|own| own.facing(self.sense()).mapped(&placement.matrix3));
            FaceSample {
                parameters,
                point: placement.transform_point3(self.surface.point(at)),
                normal: bending.map(|(normal, _)| normal),
                principal: bending.and_then(|(_, principal)| principal),
                is_inside: self.contains(u, v),
            }
        })
    }

    /// Whether x_u × x_v points inward at this placement.
    pub(super) fn is_turned_round(&self, placement: &DAffine3) -> bool {
        self.sense() * placement.matrix3.determinant() < 0.0
    }
}

/// Value number `step` of `size` from 0 to 1. A single one is in the middle.
pub(super) fn share(step: usize, size: usize) -> f64 {
    if size == 1 { 0.5 } else { step as f64 / (size - 1) as f64 }
}
