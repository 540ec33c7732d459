//! Surfaces, and the patches of a face.

use glam::DVec3;

use super::geometry::Geometry;
use super::record::{Fields, Id, Record};
use super::splines::SURFACE_FORMS;
use crate::formats::cad::{Boundary, Edge, Shape, Surface};
use crate::{Piece, Result};

const ELEMENTARY: &[&str] = &[
    "PLANE",
    "CYLINDRICAL_SURFACE",
    "CONICAL_SURFACE",
    "SPHERICAL_SURFACE",
    "DEGENERATE_TOROIDAL_SURFACE",
    "TOROIDAL_SURFACE",
];

impl Geometry<'_> {
    /// The patches of an `ADVANCED_FACE` or a `FACE_SURFACE`, with normals along the face's.
    pub fn face(&self, face: &Record) -> Result<Vec<Piece>> {
        let fields = face.fields("FACE_SURFACE", 2);
        let mut surface = self.surface(fields.reference(0)?, 0)?;
        surface.reversed ^= !fields.flag(1)?;
        let mut boundary = Boundary { edges: Vec::new(), oriented: true };
        if surface.needs_boundary() {
            let uses = self.edge_uses(&face.own("FACE").references(0)?)?;
            boundary.edges = uses.iter().map(|edge| self.edge(edge)).collect::<Result<_>>()?;
        }
        surface.cover(&boundary, face.id, self.file.reading)
    }

    /// The patches of a surface that is a shape by itself, and not under a face.
    pub fn loose_surface(&self, record: &Record) -> Result<Vec<Piece>> {
        let (surface, mut boundary) = (self.surface(record.id, 0)?, Boundary::default());
        if record.is("CURVE_BOUNDED_SURFACE") && surface.needs_boundary() && surface.window.is_none() {
            let fields = record.own("CURVE_BOUNDED_SURFACE");
            // With an implicit outer boundary, the curves are only holes.
            for id in if fields.flag(2)? { Vec::new() } else { fields.references(1)? } {
                boundary.edges.extend(self.curve(id, 0)?.whole().and_then(Edge::along));
            }
        }
        surface.cover(&boundary, record.id, self.file.reading)
    }

    fn surface(&self, id: Id, depth: usize) -> Result<Surface> {
        let record = self.nested(id, depth)?;
        let basis = |fields: Fields| self.surface(fields.reference(0)?, depth + 1);
        if record.is_any(ELEMENTARY) {
            self.elementary(&record)
        } else if record.is_any(SURFACE_FORMS) {
            Ok(Shape::Spline(self.spline_surface(&record)?).into())
        } else if record.is("SURFACE_OF_LINEAR_EXTRUSION") {
            let profile = self.curve(record.own("SWEPT_SURFACE").reference(0)?, 0)?;
            let step = self.vector(record.fields("SURFACE_OF_LINEAR_EXTRUSION", 2).reference(0)?)?;
            Ok(Shape::Extruded { profile, step }.into())
        } else if record.is("SURFACE_OF_REVOLUTION") {
            let profile = self.curve(record.own("SWEPT_SURFACE").reference(0)?, 0)?;
            let axis = self.frame(record.fields("SURFACE_OF_REVOLUTION", 2).reference(0)?)?;
            Surface::revolved(profile, axis.translation, axis.transform_vector3(DVec3::Z))
        } else if record.is("OFFSET_SURFACE") {
            let fields = record.own("OFFSET_SURFACE");
            basis(fields)?.offset(fields.number(1)?).map_err(|error| error.at(record.label()))
        } else if record.is("RECTANGULAR_TRIMMED_SURFACE") {
            let fields = record.own("RECTANGULAR_TRIMMED_SURFACE");
            self.windowed(basis(fields)?, fields)
        } else if record.is("CURVE_BOUNDED_SURFACE") {
            basis(record.own("CURVE_BOUNDED_SURFACE"))
        } else {
            Err(record.invalid("this sort of surface is not supported"))
        }
    }

    fn elementary(&self, record: &Record) -> Result<Surface> {
        let frame = self.frame(record.own("ELEMENTARY_SURFACE").reference(0)?)?;
        let name = record.first_of(ELEMENTARY);
        let sizes = record.fields(name.trim_start_matches("DEGENERATE_"), 2);
        let surface = match name {
            "PLANE" => Ok(Surface::plane(&frame)),
            "CYLINDRICAL_SURFACE" => Surface::cone(frame, sizes.number(0)?, 0.0),
            "CONICAL_SURFACE" => Surface::cone(frame, sizes.number(0)?, sizes.number(1)? * self.units.angle),
            "SPHERICAL_SURFACE" => Surface::torus(frame, 0.0, sizes.number(0)?),
            // The inner sheet, with its normal out of the volume, is the near side of the opposite circle.
            "DEGENERATE_TOROIDAL_SURFACE" if !record.fields(name, 4).flag(0)? => {
                Surface::torus(frame, -sizes.number(0)?.abs(), sizes.number(1)?)
            }
            _ => Surface::torus(frame, sizes.number(0)?, sizes.number(1)?),
        };
        surface.map_err(|error| error.at(record.label()))
    }

    /// Applies the limits u1, u2, v1, v2 and the two senses of a `RECTANGULAR_TRIMMED_SURFACE`.
    fn windowed(&self, mut surface: Surface, fields: Fields) -> Result<Surface> {
        let is_angle = match &surface.shape {
            Shape::Extruded { profile, .. } => [profile.is_ellipse(), false],
            Shape::Revolved { profile, .. } => [true, profile.is_ellipse()],
            Shape::Torus { .. } => [true, true],
            Shape::Spline(_) => [false, false],
        };
        let mut window = [[0.0; 2]; 2];
        for (k, range) in window.iter_mut().enumerate() {
            let unit = if is_angle[k] { self.units.angle } else { 1.0 };
            *range = [fields.number(1 + 2 * k)? * unit, fields.number(2 + 2 * k)? * unit];
            if !fields.flag(5 + k)? {
                range.reverse();
                surface.reversed ^= true;
            }
        }
        Ok(Surface { window: Some(window), ..surface })
    }
}
