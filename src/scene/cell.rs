//! A gently curved part of a patch or an edge, with bounds on its third hodographs.

use glam::{DVec2, DVec3, DVec4};

use super::chart::{Chart, Window};
use super::frame::Frame;
use crate::MAX_DEGREE;
use crate::geometry::control::premultiplied;
use crate::geometry::{Aabb, Bezier, Parameter, range_of};

/// A net is cut while its second hodograph is over this share of its first, as on an arc of over 26°. The squared
/// distance from most points is then proved to have one least value on a cell, with no further cutting.
pub(super) const MOST_BEND: f64 = 0.45;

/// Where cells serve only rays, they may bend twice as far.
pub(super) const MOST_BEND_FOR_RAYS: f64 = 0.9;

/// It is also cut while its weights are further apart than this, since the bounds on a quotient grow with their cube.
const MOST_WEIGHT_RATIO: f64 = 2.0;

/// Beside a cusp the bend never falls, so a net is cut for it only so often.
const DEEPEST_FOR_BEND: usize = 8;

/// The most cells that one net becomes, which only weights many thousand times apart come near. A query cuts further
/// where it must.
const MOST_CELLS: usize = 4096;

/// Where the sine between the tangents, or their ratio, is under this, the normal is taken from so far inside the cell.
const DEGENERATE: f64 = 1e-7;

/// A point with its first and second derivatives.
#[derive(Clone, Copy)]
pub(super) struct Jet {
    pub point: DVec3,
    pub s: DVec3,
    pub t: DVec3,
    pub ss: DVec3,
    pub st: DVec3,
    pub tt: DVec3,
}

/// A rational patch over [0, 1]², or a curve, which has degree 0 in t. A patch's x_s × x_t points outward.
#[derive(Debug)]
pub(super) struct Cell {
    pub degrees: [usize; 2],
    /// Premultiplied, and in its leaf's frame.
    pub controls: Box<[DVec4]>,
    /// After a step (s, t) within it, no coordinate is further from its second-order expansion than the sum over k of
    /// `cubic[k]` |s|³⁻ᵏ |t|ᵏ.
    pub cubic: [DVec3; 4],
    pub chart: Chart,
    /// Whether its face's boundary may run through it.
    pub is_cut: bool,
}

impl Cell {
    /// With the box of its control points in `frame`.
    pub fn new(net: &Bezier, frame: &Frame) -> (Self, Aabb) {
        let mut controls = localized(net, frame);
        let bounds = Aabb::of_points(controls.iter().map(|control| control.truncate()));
        let is_linear = net.is_polynomial() && controls.len() == 2;
        let cubic = if is_linear { [DVec3::ZERO; 4] } else { cubic(&controls, net.degrees(), net.is_polynomial()) };
        controls.iter_mut().for_each(|control| *control = premultiplied(*control));
        (Self { degrees: net.degrees(), controls, cubic, chart: Chart::default(), is_cut: false }, bounds)
    }

    /// One that only gives [jets](Self::jet), since its remainder is not known.
    #[cfg(feature = "formats")]
    pub fn unbounded(net: &Bezier, frame: &Frame) -> Self {
        let controls = localized(net, frame).iter().map(|&control| premultiplied(control)).collect();
        Self { degrees: net.degrees(), controls, cubic: [DVec3::INFINITY; 4], chart: Chart::default(), is_cut: false }
    }

    pub fn is_curve(&self) -> bool {
        self.degrees[1] == 0
    }

    /// All of it.
    pub fn window(&self) -> Window {
        [DVec2::ZERO, if self.is_curve() { DVec2::X } else { DVec2::ONE }]
    }

    /// What [`cubic`](Self::cubic) comes to for steps of up to `reach`.
    #[inline(always)]
    pub fn remainder(&self, DVec2 { x: s, y: t }: DVec2) -> DVec3 {
        let [a, b, c, d] = self.cubic;
        (a * s + b * t) * (s * s) + (c * s + d * t) * (t * t)
    }

    #[inline]
    pub fn jet(&self, at: DVec2) -> Jet {
        match self.degrees {
            [3, 3] => self.jet_within::<4>([3, 3], at),
            [2, 2] => self.jet_within::<3>([2, 2], at),
            [3, 0] => self.jet_within::<4>([3, 0], at),
            [m, n] if m.max(n) < 8 => self.jet_within::<8>(self.degrees, at),
            _ => self.jet_within::<{ MAX_DEGREE + 1 }>(self.degrees, at),
        }
    }

