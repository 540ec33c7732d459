//! A closed form in the terms that a drawing would give.

use glam::{DAffine3, DVec3};

use crate::brep::surface::uniform_scale;
use crate::brep::{Analytic, Body, SurfaceKind};
use crate::geometry::range_of;

/// A plane, a cylinder, a cone, a sphere or a torus, with the fields that `docs/checks.md` describes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub kind: SurfaceKind,
    pub origin: DVec3,
    /// A sphere has none.
    pub axis: Option<DVec3>,
    radii: [f64; 2],
    pub half_angle: Option<f64>,
}

impl Shape {
    pub fn radii(&self) -> &[f64] {
        match self.kind {
            SurfaceKind::Plane => &[],
            SurfaceKind::Cylinder | SurfaceKind::Sphere => &self.radii[..1],
            _ => &self.radii,
        }
    }

    /// `None` if `map` takes its circles out of shape.
    pub fn placed(self, map: &DAffine3) -> Option<Self> {
        let (matrix, scale) = match uniform_scale(&map.matrix3) {
            Some(scale) => (map.matrix3, scale),
            None => (self.kind == SurfaceKind::Plane).then(|| (map.matrix3.inverse().transpose(), 0.0))?,
        };
        let axis = self.axis.map(|axis| (matrix * axis).normalize() + 0.0);
        Some(Self { origin: map.transform_point3(self.origin), axis, radii: self.radii.map(|own| own * scale), ..self })
    }
}

impl Body {
    /// That of face number `index`, if it has one.
    pub(crate) fn shape_of(&self, index: usize) -> Option<Shape> {
        let face = &self.faces[index];
        let (form, middle) = (face.cover.analytic.or_else(|| face.fitted())?, face.surface.middle());
        let paths = face.coedges().map(|coedge| &self.edges[coedge.edge].path);
        let on_edges = paths.flat_map(|path| path.samples().chain(path.ends().map(|[_, end]| end)));
        let mut points: Vec<_> = on_edges.chain(face.inner_poles.iter().map(|pole| pole.point)).collect();
        points.extend(points.is_empty().then(|| face.surface.point(middle)));
        let shape = |kind, origin, axis, radii| Shape { kind, origin, axis, radii, half_angle: None };
        Some(match form {
            Analytic::Plane { origin, x, y } => {
                let (normal, jet) = (x.cross(y).normalize(), face.surface.jet(middle));
                let centre = points.iter().sum::<DVec3>() / points.len() as f64;
                let outward = normal * (face.sense() * normal.dot(jet.du.cross(jet.dv))).signum();
                shape(SurfaceKind::Plane, centre - (centre - origin).project_onto(normal), Some(outward), [0.0; 2])
            }
            Analytic::Cone { frame, origin, step } => {
                let known = range_of(points.iter().map(|point| point.dot(frame.z_axis)));
                let heights =
                    self.edge_heights(face, frame.z_axis, known).map(|own| own - frame.translation.dot(frame.z_axis));
                let slope = step.x / step.y;
                let mut ends = heights.map(|height| (height, (origin.x + (height - origin.y) * slope).abs()));
                let way = if ends[0].1 > ends[1].1 { -1.0 } else { 1.0 };
                ends.sort_by(|a, b| a.1.total_cmp(&b.1));
                let (start, axis) = (frame.transform_point3(DVec3::Z * ends[0].0), Some(way * frame.z_axis));
                let own = shape(SurfaceKind::Cylinder, start, axis, ends.map(|end| end.1));
                let half_angle = Some(slope.abs().atan());
                if step.x == 0.0 { own } else { Shape { kind: SurfaceKind::Cone, half_angle, ..own } }
            }
            Analytic::Torus { frame, major: 0.0, minor } => {
                shape(SurfaceKind::Sphere, frame.translation, None, [minor; 2])
            }
            Analytic::Torus { frame, major, minor } => {
                shape(SurfaceKind::Torus, frame.translation, Some(frame.z_axis), [major.abs(), minor])
            }
        })
    }
}
