//! B-spline curves and surfaces in all their forms. Points are Cartesian, with separate weights.

use std::iter::repeat_n;

use super::geometry::Geometry;
use super::record::{Fields, Record};
use crate::geometry::bezier::check_degree;
use crate::{Error, Knots, NurbsCurve, NurbsSurface, Result};

pub(super) const CURVE_FORMS: &[&str] =
    &["B_SPLINE_CURVE_WITH_KNOTS", "BEZIER_CURVE", "UNIFORM_CURVE", "QUASI_UNIFORM_CURVE", "B_SPLINE_CURVE"];

pub(super) const SURFACE_FORMS: &[&str] =
    &["B_SPLINE_SURFACE_WITH_KNOTS", "BEZIER_SURFACE", "UNIFORM_SURFACE", "QUASI_UNIFORM_SURFACE", "B_SPLINE_SURFACE"];

impl Geometry<'_> {
    pub fn spline_curve(&self, record: &Record) -> Result<NurbsCurve> {
        let (fields, form) = (record.own("B_SPLINE_CURVE"), record.first_of(CURVE_FORMS));
        let points = self.points(&fields.references(1)?)?;
        let knots = knots(record, form, fields.count(0)?, points.len(), (record.fields(form, 6), [0, 1]))?;
        let curve = if record.is("RATIONAL_B_SPLINE_CURVE") {
            let weights = record.fields("RATIONAL_B_SPLINE_CURVE", 6).list(0)?.each(Fields::number)?;
            NurbsCurve::from_cartesian(knots, points, weights)
        } else {
            NurbsCurve::polynomial(knots, points)
        };
        curve.map_err(|error| error.at(record.label()))
    }

    pub fn spline_surface(&self, record: &Record) -> Result<NurbsSurface> {
        let (fields, form) = (record.own("B_SPLINE_SURFACE"), record.first_of(SURFACE_FORMS));
        let rows = fields.list(2)?.each(Fields::references)?;
        let columns = rows.first().map_or(0, Vec::len);
        if rows.iter().any(|row| row.len() != columns) {
            return Err(record.invalid("the rows of control points differ in length"));
        }
        let listed = record.fields(form, 8);
        let u = knots(record, form, fields.count(0)?, rows.len(), (listed, [0, 2]))?;
        let v = knots(record, form, fields.count(1)?, columns, (listed, [1, 3]))?;
        let points = self.points(&rows.concat())?;
        let surface = if record.is("RATIONAL_B_SPLINE_SURFACE") {
            let rows = record.fields("RATIONAL_B_SPLINE_SURFACE", 8).list(0)?;
            let weights = rows.each(|rows, index| rows.list(index)?.each(Fields::number))?;
            NurbsSurface::from_cartesian([u, v], points, weights.concat())
        } else {
            NurbsSurface::polynomial([u, v], points)
        };
        surface.map_err(|error| error.at(record.label()))
    }
}

/// The knots for `count` control points. If the `form` lists them, `listed` says which attributes
/// hold the multiplicities and the values.
fn knots(record: &Record, form: &str, degree: usize, count: usize, listed: (Fields, [usize; 2])) -> Result<Knots> {
    check_degree(degree).map_err(|error| error.at(record.label()))?;
    let knots = if form.ends_with("WITH_KNOTS") {
        let (fields, [multiplicities, values]) = listed;
        let multiplicities = fields.list(multiplicities)?.each(Fields::count)?;
        explicit(degree, count, &multiplicities, &fields.list(values)?.each(Fields::number)?)
    } else {
        implicit(form, degree, count)
    };
    knots.map_err(|error| error.at(record.label()))
}

fn explicit(degree: usize, count: usize, multiplicities: &[usize], values: &[f64]) -> Result<Knots> {
    if multiplicities.len() != values.len() {
        let (multiplicities, values) = (multiplicities.len(), values.len());
        return Err(Error::invalid(format!("there are {values} knots but {multiplicities} multiplicities")));
    }
    let total = multiplicities.iter().fold(0usize, |sum, &times| sum.saturating_add(times));
    let knots = values.iter().zip(multiplicities).flat_map(|(&value, &times)| repeat_n(value, times));
    match *multiplicities {
        _ if total == count + degree + 1 => Knots::new(degree, knots),
        // Some exporters write a periodic spline as they store it, with one period of knots.
        [first, .., last] if first > 0 && first == last && total - first == count => {
            Knots::periodic(degree, knots.skip(first - 1))
        }
        _ => Err(Error::invalid(format!(
            "{count} control points of degree {degree} take {} knots, not {total}",
            count + degree + 1
        ))),
    }
}

/// The knots that ISO 10303-42 gives to the forms that list none. They are 1 apart.
fn implicit(form: &str, degree: usize, count: usize) -> Result<Knots> {
    if count <= degree {
        return Err(Error::invalid(format!("degree {degree} takes more than {count} control points")));
    }
    let indices = 0..=count + degree;
    if form.starts_with("UNIFORM") {
        Knots::new(degree, indices.map(|k| k as f64 - degree as f64))
    } else if !form.starts_with("BEZIER") {
        Knots::new(degree, indices.map(|k| (k.clamp(degree, count) - degree) as f64))
    } else if (count - 1).is_multiple_of(degree) {
        Knots::new(degree, indices.map(|k| ((k.clamp(1, count) - 1) / degree) as f64))
    } else {
        Err(Error::invalid(format!("{count} control points do not make whole Bézier segments of degree {degree}")))
    }
}
