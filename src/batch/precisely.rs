//! The last resort for a row that the kernels cannot settle: scalar f64, with an error for each control vector.

use super::{Class, RowBounds, Rows};
use crate::geometry::Local;
use crate::query::{self, fields};

/// The bounds by the nets. Marks the row as faulty instead if its values are not valid.
pub(crate) fn set_bounds(rows: &mut Rows<'_>, row: usize) {
    let Ok(bezier) = rows.items.bezier(row) else { return rows.set_faulty(row) };
    let (wanted, mut found) =
        (Class::of(&bezier).wanted(rows.request), RowBounds::without_cones(bezier.bounding_box()));
    for &along in bezier.parameters().iter().filter(|_| wanted.tangent_cones || wanted.max_speed) {
        let local = Local::new(&bezier, along);
        let field = fields::derivative(&local);
        if wanted.tangent_cones {
            found.tangent_cones[along as usize] = found.take(fields::enclose(&field));
        }
        if wanted.max_speed {
            found.max_speed[along as usize] = field.max_speed(&bezier, &local);
        }
    }
    if wanted.normal_cone {
        found.normal_cone = found.take(fields::enclose(&fields::normal(&bezier)));
    }
    rows.set(row, bezier.is_curve(), &found);
}

/// The segments and the culling record of a row that has its bounds.
pub(crate) fn set_rates(rows: &mut Rows<'_>, row: usize) {
    let Ok(bezier) = rows.monitor.check().and_then(|()| rows.items.bezier(row)) else { return };
    rows.set_record(row, bezier.controls(), || query::error_form(&bezier));
    match rows.request.segments_tolerance().map(|tolerance| bezier.segments(tolerance)) {
        Some(Ok(steps)) => rows.segments[row] = [steps[0], steps.get(1).copied().unwrap_or(0)],
        Some(Err(_)) => rows.set_faulty(row),
        None => {}
    }
}
