//! Surface entities.

use glam::{DAffine3, DVec3};

use super::fields::Fields;
use super::file::{Entry, File};
use super::splines;
use crate::formats::cad::{Boundary, Edge, Path, are_similar, extrude, forward_turn, frame, revolve, ruled};
use crate::{Bezier, Error, Piece, Result};

pub(super) fn is_surface(entry: Entry) -> bool {
    matches!(entry.kind, 108 | 114 | 118 | 120 | 122 | 128 | 140 | 190 | 192 | 194 | 196 | 198)
}

impl File<'_> {
    /// The patches of the surface `entry`, with its matrix applied, labelled as the entity `face`.
    /// A surface that has limits of its own is taken whole, and `boundary` is not called.
    pub fn patches(&self, entry: Entry, face: u64, boundary: impl FnOnce() -> Result<Boundary>) -> Result<Vec<Piece>> {
        let (fields, reading) = (self.fields(entry)?, self.reading);
        let mut map = self.transform(entry)?;
        let pieces = match entry.kind {
            114 => splines::bicubic_surface(&fields, face, reading),
            118 => self.ruled_surface(&fields, face),
            120 => self.surface_of_revolution(&fields, face),
            122 => self.tabulated_cylinder(&fields, face),
            128 => splines::b_spline_surface(&fields).and_then(|surface| reading.surface_pieces(&surface, face)),
            _ => {
                let (surface, inner) = self.analytic(&fields, 0).map_err(|error| entry.blame(error))?;
                let mut boundary = boundary()?;
                if let (true, 108, Some(rim)) = (boundary.edges.is_empty(), entry.kind, fields.optional(5)?) {
                    boundary.edges.extend(Edge::along(self.curve(rim, 0)?.transformed(&map)));
                }
                map *= inner;
                surface.cover(&boundary.transformed(&map.inverse()), face, reading)
            }
        };
        let pieces = pieces.map_err(|error| entry.blame(error))?;
        if pieces.is_empty() {
            return Err(entry.invalid("the surface has no extent"));
        }
        if map == DAffine3::IDENTITY { Ok(pieces) } else { pieces.iter().map(|piece| piece.placed(&map, 0)).collect() }
    }

    /// Type 118. Form 0 joins points at equal fractions of length, and form 1 of the parameter.
    fn ruled_surface(&self, fields: &Fields, face: u64) -> Result<Vec<Piece>> {
        let rails = [fields.pointer(1)?, fields.pointer(2)?];
        let first = self.curve(rails[0], 0)?;
        let second = self.curve(rails[1], 0)?.directed(fields.number_or_zero(3) == 0.0);
        let rational_parameters =
            fields.entry.form == 1 && rails.iter().all(|rail| matches!(rail.kind, 110 | 112 | 126));
        if !rational_parameters && !are_similar(&first, &second) {
            return Err(Error::invalid(
                "rulings that pair unlike curves by length or angle have no exact rational form",
            ));
        }
        ruled([&first, &second], face, self.reading)
    }

    /// Type 120. Its first parameter runs along the profile and its second is the angle.
    fn surface_of_revolution(&self, fields: &Fields, face: u64) -> Result<Vec<Piece>> {
        let [start, end] = ends(&self.curve(fields.pointer(1)?, 0)?)?;
        let frame = frame(start, end - start, None)?;
        let profile = self.curve(fields.pointer(2)?, 0)?.transformed(&frame.inverse());

        let transposed = |piece: &Piece| {
            let [m, n] = piece.bezier().degrees();
            let bezier = Bezier::from_fn([n, m], |i, j| piece.bezier().control(j, i));
            Piece::over(bezier, piece.source().clone(), [piece.domain()[1], piece.domain()[0]])
        };
        Ok(revolve(&profile, &frame, forward_turn(fields.array(3)?), face, self.reading)?
            .iter()
            .map(transposed)
            .collect())
    }

    /// Type 122: a curve, and the point to which its start is moved.
    fn tabulated_cylinder(&self, fields: &Fields, face: u64) -> Result<Vec<Piece>> {
        let profile = self.curve(fields.pointer(1)?, 0)?;
        extrude(&profile, fields.point(2)? - ends(&profile)?[0], [0.0, 1.0], face, self.reading)
    }
}

pub(super) fn ends(path: &Path) -> Result<[DVec3; 2]> {
    path.ends().ok_or_else(|| Error::invalid("a curve that it uses is empty"))
}
