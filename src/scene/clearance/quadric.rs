//! The cylinder, cone, sphere or torus that a face lies on, and proving that a net keeps to one side of it.
//!
//! A pin and its hole are parallel all round, so flat bounds would need a hundred tiles on each rim. The quadric's
//! equation on a net is a polynomial, and where the two share an axis its coefficients are all the same.

use glam::{DVec2, DVec3, DVec4};

use crate::bernstein::{Net, halves, product};
use crate::brep::{SurfaceKind, Trim};
use crate::geometry::Aabb;
use crate::scene::frame::Frame;
use crate::scene::lump::Lump;
use crate::scene::tiles::Tile;

/// A spline is proved to be within the first of these shares of its size of its closed form that it can be. The last is
/// twice that of the fit.
const FITS: [f64; 4] = [1e-9, 1e-7, 2e-6, 2e-5];

/// A net is halved so many times for its coefficients to come near its values.
const MOST_HALVINGS: usize = 4;

/// What a face is known to lie on, in its lump's coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) enum Form {
    Plane { origin: DVec3, normal: DVec3, error: f64 },
    Round(Quadric),
    Other,
}

/// The points whose distance from the axis is `radius` + `slope` times their height. With no axis it is a sphere.
/// With a `major` radius it is a torus, whose points are `radius` from that circle, which is a cone of their squares.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quadric {
    origin: DVec3,
    axis: DVec3,
    radius: f64,
    slope: f64,
    major: Option<f64>,
    /// 1 if the face's outward normal leads away from the axis, and otherwise −1.
    pub sense: f64,
    /// How far the face may be from it.
    pub error: f64,
}

impl Form {
    /// That of the face which has these `tiles`.
    pub fn of(lump: &Lump, face: u32, tiles: &[Tile]) -> Self {
        let (own, sizing) = (lump.face(face), &lump.sizing);
        let Some(shape) = lump.body.shape_of(lump.faces[face as usize].index).filter(|_| sizing.is_even) else {
            return Self::Other;
        };
        let (origin, axis) = (sizing.point(shape.origin), shape.axis.unwrap_or_default());
        let (is_exact, points) = (own.surface.analytic.is_some(), || tiles.iter().flat_map(|tile| tile.net.points()));
        match shape.kind {
            SurfaceKind::Plane => {
                let error = points().fold(0.0, |most, point| (point - origin).dot(axis).abs().max(most));
                Self::Plane { origin, normal: axis, error }
            }
            SurfaceKind::Torus if shape.radii()[0] <= shape.radii()[1] => Self::Other,
            _ => {
                let sized = |k: usize| shape.radii()[k] * sizing.matrix.x_axis.x;
                let major = (shape.kind == SurfaceKind::Torus).then(|| sized(0));
                let (radius, slope) = (sized(usize::from(major.is_some())), shape.half_angle.map_or(0.0, f64::tan));
                let (point, normal) = tiles[0].point(DVec2::ZERO);
                let radial = (point - origin - axis * (point - origin).dot(axis)).normalize_or_zero();
                let sense = major.map_or(radial - slope * axis, |major| point - origin - major * radial).dot(normal);
                let quadric = Quadric { origin, axis, radius, slope, major, sense: sense.signum(), error: 0.0 };
                let holds = |&error: &f64| {
                    let keeps =
                        |tile: &Tile, side: f64| quadric.keeps(tile.net.controls(), tile.net.degrees(), side, -error);
                    tiles.iter().all(|tile| keeps(tile, 1.0) && keeps(tile, -1.0))
                };
                let size = Aabb::of_points(points()).diagonal();
                let error = if is_exact { Some(0.0) } else { FITS.map(|share| share * size).into_iter().find(holds) };
                error.map_or(Self::Other, |error| Self::Round(Quadric { error, ..quadric }))
            }
        }
    }
}

impl Quadric {
    /// The same in the coordinates outside a frame.
    pub fn out_of(self, frame: &Frame) -> Self {
        Self { origin: frame.point_out(self.origin), axis: frame.axes * self.axis, ..self }
    }

    pub fn is_convex(&self) -> bool {
        self.major.is_none()
    }

