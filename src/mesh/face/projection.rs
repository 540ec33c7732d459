//! Charts with no seam and no pole: a plane's own, and a sphere's stereographic projection from off the face.

use glam::{DMat3, DVec2, DVec3};

use super::fold::keeps_its_side;
use crate::brep::{Analytic, Face, Surface};
use crate::mesh::options::VANISHING;
use crate::mesh::polyline::Polyline;

/// A spline is a plane if it is flat to this share of its size, as a file's digits leave one, and to a vanishing
/// share of the tolerance. Its thickness is counted in the error.
const FLAT: f64 = 1e-7;
/// The plane is taken at this place in the domain, which is off the middle because a joint or a fold often lies there.
const PROBE: DVec2 = DVec2::new(0.4871, 0.5173);
/// Heuristics: the most loops whose middles are tried as the point to project from, and how many of its own lengths
/// each chord must be from that point, near which the chart stretches without limit.
const LOOPS_TRIED: usize = 4;
const CLEARANCE: f64 = 2.0;

/// The last of the `axes` is along x_u × x_v.
pub struct Plane {
    origin: DVec3,
    pub axes: DMat3,
    /// The surface is within this of it.
    pub thickness: f64,
}

/// The projection is from the point opposite to the last of the `axes`.
pub struct Sphere {
    centre: DVec3,
    pub radius: f64,
    axes: DMat3,
    /// 1 if x_u × x_v points away from the centre, and otherwise −1.
    outward: f64,
}

fn axes_round(z: DVec3) -> DMat3 {
    let (x, y) = z.any_orthonormal_pair();
    DMat3::from_cols(x, y, z)
}

impl Plane {
    pub fn of(surface: &Surface, tolerance: f64) -> Option<Self> {
        if matches!(surface.analytic, Some(Analytic::Cone { .. } | Analytic::Torus { .. })) {
            return None;
        }
        let [low, high] = [0, 1].map(|end| DVec2::from(surface.domain().map(|range| range[end])));
        let jet = surface.jet(low + (high - low) * PROBE);
        let (origin, normal) = (jet.point, jet.du.cross(jet.dv).try_normalize()?);
        let (mut thickness, most) = (0.0f64, (FLAT * surface.size).min(VANISHING * tolerance));
        let is_thin = surface.patches.iter().flat_map(|patch| patch.points()).all(|point| {
            thickness = thickness.max((point - origin).dot(normal).abs());
            thickness <= most
        });
        // A flat surface that folds over covers more than its edges enclose.
        let is_unfolded = || surface.patches.iter().all(|patch| keeps_its_side(patch, normal));
        let is_plane = surface.analytic.is_some() || (is_thin && is_unfolded());
        is_plane.then(|| Self { origin, axes: axes_round(normal), thickness })
    }

    pub fn at(&self, at: DVec2) -> DVec3 {
        self.origin + self.axes * at.extend(0.0)
    }

    /// A point's place in the chart, and its foot.
    pub fn project(&self, point: DVec3) -> (DVec2, DVec3) {
        let local = self.axes.transpose() * (point - self.origin);
        (local.truncate(), point - local.z * self.axes.z_axis)
    }
}

impl Sphere {
    /// Unless the face leaves no room for the point to project from.
    pub fn of(face: &Face, polylines: &[Polyline]) -> Option<Self> {
        let form @ Analytic::Torus { frame, major: 0.0, minor: radius } = face.surface.analytic? else { return None };
        let (centre, jet) = (frame.translation, form.jet(face.surface.middle()));
        let outward = jet.du.cross(jet.dv).dot(jet.point - centre).signum();
        let chords = |edge: usize| {
            polylines[edge].samples.windows(2).map(|pair| [pair[0].point - centre, pair[1].point - centre])
        };
        let middles = face.loops.iter().take(LOOPS_TRIED).flat_map(|ring| {
            let area = ring.coedges.iter().map(|coedge| {
                chords(coedge.edge).map(|[a, b]| a.cross(b)).sum::<DVec3>() * if coedge.forward { 1.0 } else { -1.0 }
            });
            // The face is on the left, so the loop's vector area, reversed, points away from it.
            (area.sum::<DVec3>() * -outward).try_normalize()
        });
        let clearance = |from: DVec3| {
            let lengths = face.coedges().flat_map(|coedge| chords(coedge.edge));
            lengths.map(|[a, b]| a.distance(radius * from) - CLEARANCE * a.distance(b)).fold(f64::INFINITY, f64::min)
        };
        let is_off_face = |from: DVec3| {
            let [u, v] = face.parameters_of(centre + radius * from);
            !face.contains(u, v)
        };
        let tried = middles.map(|from| (clearance(from), from)).filter(|&(room, from)| room > 0.0 && is_off_face(from));
        let mut axes = axes_round(-tried.max_by(|a, b| a.0.total_cmp(&b.0))?.1);
        axes.y_axis *= outward;
        Some(Self { centre, radius, axes, outward })
    }

    pub fn project(&self, point: DVec3) -> DVec2 {
        let local = (self.axes.transpose() * (point - self.centre)).normalize();
        local.truncate() / (1.0 + local.z)
    }

    /// The point, the normal, and the angle that a unit of the chart spans there.
    pub fn at(&self, at: DVec2) -> (DVec3, DVec3, f64) {
        let scale = 2.0 / (1.0 + at.length_squared());
        let spoke = self.axes * (scale * at).extend(scale - 1.0);
        (self.centre + self.radius * spoke, self.outward * spoke, scale)
    }
}
