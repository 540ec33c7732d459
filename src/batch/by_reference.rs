//! One row of a batch from the reference: its own backend, and the last resort of the others.

use super::{Class, NetKind, Outputs, Request, RowBounds, Rows, Selection};
use crate::geometry::{Bezier, Cone, Parameter};
use crate::{query, reference};

/// Fills the selected rows.
pub(crate) fn analyze(rows: &mut Rows<'_>, selection: Selection<'_>) {
    for row in selection.rows().take_while(|_| rows.monitor.check().is_ok()) {
        set_bounds(rows, row);
        if let Some(Ok(bezier)) = rows.request.wants(Outputs::NETS).then(|| rows.items.bezier(row)) {
            set_nets(rows, row, &bezier);
        }
    }
}

/// Marks the row as faulty instead if its values are not valid.
pub(crate) fn set_bounds(rows: &mut Rows<'_>, row: usize) {
    match rows.items.bezier(row) {
        Ok(bezier) => rows.set(row, bezier.is_curve(), &bounds(&bezier, rows.request)),
        Err(_) => rows.set_faulty(row),
    }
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

pub(crate) fn bounds(bezier: &Bezier, request: Request) -> RowBounds {
    let work = Class::of(bezier).wanted(request);
    let mut found = RowBounds {
        extent: bezier.bounding_box(),
        tangent_cones: [Cone::ANY; 2],
        normal_cone: Cone::ANY,
        max_speed: [0.0; 2],
        degenerate: false,
    };
    let quick = |along| work.quick.then(|| reference::bound_tangents_quickly(bezier, along)).flatten();
    if let (Some(s), Some(t)) = (quick(Parameter::S), quick(Parameter::T)) {
        found.tangent_cones = [s, t];
        found.normal_cone = reference::normal_cone_from_tangents(&s, &t);
    } else {
        for &along in bezier.parameters().iter().filter(|_| request.wants(Outputs::TANGENT_CONES)) {
            let enclosure = reference::tangent_cone(bezier, along);
            found.tangent_cones[along as usize] = enclosure.cone();
            found.degenerate |= enclosure.is_degenerate();
        }
        if work.normal_cone {
            let enclosure = reference::bound_normals(bezier);
            found.normal_cone = enclosure.cone();
            found.degenerate |= enclosure.is_degenerate();
        }
    }
    for &along in bezier.parameters().iter().filter(|_| work.max_speed) {
        found.max_speed[along as usize] = reference::max_speed(bezier, along);
    }
    found
}

fn set_nets(rows: &mut Rows<'_>, row: usize, bezier: &Bezier) {
    for kind in rows.request.nets(bezier.degrees()) {
        let net = match kind {
            NetKind::Hodograph(along) => reference::scaled_hodograph(bezier, along),
            NetKind::BoundingVectors(along) => reference::bounding_vectors(bezier, along),
            NetKind::Normal => reference::normal_net_of(bezier),
            NetKind::Exact(along) => {
                match bezier.derivative(along) {
                    Ok(exact) => rows.set_controls(kind, row, |to| to.copy_from_slice(exact.controls())),
                    Err(_) => rows.set_faulty(row),
                }
                continue;
            }
        };
        rows.set_vectors(kind, row, |to| to.copy_from_slice(net.values()));
    }
}
