//! The rows of a batch from the reference, for its own backend.

use super::{Class, NetKind, Request, RowBounds, Rows, Selection};
use crate::geometry::{Bezier, Parameter, Patch};
use crate::reference;

/// Fills the selected rows.
pub(crate) fn analyze(rows: &mut Rows<'_>, selection: Selection<'_>) {
    for row in selection.rows().take_while(|_| rows.monitor.check().is_ok()) {
        let Ok(bezier) = rows.items.bezier(row) else {
            rows.set_faulty(row);
            continue;
        };
        rows.set(row, bezier.is_curve(), &bounds(&bezier, rows.request));
        set_nets(rows, row, &bezier);
    }
}

pub(crate) fn bounds(bezier: &Bezier, request: Request) -> RowBounds {
    let (wanted, mut found) = (Class::of(bezier).wanted(request), RowBounds::without_cones(bezier.bounding_box()));
    for &along in bezier.parameters() {
        if wanted.tangent_cones && !wanted.quick {
            found.tangent_cones[along as usize] = found.take(reference::tangent_cone(bezier, along));
        }
        if wanted.max_speed {
            found.max_speed[along as usize] = reference::max_speed(bezier, along);
        }
    }
    if wanted.quick {
        if let [Some(s), Some(t)] =
            [Parameter::S, Parameter::T].map(|along| reference::bound_tangents_quickly(bezier, along))
        {
            (found.tangent_cones, found.normal_cone) = ([s, t], reference::normal_cone_from_tangents(&s, &t));
        }
    } else if wanted.normal_cone {
        found.normal_cone = found.take(reference::normal_cone(&Patch(bezier.clone())));
    }
    found
}

fn set_nets(rows: &mut Rows<'_>, row: usize, bezier: &Bezier) {
    for kind in rows.request.nets(bezier.degrees()) {
        let net = match kind {
            NetKind::Hodograph(along) => reference::scaled_hodograph(bezier, along),
            NetKind::BoundingVectors(along) => reference::bounding_vectors(bezier, along),
            NetKind::Normal => reference::normal_net(&Patch(bezier.clone())),
            NetKind::Exact(along) => {
                match reference::exact_derivative(bezier, along) {
                    Ok(exact) => rows.set_controls(kind, row, |to| to.copy_from_slice(exact.controls())),
                    Err(_) => rows.set_faulty(row),
                }
                continue;
            }
        };
        rows.set_vectors(kind, row, |to| to.copy_from_slice(net.values()));
    }
}
