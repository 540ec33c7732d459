//! The search for the nearest point.
//!
//! The nearest point of a face is on its boundary, or else is the nearest point of the surface round it. So a leaf of a
//! face offers only a least distance that is on the face, and the leaves of the edges stand for all the rest.

use glam::{DVec2, DVec3};

use super::cell::Cell;
use super::chart::{Window, halves};
use super::closed::Closed;
use super::leaf::Form;
use super::lump::Lump;
use super::minorant::Minorant;
use super::walk::{Point, Probe, Site};
use crate::brep::Trim;

/// A window is settled once its distance is known to this share of the tolerance. A row's error has two such terms.
const SETTLED: f64 = 0.25;

/// Newton's method goes on to steps of this share of the tolerance, so that the point is as good as the distance. It
/// takes four from the middle of a cell, and a window in which it needs more is cut.
const LAST_STEP: f64 = 1.0 / 1024.0;
const MOST_STEPS: usize = 6;

/// Windows are cut more often than this only where much of a surface is equally near, and its point no longer matters.
const USUAL_DEPTH: usize = 3;

/// After so many halvings a window has no digits left.
const DEEPEST: usize = 100;

/// How many points of cells one query may evaluate. That is enough for the centre of a sphere that is a spline.
const MOST_WORK: usize = 1 << 21;

/// The nearest point is seen along the normal, and not on a crease, if the cosine between the two is over this.
const SQUARE: f64 = 0.999;

/// A limit is raised by this share, for the rounding of an f32's square.
const F32_SQUARE: f64 = 1.0 + 2e-6;

/// The nearest point so far.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    pub site: Site<'a>,
    /// In the lump's coordinates.
    pub point: DVec3,
    /// In the cell, if the distance was found on one.
    pub at: Option<DVec2>,
    /// Whether the query is behind the face, if it is seen squarely from there.
    is_behind: Option<bool>,
}

pub(super) struct Nearest<'a> {
    tolerance: f64,
    noise: f64,
    pub distance: f64,
    pub best: Option<Candidate<'a>>,
    /// No face that was not left to its edges is nearer than this, gaps aside.
    lowest: f64,
    /// How much nearer than its edges such a face may be.
    dip: f64,
    /// Within this of the best distance, another face of the solid may be its true outside.
    margin: f64,
    /// The least distance of anything that has the query in front of it, and behind it. An edge may do either.
    sides: [f64; 2],
    /// The face of this instance whose closed form was last held against its boundary.
    tested: Option<u32>,
    /// Whether the query is within the radius of an edge.
    pub is_in_gap: bool,
    work: usize,
}

impl<'a> Nearest<'a> {
    pub fn new(tolerance: f64, noise: f64) -> Self {
        let (far, best, tested) = (f64::INFINITY, None, None);
        Self {
            tolerance,
            noise,
            distance: far,
            best,
            lowest: far,
            dip: 0.0,
            margin: 0.0,
            sides: [far; 2],
            tested,
            is_in_gap: false,
            work: 0,
        }
    }

    /// How far the true distance may be from the best.
    pub fn error(&self) -> f64 {
        (self.distance - self.lowest).max(0.0) + self.dip + self.noise
    }

    /// Whether the query is inside the solid of the nearest face, if that face alone can tell.
    pub fn is_inside(&self) -> Option<bool> {
        let best = self.best.filter(|best| best.site.lump.is_solid())?;
        let reach = self.distance + self.margin_of(best.site.lump);
        best.is_behind.filter(|&is_behind| self.sides[usize::from(!is_behind)] > reach)
    }

    fn margin_of(&self, lump: &Lump) -> f64 {
        if lump.is_solid() { 2.0 * (lump.gap + self.noise) } else { 0.0 }
    }

    #[inline(always)]
    fn reach(&self) -> f64 {
        self.distance + self.margin
    }

    /// Takes note of something at that distance which may face either way.
    #[inline(always)]
    fn doubt(&mut self, distance: f64) {
        self.sides = self.sides.map(|side| side.min(distance));
    }

    /// `height` is that of the query over a face, and `point` is in the lump's coordinates.
    #[inline(always)]
    fn offer(&mut self, site: Site<'a>, distance: f64, point: DVec3, at: Option<DVec2>, height: Option<f64>) {
        match height.filter(|height| height.is_finite()) {
            Some(height) => self.sides[usize::from(height < 0.0)] = self.sides[usize::from(height < 0.0)].min(distance),
            None => self.doubt(distance),
        }
        self.is_in_gap |= matches!(&site.leaf.form, Form::Edge(stretch) if distance <= stretch.radius);
        if distance < self.distance {
            let is_behind = height.filter(|height| height.abs() > SQUARE * distance).map(|height| height < 0.0);
            (self.distance, self.best) = (distance, Some(Candidate { site, point, at, is_behind }));
        }
    }

    /// A least distance that is too near the boundary to tell its side. An edge is about as near, and is offered.
    fn borders(&mut self, site: Site<'a>, distance: f64) {
        self.lowest = self.lowest.min(distance + site.lump.faces[site.leaf.face as usize].gap);
        self.doubt(distance);
    }

