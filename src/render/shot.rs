//! Where a picture is taken from: what a user asks for, and the view that it comes to in one scene.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};

use super::Camera;
use crate::geometry::Aabb;
use crate::scene::Scene;
use crate::{Error, Result};

/// From in front, to the right and above, if z is up.
const TOWARD_VIEWER: DVec3 = DVec3::new(0.6, -1.0, 0.7);

/// The model is framed to this share of the picture.
const FILLED: f64 = 0.9;

/// What is nearer to the eye than this share of the diagonal is not drawn.
const NEAREST: f64 = 1e-6;

/// The ends of depth are this share of the diagonal beyond the scene, which leaves room for the lines to stand forward.
const BEYOND: f64 = 0.1;

/// Two directions are taken for one if the sine between them is under this.
const PARALLEL: f64 = 1e-6;

/// The square of a greater coordinate could overflow.
const FURTHEST: f64 = 1e100;

const LONGEST_SIDE: u32 = 16_384;

/// In pixels.
const LINE_WIDTH: f64 = 1.1;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Wanted {
    pub eye: Option<DVec3>,
    pub target: Option<DVec3>,
    pub from: Option<DVec3>,
    pub up: Option<DVec3>,
    /// Vertical, in radians.
    pub fov: f64,
    pub is_orthographic: bool,
    pub size: [u32; 2],
    pub pixel_error: f64,
    pub has_edges: bool,
    /// A point, and the normal toward what is left out.
    pub section: Option<[DVec3; 2]>,
}

/// In the model's coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shot {
    pub wanted: Wanted,
    pub eye: DVec3,
    pub target: DVec3,
    /// To the right, upward and toward the viewer.
    pub axes: DMat3,
    /// Half the picture's width and height: at a depth of 1, or at any if it is orthographic.
    half: DVec2,
    depths: [f64; 2],
    /// The section, where a camera puts it.
    pub cut: Option<[DVec3; 2]>,
}

impl Wanted {
    pub fn check(&self) -> Result<()> {
        let [point, normal] = self.section.map_or([None; 2], |own| own.map(Some));
        let directions = [self.from, self.up, normal].into_iter().flatten();
        let cause = if ![self.eye, self.target, point]
            .into_iter()
            .flatten()
            .all(|own| own.abs().cmple(DVec3::splat(FURTHEST)).all())
        {
            "the eye, the target and the section's point must be within ±1e100"
        } else if directions.clone().any(|own| own.try_normalize().is_none()) {
            "a direction must be finite and not 0"
        } else if self.eye.is_some() && self.from.is_some() {
            "give either the eye or the direction to look from"
        } else if !(self.fov > 0.0 && self.fov < std::f64::consts::PI) {
            "the field of view must be above 0° and under 180°"
        } else if !self.size.iter().all(|side| (1..=LONGEST_SIDE).contains(side)) {
            "each side of the picture must be from 1 to 16,384 pixels"
        } else {
            return Camera::check_pixel_error(self.pixel_error);
        };
        Err(Error::invalid(cause))
    }

    /// Fails if the eye is at the target, or looks along the `up` that is given.
    pub fn in_scene(self, scene: &Scene) -> Result<Shot> {
        let mut target = self.target.unwrap_or(scene.extent().center());
        // The usual side is the same side of the model, whichever way is up.
        let turn = glam::DQuat::from_rotation_arc(DVec3::Z, self.up.map_or(DVec3::Z, DVec3::normalize));
        let back = self.eye.map(|eye| eye - target).or(self.from).unwrap_or(turn * TOWARD_VIEWER).try_normalize();
        let back = back.ok_or_else(|| Error::invalid("the eye is at the target"))?;
        let ups = self.up.map_or([DVec3::Z, DVec3::Y], |up| [up.normalize(); 2]);
        let right = ups.map(|up| up.cross(back)).into_iter().find(|right| right.length() > PARALLEL);
        let right =
            right.ok_or_else(|| Error::invalid("the view is along the direction that is to be up"))?.normalize();
        let (axes, [width, height]) = (DMat3::from_cols(right, back.cross(right), back), self.size.map(f64::from));
        let slopes = (0.5 * self.fov).tan() * DVec2::new(width / height, 1.0);
        let eye = self.eye.unwrap_or_else(|| {
            let points = || scene.outermost().map(|point| axes.transpose() * (point - scene.extent().center()));
            let mut middle = axes.transpose() * (target - scene.extent().center());
            if self.target.is_none() {
                middle = self.centred(points, FILLED * slopes);
                target += axes * middle;
            }
            let reaches = points().map(|own| own - middle);
            let needed = |own: DVec3| (own.truncate().abs() / (FILLED * slopes)).max_element() + self.nearer(own);
            // An orthographic view shows only what is before its eye.
            let distance = reaches.fold(0.0, |most, own| needed(own).max(own.z / FILLED).max(most));
            target + back * if distance > 0.0 { distance } else { scene.extent().diagonal() }
        });
        let (bounds, diagonal) = (scene.bounds(), scene.extent().diagonal());
        let (depth, reach) =
            ((eye - bounds.center()).dot(back), 0.5 * bounds.size().dot(back.abs()) + BEYOND * diagonal);
        let near = (depth - reach).max(NEAREST * diagonal);
        let half = if self.is_orthographic { slopes * eye.distance(target) } else { slopes };
        let cut =
            self.section.map(|[point, normal]| [point - Camera::IN_SECTION * diagonal * normal.normalize(), normal]);
        Ok(Shot { cut, wanted: self, eye, target, axes, half, depths: [near, (depth + reach).max(near + diagonal)] })
    }