    #[inline(always)]
    fn jet_within<const N: usize>(&self, [m, n]: [usize; 2], at: DVec2) -> Jet {
        let (along_s, along_t) = (basis::<N>(m, at.x), basis::<N>(n, at.y));
        let [mut sum, mut s, mut t, mut ss, mut st, mut tt] = [DVec4::ZERO; 6];
        for (row, of_s) in self.controls[..(m + 1) * (n + 1)].chunks_exact(n + 1).zip(&along_s) {
            let [mut value, mut slope, mut bend] = [DVec4::ZERO; 3];
            for (&control, of_t) in row.iter().zip(&along_t) {
                (value, slope, bend) = (value + control * of_t.x, slope + control * of_t.y, bend + control * of_t.z);
            }
            (sum, s, ss) = (sum + value * of_s.x, s + value * of_s.y, ss + value * of_s.z);
            (t, st, tt) = (t + slope * of_s.x, st + slope * of_s.y, tt + bend * of_s.x);
        }
        let inverse = sum.w.recip();
        let point = sum.truncate() * inverse;
        let less = |own: DVec4| own.truncate() - point * own.w;
        let (by_s, by_t) = (less(s) * inverse, less(t) * inverse);
        Jet {
            point,
            s: by_s,
            t: by_t,
            ss: (less(ss) - by_s * (2.0 * s.w)) * inverse,
            st: (less(st) - by_s * t.w - by_t * s.w) * inverse,
            tt: (less(tt) - by_t * (2.0 * t.w)) * inverse,
        }
    }

    /// The outward unit normal of a patch.
    pub fn normal(&self, at: DVec2) -> DVec3 {
        let mut jet = self.jet(at);
        if jet.s.cross(jet.t).length() <= DEGENERATE * (jet.s.length_squared() + jet.t.length_squared()) {
            jet = self.jet(at + DEGENERATE * (0.5 - at));
        }
        jet.s.cross(jet.t).normalize_or(DVec3::Z)
    }
}

/// A net's controls in a frame, with the greatest weight made 1.
pub(super) fn localized(net: &Bezier, frame: &Frame) -> Box<[DVec4]> {
    let heaviest = net.weights().fold(0.0, f64::max);
    net.controls().iter().map(|own| frame.point_in(own.truncate()).extend(own.w / heaviest)).collect()
}

/// Each Bernstein polynomial at `x`, with its two derivatives.
#[inline(always)]
fn basis<const N: usize>(degree: usize, x: f64) -> [DVec3; N] {
    let mut values = [DVec3::ZERO; N];
    values[0] = DVec3::X;
    for count in 1..degree + 1 {
        let mut carried = DVec3::ZERO;
        for value in &mut values[..count] {
            let raised = *value * x + DVec3::new(0.0, value.x, 2.0 * value.y);
            (*value, carried) = (*value - raised + carried, raised);
        }
        values[count] = carried;
    }
    values
}

/// The net of X − W P and of W, each of one more degree, where P is the bilinear patch through the corners.
fn less_bilinear(controls: &[DVec4], [m, n]: [usize; 2]) -> Vec<DVec4> {
    let (more, corner) = (n.min(1), |a: usize, b: usize| controls[a * m * (n + 1) + b * n].with_w(0.0));
    let mut raised = vec![DVec4::ZERO; (m + 2) * (n + 1 + more)];
    for (i, row) in controls.chunks_exact(n + 1).enumerate() {
        for (j, &control) in row.iter().enumerate() {
            for (a, of_s) in [m + 1 - i, i + 1].into_iter().enumerate() {
                for (b, of_t) in [n + 1 - j, j + 1].into_iter().enumerate().take(1 + more) {
                    let share = (of_s * of_t) as f64 / ((m + 1) * (n + 1)) as f64;
                    raised[(i + a) * (n + 1 + more) + j + b] += premultiplied(control - corner(a, b)) * share;
                }
            }
        }
    }
    raised
}

