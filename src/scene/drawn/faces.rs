//! From a face to its cells.

use glam::{DVec2, DVec3};

use super::record::{Record, Sweep};
use super::trims::Trims;
use crate::brep::{Analytic, Face, FinerBoundary, Trim};
use crate::geometry::Bezier;
use crate::scene::cell::cut_up;
use crate::scene::chart::{Chart, Window};
use crate::scene::faces::nets;
use crate::scene::frame::Sizing;

/// A net is cut while it turns by over about 100°, so that it has a cone, and bounds that are near its least bend.
const MOST_BEND: f64 = 1.8;

/// A border is drawn if the face may go on this share of the cell beyond it, which is over the error of a straight arc.
const BEYOND: f64 = 1e-6;

/// Each comes with a net whose normals hold its own.
pub(super) fn cells(face: &Face, boundary: &FinerBoundary, sizing: &Sizing) -> Vec<(Record, Bezier)> {
    let mut cells = Vec::new();
    let mut add = |chart: Chart, net: &Bezier, record: &dyn Fn() -> Record| {
        let Some(trims) = Trims::new(face, boundary, &chart) else { return };
        let (record, [a, b]) = (record(), face.surface.seam_widths);
        let radius = (a.max(b) + 2.0 * face.approximation()) * sizing.stretch;
        cells.push((Record { flags: record.flags | borders(face, &chart), radius, trims, ..record }, net.clone()));
    };
    for (net, chart, held, _) in nets(face, sizing) {
        let Some(form) = face.surface.analytic else {
            cut_up(
                net,
                MOST_BEND,
                (),
                |_, ()| Some(()),
                |net, window, ()| add(chart.part(window), net, &|| Record::of_net(net)),
            );
            continue;
        };
        // The net's own s runs so that its normal is outward.
        let (middle, half) = (held[0].midpoint(held[1]), (0.5 * (held[1] - held[0])).copysign(chart.step));
        if half.x != 0.0 && half.y != 0.0 {
            let chart = Chart { start: middle - half, step: 2.0 * half, ..Chart::default() };
            add(chart, &net, &|| sweep(form, [middle, half], sizing));
        }
    }
    cells
}

/// A bit for each border at which another cell may start: where s is 0 and 1, and then where t is.
fn borders(face: &Face, chart: &Chart) -> u32 {
    let goes_on = |side: &usize| {
        let (k, mut strip) = (side / 2, [DVec2::splat(BEYOND), DVec2::splat(1.0 - BEYOND)]);
        [strip[0][k], strip[1][k]] = [[-BEYOND, 1.0 + BEYOND][side % 2]; 2];
        let (strip, [low, high]) = (chart.window(strip), face.surface.domain_corners());
        let is_covered = face.surface.periods[k].is_some() || (low[k]..=high[k]).contains(&strip[0][k]);
        is_covered && face.side(strip) != Trim::Outside
    };
    (0..4).filter(goes_on).map(|side| 1 << side).sum()
}

/// The part of a closed form that reaches `half` each way from the parameters `middle`.
fn sweep(form: Analytic, [middle, half]: Window, sizing: &Sizing) -> Record {
    let (jet, matrix, radius) = (form.jet(middle), sizing.matrix, form.radius(middle.y));
    let [around, along] = [jet.du * half.x, jet.dv * half.y].map(|own| [matrix * own, DVec3::ZERO]);
    let (mut sweep, centre) = (Sweep { around, along, ..Sweep::default() }, sizing.point(jet.point));
    // The derivatives of the distance from the axis, and the greatest of the first, with the tube's radius.
    let (frame, widening, steepest, minor) = match form {
        Analytic::Plane { .. } => return Record::of_sweep(centre, sweep, DVec3::ZERO),
        Analytic::Cone { frame, step, .. } => (frame, DVec2::new(step.x * half.y, 0.0), step.x.abs(), 0.0),
        Analytic::Torus { frame, minor, .. } => {
            let (sine, cosine) = middle.y.sin_cos();
            sweep.angles.y = half.y.abs();
            (frame, -minor * half.y * DVec2::new(sine, cosine * half.y), minor, minor)
        }
    };
    let (outward, spoke) = (DVec2::from_angle(middle.x), minor * DVec2::from_angle(middle.y));
    sweep.around[1] = matrix * (frame.matrix3 * outward.extend(0.0)) * (-radius * half.x * half.x);
    sweep.along[1] = matrix * (frame.matrix3 * (outward * spoke.x).extend(spoke.y)) * (-half.y * half.y);
    (sweep.angles.x, sweep.widening) = (half.x.abs(), if radius == 0.0 { DVec2::ZERO } else { widening / radius });
    let bends = DVec3::new(radius.abs() * half.x * half.x, steepest * (half.x * half.y).abs(), minor * half.y * half.y);
    Record::of_sweep(centre, sweep, bends * sizing.stretch)
}