    /// The same with half the radius, if being no more than `depth` behind it would not keep a point out of that. What a
    /// wire or a cone's tip goes through is nowhere deep in it.
    pub fn core(self, depth: f64) -> Option<Self> {
        let is_thin = self.sense > 0.0 && depth > 0.0 && (self.slope != 0.0 || self.radius < 2.0 * depth);
        is_thin.then_some(Self { radius: 0.5 * self.radius, slope: 0.5 * self.slope, ..self })
    }

    /// Whether all of a net is at least `height` from it: away from the axis if `side` is 1, and toward that if it is −1.
    pub fn keeps(&self, controls: &[DVec4], degrees: [usize; 2], side: f64, height: f64) -> bool {
        let radius = self.radius + side * height * self.slope.hypot(1.0);
        let offsets = controls.iter().map(|own| (own.truncate() - self.origin).extend(1.0) * (own.w / controls[0].w));
        let radial = |own: DVec4| own.truncate() - self.axis * own.truncate().dot(self.axis);
        let Some(major) = self.major else {
            // Each control becomes its offset from the axis and the radius of the offset surface there.
            let local = |own: DVec4| radial(own).extend(radius * own.w + self.slope * own.truncate().dot(self.axis));
            return has_side(offsets.map(local).collect(), degrees, side, MOST_HALVINGS);
        };
        // A point p that is r from the axis is within a of the circle of radius R if 2 R r is over p² + R² − a².
        let (net, rest) = (Net::from_rows(degrees[1] + 1, offsets.collect()), major * major - radius * radius.abs());
        let term = |a: DVec4, b: DVec4| {
            (2.0 * major * b.w * radial(a)).extend(a.truncate().dot(b.truncate()) + rest * a.w * b.w)
        };
        has_side(product(&net, &net, term).values().to_vec(), degrees.map(|own| 2 * own), -side, MOST_HALVINGS)
    }

    /// The same for a face of a lump that is on a plane, if the height is convex. Then it is greatest on an edge, and
    /// least there too unless the axis goes through the face.
    pub fn keeps_face(&self, lump: &Lump, face: u32, [origin, normal]: [DVec3; 2], side: f64, height: f64) -> bool {
        let (face, Lump { sizing, body, .. }) = (lump.face(face), lump);
        let way = if self.axis == DVec3::ZERO { normal } else { self.axis };
        let foot = self.origin + way * ((origin - self.origin).dot(normal) / way.dot(normal));
        // A face may be a side of the box, so only a foot that is well clear of that is off it for certain.
        let is_near = foot.distance(lump.bounds.center()) <= lump.bounds.diagonal();
        let is_clear = side < 0.0 || !is_near || {
            let at = face.surface.invert(sizing.point_back(foot)).0;
            face.side([at; 2]) == Trim::Outside || self.keeps(&[foot.extend(1.0)], [0, 0], side, height)
        };
        let mut segments = face.coedges().flat_map(|coedge| &body.edges[coedge.edge].path.0);
        is_clear && segments.all(|own| self.keeps(&sizing.controls(&own.controls), [own.degree(), 0], side, height))
    }
}

/// Whether the first three coordinates of a polynomial are everywhere longer than the last, or for a `side` of −1 shorter.
fn has_side(net: Vec<DVec4>, degrees @ [m, n]: [usize; 2], side: f64, halvings: usize) -> bool {
    let excess = |own: DVec4| side * (own.truncate().length() - own.w);
    if [0, n, m * (n + 1), net.len() - 1].iter().any(|&corner| excess(net[corner]) < 0.0) {
        return false;
    }
    // The inside is convex, and so is the far side of a tangent plane.
    let way = net.iter().sum::<DVec4>().truncate().normalize_or_zero();
    if net.iter().all(|&own| if side < 0.0 { excess(own) >= 0.0 } else { own.truncate().dot(way) >= own.w }) {
        return true;
    }
    let whole = Net::from_rows(n + 1, net);
    let squares = product(&whole, &whole, |a, b| side * (a.truncate().dot(b.truncate()) - a.w * b.w));
    let holds =
        squares.values().iter().all(|&own| own >= 0.0) && (side > 0.0 || whole.values().iter().all(|own| own.w >= 0.0));
    holds
        || halvings > 0 && {
            let along = usize::from(n > 0 && halvings.is_multiple_of(2));
            halves(whole.values().to_vec(), degrees, along)
                .into_iter()
                .all(|half| has_side(half, degrees, side, halvings - 1))
        }
}