/// Bounds on the third derivatives of x = X / W, over the factorials of Taylor's theorem.
///
/// The hodographs of X and W are bounded by their control points. Leibniz's rule for X = W x then bounds each
/// derivative of x by those of lower order. Taking a bilinear patch from x first changes no third derivative, and keeps
/// a cell's length out of the bounds.
fn cubic(controls: &[DVec4], [m, n]: [usize; 2], is_polynomial: bool) -> [DVec3; 4] {
    const BINOMIALS: [[f64; 4]; 4] = [[1., 0., 0., 0.], [1., 1., 0., 0.], [1., 2., 1., 0.], [1., 3., 3., 1.]];
    let (mut by_s, m, n) =
        if is_polynomial { (controls.to_vec(), m, n) } else { (less_bilinear(controls, [m, n]), m + 1, n + n.min(1)) };
    let columns = n + 1;
    let (mut by_both, mut sizes) = (Vec::with_capacity(by_s.len()), [[DVec4::ZERO; 4]; 4]);
    for (i, sizes) in sizes.iter_mut().enumerate().take(m + 1) {
        by_both.clone_from(&by_s);
        for (j, size) in sizes.iter_mut().enumerate().take(n.min(3 - i) + 1) {
            for row in by_both.chunks_exact_mut(columns) {
                *size = row[..columns - j].iter().fold(*size, |most, own| most.max(own.abs()));
                (0..n - j).for_each(|k| row[k] = (row[k + 1] - row[k]) * (n - j) as f64);
            }
        }
        (0..(m - i) * columns).for_each(|k| by_s[k] = (by_s[k + columns] - by_s[k]) * (m - i) as f64);
        by_s.truncate((m - i) * columns);
    }
    let (lightest, mut found) = (controls.iter().fold(1.0, |least, own| own.w.min(least)), [[DVec3::ZERO; 4]; 4]);
    for (i, j) in (0..4).flat_map(|i| (0..4 - i).map(move |j| (i, j))) {
        let lower = (0..=i).flat_map(|a| (0..=j).map(move |b| (a, b))).skip(1);
        let terms = lower.map(|(a, b)| found[i - a][j - b] * (BINOMIALS[i][a] * BINOMIALS[j][b] * sizes[a][b].w));
        found[i][j] = (sizes[i][j].truncate() + terms.sum::<DVec3>()) / lightest;
    }
    [found[3][0] / 6.0, found[2][1] / 2.0, found[1][2] / 2.0, found[0][3] / 6.0]
}

/// The frame in which the box of a net is thin: x runs along s, and z across its corners.
pub(super) fn frame_of(net: &Bezier) -> Frame {
    let ([m, n], point) = (net.degrees(), |i: usize, j: usize| net.control(i, j).truncate());
    let (rising, falling) = (point(m, n) - point(0, 0), point(m, 0) - point(0, n));
    let across = if n == 0 { (point(m / 2, 0) - point(0, 0)).cross(rising) } else { falling.cross(rising) };
    Frame::along(point(0, 0).midpoint(point(m, n)), rising + falling, across)
}

/// Cuts a net into gently curved parts, and gives `take` each with its window. `keep` may drop a part with all that is
/// in it, or say something of it that its own parts inherit.
pub(super) fn cut_up<T: Copy>(
    net: Bezier,
    most_bend: f64,
    known: T,
    keep: impl Fn(Window, T) -> Option<T>,
    mut take: impl FnMut(&Bezier, Window, T),
) {
    let (mut waiting, mut count) = (std::collections::VecDeque::new(), 1);
    let mut next = Some((net, [DVec2::ZERO, DVec2::ONE], known, 0));
    while let Some((net, window, known, depth)) = next {
        let [of_s, of_t] =
            [0, 1].map(|k| need_to_cut(&net, k, if depth < DEEPEST_FOR_BEND { most_bend } else { f64::INFINITY }));
        if of_s.max(of_t) > 1.0 && count < MOST_CELLS {
            let along = if of_s >= of_t { Parameter::S } else { Parameter::T };
            let parts = net.split_at(along, 0.5).into_iter().zip(super::chart::halves(window, along as usize));
            waiting.extend(parts.filter_map(|(net, window)| Some((net, window, keep(window, known)?, depth + 1))));
            count += 1;
        } else {
            take(&net, window, known);
        }
        next = waiting.pop_front();
    }
}

/// Over 1 if a net is to be cut across parameter `k`.
fn need_to_cut(net: &Bezier, k: usize, most_bend: f64) -> f64 {
    let (degree, others) = (net.degrees()[k], net.degrees()[1 - k]);
    let (mut leg, mut turn, mut ratio) = (f64::MIN_POSITIVE, 0.0f64, 1.0f64);
    for line in 0..=others {
        let control = |i: usize| if k == 0 { net.control(i, line) } else { net.control(line, i) };
        let step = |i: usize| (control(i + 1) - control(i)).truncate();
        leg = (0..degree).map(|i| step(i).length_squared()).fold(leg, f64::max);
        turn = (1..degree).map(|i| step(i).distance_squared(step(i - 1))).fold(turn, f64::max);
        if !net.is_polynomial() {
            let [least, most] = range_of((0..=degree).map(|i| control(i).w));
            ratio = ratio.max(most / least);
        }
    }
    ((degree as f64 - 1.0) * (turn / leg).sqrt() / most_bend).max(ratio / MOST_WEIGHT_RATIO)
}
