//! Cutting a face's pieces down to the face.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec2;

use super::{Body, Face};
use crate::{Parameter, Piece, Source};

/// A piece is not shrunk below this share of its width, which would leave its tangents few digits.
const THINNEST: f64 = 1e-3;

/// How a piece stands to its face.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Trim {
    /// All of it belongs to the face. So it is with a curve, and with a surface that is not trimmed.
    Inside,
    /// The face's boundary may run through it.
    Cut,
    /// It holds none of the face. Only [`Trimming::classify`] says this: [`Trimming::of`] has `None` for it.
    Outside,
}

impl Trim {
    /// `"inside"`, `"cut"` or `"outside"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Inside => "inside",
            Self::Cut => "cut",
            Self::Outside => "outside",
        }
    }
}

/// Says how a model's pieces, and the parts that refinement makes of them, stand to their faces. Cheap to clone.
///
/// Get it from [`Model::try_trimming`](crate::model::Model::try_trimming). The default knows no faces, and counts
/// everything as inside.
#[derive(Clone, Debug, Default)]
pub struct Trimming {
    bodies: Arc<[Arc<Body>]>,
    /// For each entity, the body and the face of each trimmed face that has its number, one for each file.
    faces: Arc<HashMap<u64, Vec<[usize; 2]>>>,
}

impl Trimming {
    pub(crate) fn new(bodies: Arc<[Arc<Body>]>) -> Self {
        let mut faces = HashMap::<_, Vec<[usize; 2]>>::new();
        for (index, body) in bodies.iter().enumerate() {
            for (number, face) in
                body.faces.iter().enumerate().filter(|(_, face)| face.region.is_some() || face.fault.is_some())
            {
                let known = faces.entry(face.source().entity()).or_default();
                // The same entity has the same loops in every part that uses it.
                if !known.iter().any(|&[body, other]| bodies[body].faces[other].source() == face.source()) {
                    known.push([index, number]);
                }
            }
        }
        Self { bodies, faces: Arc::new(faces) }
    }

    /// How the part of `source` over `domain` stands to its face. These are the [source](Piece::source) and the
    /// [domain](Piece::domain) of one of the model's pieces, or of any part of one.
    pub fn classify(&self, source: &Source, domain: &[[f64; 2]]) -> Trim {
        self.of(source, domain).unwrap_or(Trim::Outside)
    }

    /// The same as [`classify`](Self::classify), with `None` for outside. It never means that nothing is known.
    pub fn of(&self, source: &Source, domain: &[[f64; 2]]) -> Option<Trim> {
        let mut faces =
            self.faces.get(&source.entity()).into_iter().flatten().map(|&[body, face]| &self.bodies[body].faces[face]);
        let (Some(face), &[[u0, u1], [v0, v1]]) = (faces.find(|face| face.source().file() == source.file()), domain)
        else {
            return Some(Trim::Inside);
        };
        let corners = [DVec2::new(u0, v0), DVec2::new(u1, v1)];
        if face.surface.has_domains {
            return face.overlap(corners).map(|(_, trim)| trim);
        }
        // The segments of a composite profile may have the same parameters, so it could be part of several.
        let verdicts = face.pieces().iter().enumerate().filter_map(|(index, whole)| {
            let [start, end] = [0, 1].map(|end| DVec2::new(whole.domain()[0][end], whole.domain()[1][end]));
            let (shares, [first, last]) = (corners.map(|corner| (corner - start) / (end - start)), face.corners(index));
            let is_within =
                shares.iter().all(|share| share.min_element() >= -1e-9 && share.max_element() <= 1.0 + 1e-9);
            is_within.then(|| face.overlap(shares.map(|share| first + share * (last - first))).map(|(_, trim)| trim))
        });
        verdicts.reduce(|a, b| if a == b { a } else { Some(Trim::Cut) }).unwrap_or(Some(Trim::Cut))
    }
}

impl Face {
    /// The pieces that hold some of it, each shrunk to the part that does.
    pub fn trimmed_pieces(&self) -> impl Iterator<Item = Piece> {
        self.pieces().iter().enumerate().filter_map(|(index, piece)| {
            let corners @ [first, last] = self.corners(index);
            let [a, b] = self.overlap(corners)?.0.map(|corner| (corner - first) / (last - first));
            let mut piece = piece.clone();
            for (k, along) in [Parameter::S, Parameter::T].into_iter().enumerate() {
                let (start, end) = (a[k].min(b[k]), a[k].max(b[k]));
                let extra = 0.5 * (THINNEST - (end - start)).max(0.0);
                let (start, end) = ((start - extra).min(1.0 - THINNEST), (end + extra).clamp(THINNEST, 1.0));
                if end < 1.0 - 1e-9 {
                    [piece, _] = piece.split(along, end);
                }
                if start > 1e-9 {
                    [_, piece] = piece.split(along, start / end);
                }
            }
            Some(piece)
        })
    }

    /// The parameters of piece number `index` at s = t = 0 and at s = t = 1.
    pub(super) fn corners(&self, index: usize) -> [DVec2; 2] {
        let [i, j] = self.cover.cell_of(index);
        let ([u0, u1], [v0, v1]) = (self.surface.cell(0, i), self.surface.cell(1, j));
        let [u0, u1] = if self.cover.reversed { [u1, u0] } else { [u0, u1] };
        [DVec2::new(u0, v0), DVec2::new(u1, v1)]
    }

    /// The part of a rectangle within one piece that holds all that it has of the face. Both are in coordinates that
    /// are linear in the piece's s and t.
    fn overlap(&self, corners: [DVec2; 2]) -> Option<([DVec2; 2], Trim)> {
        let Some(region) = &self.region else {
            return Some((corners, if self.fault.is_some() { Trim::Cut } else { Trim::Inside }));
        };
        let [a, b] = corners.map(|corner| self.surface.parameters_of(corner, false));
        Some(match region.overlap([a.min(b), a.max(b)])? {
            (_, true) => (corners, Trim::Inside),
            (held, false) => (held.map(|corner| self.surface.linear_coordinates(corner)), Trim::Cut),
        })
    }
}
