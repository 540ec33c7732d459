//! Surface entities.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};

use super::fields::Fields;
use super::file::{Entry, File};
use super::splines;
use crate::formats::cad::{Boundary, Edge, Path, Surface, are_similar, extrude, frame, revolve, ruled};
use crate::{Error, Piece, Result};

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

    /// An analytic surface without its own matrix, and the matrices of the surfaces that it is an offset of.
    fn analytic(&self, fields: &Fields, depth: usize) -> Result<(Surface, DAffine3)> {
        let placed = |axis, reference| -> Result<DAffine3> {
            let axis = self.direction(fields, axis)?.unwrap_or(DVec3::Z);
            let reference = if fields.entry.form == 1 { self.direction(fields, reference)? } else { None };
            let location = fields.pointer(1)?;
            frame(
                self.transform(location)?.transform_point3(self.fields(location)?.expect(116)?.point(1)?),
                axis,
                reference,
            )
        };
        let surface = match fields.entry.kind {
            108 => {
                let normal = fields.point(1)?;
                Surface::plane(&frame(normal * (fields.number(4)? / normal.length_squared()), normal, None)?)
            }
            190 => Surface::plane(&placed(2, 3)?),
            192 => Surface::cone(placed(2, 4)?, fields.number(3)?, 0.0)?,
            194 => Surface::cone(placed(2, 5)?, fields.number(3)?, fields.number(4)?.to_radians())?,
            196 => {
                Surface::torus(placed(if fields.entry.form == 1 { 3 } else { usize::MAX }, 4)?, 0.0, fields.number(2)?)?
            }
            198 => Surface::torus(placed(2, 5)?, fields.number(3)?, fields.number(4)?)?,
            140 => {
                let basis = fields.pointer(5)?;
                let (surface, inner) = self.analytic(&self.nested(basis, depth + 1)?, depth + 1)?;
                let map = self.transform(basis)? * inner;
                // The indicator picks the side of a plane. On a curved surface it refers to a point
                // that an endless surface does not have, and the normal is followed.
                let indicator = map.inverse().transform_vector3(fields.point(1)?);
                let against = surface.plane_normal().is_some_and(|normal| normal.dot(indicator) < 0.0);
                return Ok((surface.offset(if against { -1.0 } else { 1.0 } * fields.number(4)?)?, map));
            }
            _ if depth > 0 => {
                return Err(Error::invalid("the offset of a free-form surface has no exact rational form"));
            }
            _ => return Err(Error::invalid("expected a surface")),
        };
        Ok((surface, DAffine3::IDENTITY))
    }

    fn direction(&self, fields: &Fields, index: usize) -> Result<Option<DVec3>> {
        let Some(entry) = fields.optional(index)? else { return Ok(None) };
        Ok(Some(self.transform(entry)?.transform_vector3(self.fields(entry)?.expect(123)?.point(1)?)))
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
        let [first, last] = fields.array(3)?;
        let sweep = if last > first { (last - first).min(TAU) } else { TAU - (first - last).rem_euclid(TAU) };
        let transposed = |piece: &Piece| {
            Piece::over(piece.bezier().transposed(), piece.source().clone(), [piece.domain()[1], piece.domain()[0]])
        };
        Ok(revolve(&profile, &frame, [first, first + sweep], face, self.reading)?.iter().map(transposed).collect())
    }

    /// Type 122: a curve, and the point to which its start is moved.
    fn tabulated_cylinder(&self, fields: &Fields, face: u64) -> Result<Vec<Piece>> {
        let profile = self.curve(fields.pointer(1)?, 0)?;
        extrude(&profile, fields.point(2)? - ends(&profile)?[0], [0.0, 1.0], face, self.reading)
    }
}

fn ends(path: &Path) -> Result<[DVec3; 2]> {
    path.ends().ok_or_else(|| Error::invalid("a curve that it uses is empty"))
}
