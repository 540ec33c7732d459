//! Curves, edges and the loops round a face.

use super::geometry::Geometry;
use super::record::{Fields, Id, Record};
use super::splines::CURVE_FORMS;
use crate::Result;
use crate::formats::cad::{Conic, Curve, Edge, Path};

const CONICS: &[&str] = &["CIRCLE", "ELLIPSE", "PARABOLA", "HYPERBOLA"];
const ON_SURFACE: &[&str] = &["SURFACE_CURVE", "SEAM_CURVE", "INTERSECTION_CURVE", "BOUNDED_SURFACE_CURVE"];
const COMPOSITES: &[&str] =
    &["COMPOSITE_CURVE", "COMPOSITE_CURVE_ON_SURFACE", "BOUNDARY_CURVE", "OUTER_BOUNDARY_CURVE"];

/// One use of an `EDGE_CURVE` in a loop, or a loop that has no such edges.
pub(super) struct EdgeUse {
    pub id: Id,
    pub forward: bool,
}

impl Geometry<'_> {
    pub fn curve(&self, id: Id, depth: usize) -> Result<Curve> {
        self.curve_of(&self.nested(id, depth)?, depth)
    }

    fn curve_of(&self, record: &Record, depth: usize) -> Result<Curve> {
        if record.is("LINE") {
            let fields = record.own("LINE");
            Ok(Curve::Line { origin: self.point(fields.reference(0)?)?, step: self.vector(fields.reference(1)?)? })
        } else if record.is_any(CONICS) {
            self.conic(record)
        } else if record.is_any(CURVE_FORMS) {
            Path::of_spline(&self.spline_curve(record)?, self.file.reading).map(Curve::Bounded)
        } else if record.is_any(ON_SURFACE) {
            self.curve(record.own("SURFACE_CURVE").reference(0)?, depth + 1)
        } else if record.is("TRIMMED_CURVE") {
            self.trimmed(record.own("TRIMMED_CURVE"), depth).map(Curve::Bounded)
        } else if record.is("POLYLINE") {
            Ok(Curve::Bounded(Path::polyline(&self.points(&record.own("POLYLINE").references(0)?)?)))
        } else if record.is_any(COMPOSITES) {
            self.composite(record, depth).map(Curve::Bounded)
        } else if record.is("CURVE_REPLICA") {
            let fields = record.own("CURVE_REPLICA");
            Ok(self.curve(fields.reference(0)?, depth + 1)?.transformed(&self.transform(fields.reference(1)?)?))
        } else {
            Err(record.invalid("this sort of curve has no exact rational form, or is not supported"))
        }
    }

    fn conic(&self, record: &Record) -> Result<Curve> {
        let name = record.first_of(CONICS);
        let (frame, fields) = (self.frame(record.own("CONIC").reference(0)?)?, record.fields(name, 2));
        let first = fields.number(0)?;
        Ok(match name {
            "CIRCLE" => Curve::conic(Conic::Ellipse, &frame, [first, first]),
            "ELLIPSE" => Curve::conic(Conic::Ellipse, &frame, [first, fields.number(1)?]),
            "PARABOLA" => Curve::conic(Conic::Parabola, &frame, [first, 2.0 * first]),
            _ => Curve::conic(Conic::Hyperbola, &frame, [first, fields.number(1)?]),
        })
    }

    /// A curve without its trims, for a user that has limits of its own, and whether it runs the same way.
    fn untrimmed(&self, id: Id, depth: usize) -> Result<(Curve, bool)> {
        let record = self.nested(id, depth)?;
        if record.is("TRIMMED_CURVE") {
            let fields = record.own("TRIMMED_CURVE");
            let (curve, forward) = self.untrimmed(fields.reference(0)?, depth + 1)?;
            Ok((curve, forward == fields.flag(3)?))
        } else if record.is_any(ON_SURFACE) {
            self.untrimmed(record.own("SURFACE_CURVE").reference(0)?, depth + 1)
        } else {
            Ok((self.curve_of(&record, depth)?, true))
        }
    }

    fn trimmed(&self, fields: Fields, depth: usize) -> Result<Path> {
        let (basis, same_way) = self.untrimmed(fields.reference(0)?, depth + 1)?;
        let forward = same_way == fields.flag(3)?;
        let mut trims = [fields.list(1)?, fields.list(2)?];
        if !forward {
            trims.reverse();
        }
        // Each trim is a point, a parameter or both. Points do not depend on the unit of angle,
        // which exporters often get wrong.
        let path = if let [Some(start), Some(end)] = trims.map(|trim| trim.optional(0).or(trim.optional(1))) {
            basis.between_points(self.point(start)?, self.point(end)?, self.file.reading)?
        } else {
            let unit = if basis.is_ellipse() { self.units.angle } else { 1.0 };
            let [start, end] = trims.map(|trim| trim.number(1).or_else(|_| trim.number(0)));
            basis.between_parameters(start? * unit, end? * unit)
        };
        Ok(path.directed(forward))
    }

    fn composite(&self, record: &Record, depth: usize) -> Result<Path> {
        let mut segments = Vec::new();
        for id in record.own("COMPOSITE_CURVE").references(0)? {
            let segment = self.file.record(id)?;
            let fields = segment.fields("COMPOSITE_CURVE_SEGMENT", 0);
            let path = self.curve(fields.reference(2)?, depth + 1)?.whole();
            segments.extend(path.ok_or_else(|| segment.invalid("its curve is endless"))?.directed(fields.flag(1)?).0);
        }
        Ok(Path(segments))
    }

    /// The edges of a face's `bounds` or of a wire's loops, directed as the loops run.
    pub fn edge_uses(&self, bounds: &[Id]) -> Result<Vec<EdgeUse>> {
        let mut uses = Vec::new();
        for &bound in bounds {
            let (mut record, mut forward) = (self.file.record(bound)?, true);
            if record.is_any(&["FACE_BOUND", "FACE_OUTER_BOUND"]) {
                let fields = record.own("FACE_BOUND");
                (forward, record) = (fields.flag(1)?, self.file.record(fields.reference(0)?)?);
            }
            if record.is("EDGE_LOOP") {
                for id in record.own("PATH").references(0)? {
                    uses.push(self.edge_use(id, forward, 0)?);
                }
            } else {
                uses.push(EdgeUse { id: record.id, forward });
            }
        }
        Ok(uses)
    }

    pub fn edge_use(&self, id: Id, forward: bool, depth: usize) -> Result<EdgeUse> {
        if !self.file.has_type(id, "ORIENTED_EDGE") {
            return Ok(EdgeUse { id, forward });
        }
        let record = self.nested(id, depth)?;
        let fields = record.fields("ORIENTED_EDGE", 3);
        self.edge_use(fields.reference(0)?, forward == fields.flag(1)?, depth + 1)
    }

    pub fn edge(&self, EdgeUse { id, forward }: &EdgeUse) -> Result<Edge> {
        let record = self.file.record(*id)?;
        if record.is("VERTEX_LOOP") {
            let vertex = self.vertex(record.own("VERTEX_LOOP").reference(0)?)?;
            return Ok(Edge { ends: [vertex; 2], path: Path::default(), forward: true });
        }
        if record.is("POLY_LOOP") {
            let mut corners = self.points(&record.own("POLY_LOOP").references(0)?)?;
            let first = *corners.first().ok_or_else(|| record.invalid("it has no points"))?;
            corners.push(first);
            return Ok(Edge { ends: [first; 2], path: Path::polyline(&corners), forward: *forward });
        }
        let record = record.expect(&["EDGE_CURVE"])?;
        let (vertices, fields) = (record.own("EDGE"), record.fields("EDGE_CURVE", 3));
        let mut ends = [self.vertex(vertices.reference(0)?)?, self.vertex(vertices.reference(1)?)?];
        let (curve, same_way) = self.untrimmed(fields.reference(0)?, 0)?;
        let along_curve = same_way == fields.flag(1)?;
        if !along_curve {
            ends.reverse();
        }
        let path = curve.between_points(ends[0], ends[1], self.file.reading)?;
        Ok(Edge { ends, path, forward: *forward == along_curve })
    }
}
