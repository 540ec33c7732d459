//! One point's signed distance and one ray's first hit, on the CPU.

use glam::{DVec2, DVec3};

use super::answer::{Answer, Contact};
use super::cast::Cast;
use super::leaf::Form;
use super::nearest::Nearest;
use super::prepared::Prepared;
use super::walk::{Point, Ray, Site};

/// How many rays are cast from a point before its side is given up. Nearly always the first is clean.
const MOST_TRIES: usize = 32;

/// Each of those is turned from straight away from the nearest face by this much of a direction of its own.
const TURN: f64 = 0.7;

/// A unit vector for each number, spread over the sphere, and along no axis or diagonal. `spread` in the shaders is the
/// same. The steps are Roberts's, from the plastic number.
pub(super) fn spread(number: usize) -> DVec3 {
    let shares = (DVec2::new(0.754_877_666, 0.569_840_291) * (number + 1) as f64).fract();
    let height = 2.0 * shares.x - 1.0;
    (DVec2::from_angle(std::f64::consts::TAU * shares.y) * (1.0 - height * height).sqrt()).extend(height)
}

/// A point of a face, in the scene's lengths and coordinates.
pub(super) struct Found<'a> {
    pub site: Site<'a>,
    /// Its place among the lump's faces.
    pub face: u32,
    pub distance: f64,
    pub error: f64,
    pub point: DVec3,
    pub normal: DVec3,
}

impl Prepared {
    /// `tolerance` is in the model's lengths.
    pub fn distance(&self, point: [f64; 3], tolerance: f64) -> Answer {
        let found = self.point_in(point.into()).and_then(|target| self.signed(None, target, tolerance * self.scale));
        found.map_or(Answer::Invalid, |found| self.contact(found))
    }

    pub fn first_hit(&self, ray: [f64; 6], tolerance: f64) -> Answer {
        let Some(aimed) = self.aim(ray) else { return Answer::Invalid };
        let Some(hit) = self.hit(None, [aimed.start, aimed.direction], tolerance * self.scale) else {
            return aimed.miss(tolerance * self.scale);
        };
        self.contact(Found { distance: aimed.skipped + hit.distance, error: hit.error + aimed.moved, ..hit })
    }

    /// The nearest point of the scene, or of `only` one instance. Its distance is negative inside a solid.
    #[inline]
    pub(super) fn signed(&self, only: Option<usize>, target: DVec3, tolerance: f64) -> Option<Found<'_>> {
        let found = self.nearest(only, target, tolerance);
        let best = found.best?;
        let (frame, distance) = (&self.instances[best.site.instance].frame, found.distance);
        let toward = frame.point_in(target) - best.point;
        let (face, normal) = face_and_normal(best.site, best.point, best.at, |normal| normal.dot(toward).abs());
        let is_behind = best.site.lump.is_solid() && normal.dot(toward) < 0.0;
        let encloses = |skipped: Option<usize>| self.encloses(only, target, frame.axes * toward / distance, skipped);
        let is_inside = match found.is_inside() {
            _ if distance <= self.noise(target) => None,
            // Within an edge's gap its own solid has no definite side, and so neither sign is wrong for that.
            _ if found.is_in_gap => Some(is_behind || encloses(Some(best.site.instance)) == Some(true)),
            Some(true) => Some(true),
            known => encloses(known.map(|_| best.site.instance)),
        };
        let error = found.error() + if is_inside.is_none() { 2.0 * distance } else { 0.0 };
        let distance = if is_inside.unwrap_or(is_behind) { -distance } else { distance };
        let (point, normal) = (frame.point_out(best.point), frame.axes * normal);
        Some(Found { site: best.site, face, distance, error, point, normal })
    }

    /// The first hit of the ray from `start` along a unit vector.
    #[inline]
    pub(super) fn hit(&self, only: Option<usize>, [start, along]: [DVec3; 2], tolerance: f64) -> Option<Found<'_>> {
        let mut cast = Cast::new(tolerance, self.noise(start));
        self.walk(only, &Ray::new(start, along), &mut cast);
        let hit = cast.first?;
        let (frame, point) = (&self.instances[hit.site.instance].frame, start + hit.depth * along);
        let direction = frame.vector_in(along);
        let (face, normal) =
            face_and_normal(hit.site, frame.point_in(point), Some(hit.at), |normal| -normal.dot(direction));
        let error = hit.error.unwrap_or_else(|| {
            let gap = hit.site.lump.faces[face as usize].gap;
            (self.nearest(only, point, tolerance).distance - gap).max(0.0) + self.noise(point)
        });
        let error = if cast.has_given_up { 2.0 * self.reach } else { error };
        Some(Found { site: hit.site, face, distance: hit.depth, error, point, normal: frame.axes * normal })
    }

    #[inline]
    pub(super) fn nearest(&self, only: Option<usize>, target: DVec3, tolerance: f64) -> Nearest<'_> {
        let mut found = Nearest::new(tolerance, self.noise(target));
        self.walk(only, &Point::new(target), &mut found);
        found
    }

    /// Whether a point is inside any solid but the `skipped` instance, by the crossings of a ray that leads about `away`.
    fn encloses(&self, only: Option<usize>, point: DVec3, away: DVec3, skipped: Option<usize>) -> Option<bool> {
        if !self.bounds.contains(point) || (skipped.is_some() && (self.instances.len() == 1 || only.is_some())) {
            return Some(false);
        }
        (0..MOST_TRIES).find_map(|number| {
            let mut cast = Cast::counting(self.noise(point), skipped);
            self.walk(only, &Ray::new(point, (away + TURN * spread(number)).normalize()), &mut cast);
            cast.first.is_none().then_some(cast.winding > 0)
        })
    }

    #[inline]
    fn contact(&self, Found { site, face, distance, error, point, normal }: Found<'_>) -> Answer {
        Answer::Found(Contact {
            distance: distance / self.scale,
            error: (error + self.approximation) / self.scale,
            point: self.point_out(point),
            normal,
            part: site.lump.part,
            face: site.lump.faces[face as usize].index,
            instance: self.instances[site.instance].placement as usize,
        })
    }
}

/// The face at a `point` of a lump, and its normal. Of an edge's two it is the one with the greater `merit`.
#[inline]
fn face_and_normal(site: Site<'_>, point: DVec3, at: Option<DVec2>, merit: impl Fn(DVec3) -> f64) -> (u32, DVec3) {
    let Site { lump, leaf, .. } = site;
    match (&leaf.form, &lump.faces[leaf.face as usize].closed) {
        (Form::Edge(stretch), _) => {
            let at = at.map_or_else(|| stretch.line.parameter(leaf.frame.point_in(point)), |at| at.x);
            let [a, b] = stretch.beside.map(|own| (own.face, lump.normal_beside(stretch, own, point, at)));
            if merit(a.1) >= merit(b.1) { a } else { b }
        }
        (_, Some(closed)) => (leaf.face, closed.normal(point)),
        (Form::Patch(cell), None) => (leaf.face, leaf.frame.axes * cell.normal(at.unwrap_or_default())),
        (Form::Whole, None) => unreachable!("only a face that has a closed form is one leaf"),
    }
}
