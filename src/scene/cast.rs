//! Following a ray: to its first hit, or through every face of the solids round its origin.
//!
//! An edge is a tube as wide as its gap and the rounding, so a ray that passes between two faces hits that.

use glam::{DMat3, DVec2, DVec3};

use super::cell::Cell;
use super::chart::{Window, halves};
use super::closed::Closed;
use super::frame::Frame;
use super::leaf::{Form, Line};
use super::lump::Lump;
use super::sighting::Sighting;
use super::walk::{Probe, Ray, Site};
use crate::brep::Trim;

/// A window within this share of the tolerance of its tangent plane stands for that plane.
const FLAT: f64 = 1.0 / 64.0;

/// A window is cut in two unless a step leaves less than this share of it.
const SHRUNK: f64 = 0.5;

/// Where crossings are counted a window is kept this much wider, so that the next step can come clear of its border.
const ROOM: f64 = 1.5;

/// After so many halvings a window has no digits left.
const DEEPEST: usize = 120;

/// How many points of cells one ray may evaluate. One that just misses a face along its whole length takes thousands.
const MOST_WORK: usize = 1 << 20;

/// The first hit so far.
#[derive(Clone, Copy)]
pub(super) struct Hit<'a> {
    pub site: Site<'a>,
    pub depth: f64,
    /// In the cell, if the leaf has one.
    pub at: DVec2,
    /// How far it may be from its face. `None` if it is too near the boundary to tell its side.
    pub error: Option<f64>,
}

pub(super) struct Cast<'a> {
    flat: f64,
    noise: f64,
    /// Whether every crossing is counted. Any hit that is not a clean one is then a doubt, and ends the cast.
    is_counting: bool,
    skipped: Option<usize>,
    /// Nothing beyond this matters.
    reach: f64,
    pub first: Option<Hit<'a>>,
    /// How many more times it leaves a solid than it enters one.
    pub winding: i32,
    /// Whether a window was left unsearched, so that there may be an earlier hit.
    pub has_given_up: bool,
    work: usize,
}

impl<'a> Cast<'a> {
    pub fn new(tolerance: f64, noise: f64) -> Self {
        let (flat, reach) = ((FLAT * tolerance).max(noise), f32::MAX.into());
        Self {
            flat,
            noise,
            is_counting: false,
            skipped: None,
            reach,
            first: None,
            winding: 0,
            has_given_up: false,
            work: 0,
        }
    }

    /// One that counts crossings with each solid whose box holds the origin, but for a `skipped` instance.
    pub fn counting(noise: f64, skipped: Option<usize>) -> Self {
        Self { is_counting: true, skipped, ..Self::new(0.0, noise) }
    }

    /// A hit on a face is preferred to this one if it is less than `behind` further on.
    fn offer(&mut self, hit: Hit<'a>, behind: f64) {
        if hit.depth + behind < self.reach {
            (self.first, self.reach) = (Some(hit), if self.is_counting { -1.0 } else { hit.depth + behind });
        }
    }

    /// Offers a crossing of the surface that is on the face, or perhaps so.
    fn cross(&mut self, hit: Hit<'a>, leaves: bool) {
        match hit.error {
            Some(_) if self.is_counting => self.winding += if leaves { 1 } else { -1 },
            Some(_) => self.offer(hit, 0.0),
            None => self.offer(hit, hit.site.lump.faces[hit.site.leaf.face as usize].gap + self.noise + self.flat),
        }
    }

    #[inline]
    fn closed_form(&mut self, site: Site<'a>, closed: &Closed, [origin, direction]: [DVec3; 2], [from, to]: [f64; 2]) {
        // Rounding may have put an origin that is on the face just behind it, and so a shallow crossing far behind that.
        if from <= 0.0 && !self.is_counting {
            let (foot, _, is_on_sheet) = closed.foot(origin);
            if is_on_sheet && foot.distance(origin) <= self.noise {
                self.cross_at(site, closed.parameters(foot), 0.0, false);
            }
        }
        for (depth, leaves) in closed.crossings(origin, direction, [from, to]).into_iter().zip([false, true]) {
            if from <= depth && depth <= to.min(self.reach) {
                self.cross_at(site, closed.parameters(origin + depth * direction), depth.max(0.0), leaves);
            }
        }
    }

    /// Offers a crossing of a closed form, unless its parameters are off the face.
    #[inline]
    fn cross_at(&mut self, site: Site<'a>, parameters: DVec2, depth: f64, leaves: bool) {
        let side = site.lump.side(site.leaf.face, [parameters; 2]);
        if side != Trim::Outside {
            let error = (side == Trim::Inside).then_some(2.0 * self.noise);
            self.cross(Hit { site, depth, at: DVec2::ZERO, error }, leaves);
        }
    }