    /// `target` is in the frame of `closed`.
    #[inline]
    fn closed_form(&mut self, site: Site<'a>, closed: &Closed, target: DVec3) {
        let ((foot, normal, is_on_sheet), Site { lump, leaf, .. }) = (closed.foot(target), site);
        let distance = foot.distance(target);
        if distance > self.reach() || !is_on_sheet || self.tested == Some(leaf.face) {
            return;
        }
        let point = closed.frame.point_out(foot);
        let in_leaf = if let Form::Whole = leaf.form { foot } else { leaf.frame.point_in(point) };
        if leaf.bounds.widened(self.noise).contains(in_leaf) {
            self.tested = Some(leaf.face);
            match lump.side(leaf.face, [closed.parameters(foot); 2]) {
                Trim::Inside => self.offer(site, distance, point, None, Some((target - foot).dot(normal))),
                Trim::Cut => self.borders(site, distance),
                Trim::Outside => {}
            }
        }
    }

    /// Searches a window of a cell, starting `at` a point of it.
    fn search(
        &mut self,
        site: Site<'a>,
        cell: &Cell,
        target: DVec3,
        window: Window,
        (mut at, mut is_cut, depth): (DVec2, bool, usize),
    ) {
        let (settled, mut steps) = (SETTLED * self.tolerance, 0);
        let (jet, local, shortfall) = loop {
            let jet = cell.jet(at);
            let local = Minorant::new(cell, &jet, target, [window[0] - at, window[1] - at]);
            let shortfall = local.shortfall();
            let lowest = local.distance - shortfall;
            (self.work, steps) = (self.work + 1, steps + 1);
            if lowest > self.reach() {
                return;
            }
            let may_win = local.distance < self.distance && depth <= USUAL_DEPTH;
            if steps == MOST_STEPS || (depth > USUAL_DEPTH && (lowest >= self.distance - settled || steps > 1)) {
                break (jet, local, shortfall);
            }
            let step = local.step();
            let last = if may_win || shortfall > LAST_STEP * self.tolerance { LAST_STEP } else { 1.0 } * self.tolerance;
            if (jet.s * step.x + jet.t * step.y).length_squared() <= last * last {
                break (jet, local, shortfall);
            }
            at = (at + step).max(window[0]).min(window[1]);
        };
        let (Site { lump, leaf, .. }, lowest) = (site, local.distance - shortfall);
        let side = (local.distance <= self.reach())
            .then(|| if is_cut { lump.side(leaf.face, [cell.chart.parameters(at); 2]) } else { Trim::Inside });
        if side == Some(Trim::Inside) {
            let normal = jet.s.cross(jet.t);
            let height = (!cell.is_curve()).then(|| (target - jet.point).dot(normal) / normal.length());
            self.offer(site, local.distance, leaf.frame.point_out(jet.point), Some(at), height);
        }
        match side.filter(|_| shortfall <= settled) {
            Some(Trim::Inside) => return self.lowest = self.lowest.min(lowest),
            Some(Trim::Cut) => return self.borders(site, lowest),
            // The way from here to any point of the face crosses the boundary, where the distance is no greater.
            Some(Trim::Outside) if local.dip() <= settled => {
                return self.dip = self.dip.max(local.dip()).max(shortfall);
            }
            _ => {}
        }
        if is_cut && side != Some(Trim::Inside) {
            match lump.side(leaf.face, cell.chart.window(window)) {
                Trim::Outside => return,
                side => is_cut = side == Trim::Cut,
            }
        }
        // Where weights are far apart, the leaf's box says more than the expansion.
        let lowest = lowest.max(leaf.bounds.distance_to(target));
        if lowest >= self.distance - settled || self.work > MOST_WORK || depth == DEEPEST {
            self.lowest = self.lowest.min(lowest);
            return self.doubt(lowest);
        }
        let k = local.worse_way();
        let [mut near, mut far] = halves(window, k);
        if at[k] > near[1][k] {
            (near, far) = (far, near);
        }
        for half in [near, far] {
            // From the middle, the bound has an eighth of the cubic term that it has from a corner.
            let start = if depth < USUAL_DEPTH { at.max(half[0]).min(half[1]) } else { half[0].midpoint(half[1]) };
            self.search(site, cell, target, half, (start, is_cut, depth + 1));
        }
    }

    #[inline]
    fn search_cell(&mut self, site: Site<'a>, cell: &Cell, target: DVec3) {
        let window = cell.window();
        self.search(site, cell, target, window, (0.5 * window[1], cell.is_cut, 0));
    }
}

impl<'a> Probe<'a> for Nearest<'a> {
    type Subject = Point;

    #[inline(always)]
    fn limit(&self, _: bool) -> f32 {
        (self.reach() * self.reach() * F32_SQUARE) as f32
    }

    #[inline(always)]
    fn enters(&mut self, _: usize, lump: &'a Lump) -> bool {
        (self.margin, self.tested) = (self.margin_of(lump), None);
        true
    }

    #[inline]
    fn test(&mut self, point: &Point, site: Site<'a>) {
        let (Site { lump, leaf, .. }, target) = (site, site.leaf.frame.point_in(point.at));
        let apart = (leaf.bounds.min() - target).max(target - leaf.bounds.max()).max(DVec3::ZERO);
        if apart.length_squared() > self.reach() * self.reach() {
            return;
        }
        match (&leaf.form, &lump.faces[leaf.face as usize].closed) {
            (Form::Edge(stretch), _) => match stretch.line.nearest(target) {
                Some(own) => self.offer(site, own.distance(target), leaf.frame.point_out(own), None, None),
                None => self.search_cell(site, &stretch.cell, target),
            },
            (Form::Whole, Some(closed)) => self.closed_form(site, closed, target),
            (Form::Patch(_), Some(closed)) => self.closed_form(site, closed, closed.frame.point_in(point.at)),
            (Form::Patch(cell), None) => self.search_cell(site, cell, target),
            (Form::Whole, None) => unreachable!("only a face that has a closed form is one leaf"),
        }
    }
}
