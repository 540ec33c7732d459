//! One row of a batch from the reference: its own backend, and the last resort of the others.

use super::{Class, Found, Nets, Outputs, Request, Rows};
use crate::geometry::{Bezier, Cone, Parameter};
use crate::reference;

/// Fills every row.
pub(crate) fn analyze(items: &[&Bezier], request: Request, rows: &mut Rows<'_>) {
    for (row, bezier) in items.iter().enumerate() {
        rows.set(row, bezier.is_curve(), &bounds(bezier, request));
        if request.wants(Outputs::NETS) {
            rows.set_nets(row, nets(bezier, request));
        }
    }
}

pub(crate) fn bounds(bezier: &Bezier, request: Request) -> Found {
    let work = Class::of(bezier).work(request);
    let mut found = Found {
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

fn nets(bezier: &Bezier, request: Request) -> Nets {
    let each = |output| bezier.parameters().iter().copied().filter(move |_| request.wants(output));
    let has_normals = request.wants(Outputs::NORMAL_NET) && !bezier.is_curve();
    Nets {
        hodographs: each(Outputs::HODOGRAPHS).map(|along| reference::scaled_hodograph(bezier, along)).collect(),
        bounding_vectors: each(Outputs::BOUNDING_VECTORS)
            .map(|along| reference::bounding_vectors(bezier, along))
            .collect(),
        normal_net: has_normals.then(|| reference::normal_net_of(bezier)),
        exact_hodographs: each(Outputs::EXACT_HODOGRAPHS).map(|along| bezier.derivative(along)).collect(),
    }
}