    /// Searches a window of a cell, which has that `radius` if it is an edge. The ray is the z axis of `sight`.
    fn search(
        &mut self,
        site: Site<'a>,
        (cell, radius): (&Cell, f64),
        sight: &Frame,
        mut window: Window,
        (mut is_cut, depth): (bool, usize),
    ) {
        let (pad, Site { lump, leaf, .. }) = (self.noise + radius, site);
        let seen = loop {
            self.work += 1;
            let Some(seen) = Sighting::new(cell, sight, window, pad) else { return };
            if seen.depths[1] < 0.0 || seen.depths[0] > self.reach {
                return;
            }
            let near = pad + 2.0 * self.flat;
            let is_touching = seen.bend <= self.flat && seen.aside <= near;
            let error = Some((seen.aside - radius).max(0.0) + seen.bend + self.noise);
            let hit = Hit { site, depth: seen.depth, at: seen.at, error };
            if cell.is_curve() && is_touching {
                return self.offer(hit, radius);
            }
            let is_crossing = if self.is_counting { seen.is_enclosed && seen.depths[0] > 0.0 } else { is_touching };
            let kept = if self.is_counting { roomy(seen.window, window) } else { seen.window };
            let shares = ((kept[1] - kept[0]) / (window[1] - window[0])).min(DVec2::ONE);
            let has_shrunk = shares.element_product() < SHRUNK;
            if is_cut && (is_crossing || !has_shrunk) {
                let of_point =
                    || is_touching && lump.side(leaf.face, [cell.chart.parameters(seen.at); 2]) == Trim::Inside;
                match lump.side(leaf.face, cell.chart.window(seen.window)) {
                    Trim::Outside => return,
                    Trim::Cut if self.is_counting || !of_point() => {}
                    _ => is_cut = false,
                }
            }
            if is_crossing && !is_cut {
                return self.cross(hit, seen.leaves);
            }
            let is_speck = is_touching && seen.lengths.element_sum() <= near;
            self.has_given_up |= !is_speck && (self.work > MOST_WORK || depth == DEEPEST);
            if is_speck || self.has_given_up {
                return self.cross(Hit { error: None, ..hit }, false);
            }
            window = kept;
            if !has_shrunk {
                break seen;
            }
        };
        let needs = if seen.bend > self.flat { seen.bends } else { seen.lengths };
        let k = usize::from(needs.y > needs.x);
        let [low, high] = halves(window, k);
        for half in if seen.slopes[k] >= 0.0 { [low, high] } else { [high, low] } {
            self.search(site, (cell, radius), sight, half, (is_cut, depth + 1));
        }
    }
}

/// A window with [`ROOM`] round it, as far as `outer` allows.
fn roomy([low, high]: Window, outer: Window) -> Window {
    let more = 0.5 * (ROOM - 1.0) * (high - low);
    [(low - more).max(outer[0]), (high + more).min(outer[1])]
}

/// Whether a stretch of a line keeps further than `pad` from the cylinder of that radius round z.
#[inline]
fn is_clear_of_circle([origin, direction]: [DVec3; 2], [from, to]: [f64; 2], radius: f64, pad: f64) -> bool {
    let (start, step) = (origin.truncate(), direction.truncate());
    let radial = |depth: f64| (start + depth * step).length();
    let nearest = (-start.dot(step) / step.length_squared()).max(from).min(to);
    radial(nearest) > radius + pad || radial(from).max(radial(to)) < radius - pad
}

impl<'a> Probe<'a> for Cast<'a> {
    type Subject = Ray;

    #[inline(always)]
    fn limit(&self, is_in_lump: bool) -> f32 {
        if self.is_counting && !is_in_lump { 0.0 } else { self.reach.max(0.0) as f32 }
    }

    #[inline(always)]
    fn enters(&mut self, instance: usize, lump: &'a Lump) -> bool {
        !self.is_counting || (lump.is_solid() && self.skipped != Some(instance))
    }

    #[inline]
    fn test(&mut self, ray: &Ray, site: Site<'a>) {
        let Site { lump, leaf, .. } = site;
        let line @ [origin, direction] = [leaf.frame.point_in(ray.origin), leaf.frame.vector_in(ray.direction)];
        let inverse = direction.abs().max(DVec3::splat(f64::EPSILON * f64::EPSILON)).copysign(direction).recip();
        let [a, b] =
            [leaf.bounds.min() - self.noise, leaf.bounds.max() + self.noise].map(|side| (side - origin) * inverse);
        let range @ [from, to] = [a.min(b).max_element().max(-self.noise), a.max(b).min_element()];
        if from > to.min(self.reach) {
            return;
        }
        let (cell, radius) = match (&leaf.form, &lump.faces[leaf.face as usize].closed) {
            (Form::Whole, Some(closed)) => return self.closed_form(site, closed, line, range),
            (Form::Whole, None) => unreachable!("only a face that has a closed form is one leaf"),
            (Form::Patch(cell), _) => (&**cell, 0.0),
            (Form::Edge(stretch), _) => match stretch.line {
                Line::Arc { radius, .. } if is_clear_of_circle(line, range, radius, stretch.radius + self.noise) => {
                    return;
                }
                _ => (&stretch.cell, stretch.radius),
            },
        };
        let across = direction.any_orthonormal_vector();
        let sight = Frame { axes: DMat3::from_cols(across, direction.cross(across), direction), origin };
        self.search(site, (cell, radius), &sight, cell.window(), (cell.is_cut, 0));
    }
}