    /// How much nearer a point in the view's axes makes itself look.
    fn nearer(&self, point: DVec3) -> f64 {
        if self.is_orthographic { 0.0 } else { point.z }
    }

    /// The target, in the view's axes, from which the outermost points touch each pair of the sides with these slopes.
    fn centred<I: Iterator<Item = DVec3>>(&self, points: impl Fn() -> I, slopes: DVec2) -> DVec3 {
        let widened = |own: DVec3, way: f64| own + (way * self.nearer(own) * slopes).extend(0.0);
        let [low, high] = [-1.0, 1.0].map(|way| Aabb::of_points(points().map(|own| widened(own, way))));
        low.min().midpoint(high.max())
    }
}

impl Shot {
    /// The origin and the unit direction of the ray through a place, in pixels from the top left.
    pub fn ray(&self, at: DVec2) -> [DVec3; 2] {
        let shares = 2.0 * at / DVec2::from(self.wanted.size.map(f64::from)) - 1.0;
        let (aside, forward) =
            (self.axes * (shares * self.half * DVec2::new(1.0, -1.0)).extend(0.0), -self.axes.z_axis);
        if self.wanted.is_orthographic {
            [self.eye + aside, forward]
        } else {
            [self.eye, (aside + forward).normalize()]
        }
    }

    /// The width of a pixel at the depth of a point, or at the nearest that is drawn.
    pub fn pixel_at(&self, point: DVec3) -> f64 {
        let depth = (self.eye - point).dot(self.axes.z_axis).max(self.depths[0]);
        2.0 * self.half.y / f64::from(self.wanted.size[1]) * if self.wanted.is_orthographic { 1.0 } else { depth }
    }

    /// With reversed depth, and with lines if they are wanted and it is `for_people`.
    #[cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "only a device draws from one"))]
    pub fn camera(&self, for_people: bool) -> Camera {
        let (Self { wanted, axes, .. }, [near, far]) = (self, self.depths);
        let along = |way: DVec3| way.extend(-way.dot(self.eye));
        let (x, y, depth) = (along(axes.x_axis) / self.half.x, along(axes.y_axis) / self.half.y, along(-axes.z_axis));
        let z = (far * DVec4::W - depth) / (far - near);
        let camera = match wanted.is_orthographic {
            true => Camera::orthographic(DMat4::from_cols(x, y, z, DVec4::W).transpose(), axes.z_axis, wanted.size),
            false => Camera::perspective(DMat4::from_cols(x, y, near * z, depth).transpose(), wanted.size),
        };
        // Buffers have one sample, so a slit between two outlines that the error opens would be a whole pixel there.
        let camera = camera
            .pixel_error(if for_people {
                wanted.pixel_error
            } else {
                (0.25 * wanted.pixel_error).max(Camera::LEAST_ERROR)
            })
            .exact_normals(true)
            .edge_width(if for_people && wanted.has_edges { LINE_WIDTH } else { 0.0 });
        wanted.section.map_or(camera, |[point, normal]| camera.section(point, normal))
    }
}

/// What a pixel's ray comes to first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sight {
    pub distance: f64,
    pub normal: [f32; 3],
    /// The places of the part, the face and the placement.
    pub names: [u32; 3],
}

/// Row by row from the top.
#[derive(Debug, Default)]
pub(crate) struct Picture {
    /// Red, green and blue in sRGB.
    pub colors: Vec<[u8; 3]>,
    /// Empty unless they were asked for.
    pub sights: Vec<Option<Sight>>,
    /// Those that were spent on the colours.
    pub triangles: u64,
    pub rays: u64,
    /// Why it is not within its pixel error, if it may not be.
    pub fault: Option<&'static str>,
    /// The one that drew it, unless rays did.
    pub adapter: Option<String>,
    /// Why rays drew it, though there is a device.
    pub fallback: Option<Error>,
}
