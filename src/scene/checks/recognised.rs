//! The curvatures of a spline that is a cylinder, a cone, a sphere or a torus to the digits of its file.
//!
//! All of such a face is as curved as its most curved point, so bounds would need thousands of tiles, and still be 1%
//! out. That it is such a shape is numerical: its points fit, and so do its curvatures at some of them.

use glam::DVec2;

use super::bench::Bench;
use super::curvature::curvatures_at;
use crate::brep::SurfaceKind;
use crate::scene::tiles::Tile;

/// Its curvatures must be the shape's to this share. A polynomial that only approximates a circle is 10 times further out.
const FITS: f64 = 1e-4;

/// They are compared at these σ, each way, of every tile. So many times the greatest misfit is then allowed for.
const PLACES: [f64; 3] = [-0.87, 0.13, 0.91];
const SAFETY: f64 = 4.0;

impl Bench<'_> {
    /// The greatest concave and convex curvature of the face that has these `tiles`, if it is such a shape.
    pub(super) fn curvatures_of_shape(&self, face: u32, tiles: &[Tile]) -> Option<[f64; 2]> {
        let (body, sizing, index) = (&self.lump.body, &self.lump.sizing, self.lump.faces[face as usize].index);
        let shape = body.shape_of(index).filter(|shape| sizing.is_even && shape.kind != SurfaceKind::Plane)?;
        let (scale, axis, angle) =
            (sizing.matrix.x_axis.x, shape.axis.unwrap_or_default(), shape.half_angle.unwrap_or(0.0));
        let [first, last] = [shape.radii().first()?, shape.radii().last()?].map(|radius| scale * radius);
        // Along the meridian and round the axis, toward the inside, at a distance from the axis.
        let inward = |radial: f64| match shape.kind {
            SurfaceKind::Sphere => [first.recip(); 2],
            SurfaceKind::Cylinder => [0.0, first.recip()],
            SurfaceKind::Cone => [0.0, angle.cos() / radial],
            _ => [last.recip(), (1.0 - first / radial) / last],
        };
        let (mut misfit, mut is_convex) = (0.0f64, true);
        for (tile, cell) in tiles.iter().map(|tile| (tile, tile.cell())) {
            for sigma in PLACES.into_iter().flat_map(|s| PLACES.map(|t| DVec2::new(s, t))) {
                let (point, normal) = tile.point(sigma);
                let offset = point - sizing.point(shape.origin);
                let radial = offset - axis * offset.dot(axis);
                let outward =
                    if shape.kind == SurfaceKind::Torus { offset - first * radial.normalize() } else { radial };
                is_convex = outward.dot(normal) > 0.0;
                let ([a, b], found) = (inward(radial.length()), curvatures_at(&cell, sigma, 0.0)?);
                let [toward, away] = if is_convex { [found[1], found[0]] } else { found };
                let own = (toward - a.max(b)).abs().max((away + a.min(b)).abs()) / a.abs().max(b.abs());
                misfit = misfit.max(Some(own).filter(|own| *own <= FITS)?);
            }
        }
        let varies = matches!(shape.kind, SurfaceKind::Cone | SurfaceKind::Torus);
        let ends = if varies { body.radial_range(index, shape.origin, axis) } else { [1.0; 2] };
        let [least, most] = crate::geometry::range_of(ends.into_iter().flat_map(|radial| inward(scale * radial)));
        let [toward, away] = [most, -least].map(|own| own * (1.0 + SAFETY * misfit));
        Some(if is_convex { [away, toward] } else { [toward, away] })
    }
}
