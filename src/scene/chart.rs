//! From a cell's own s and t to its face's parameters.

use glam::DVec2;

use crate::brep::Face;

/// The least and the greatest corner.
pub(super) type Window = [DVec2; 2];

/// Each parameter is x = `start` + `step` s. Or if it is an angle, which a rational arc does not pass evenly, it is
/// `middle` + 2 atan x.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Chart {
    pub start: DVec2,
    pub step: DVec2,
    pub middle: DVec2,
    pub is_angle: [bool; 2],
}

impl Chart {
    /// That of piece number `index`.
    pub fn of_piece(face: &Face, index: usize) -> Self {
        let [first, last] = face.corners(index);
        let is_angle = face.surface.angles.map(|is_angle| is_angle && face.surface.analytic.is_some());
        let mut chart = Self { start: first, step: last - first, middle: first.midpoint(last), is_angle };
        for k in (0..2).filter(|&k| is_angle[k]) {
            let half = (0.25 * chart.step[k]).tan();
            (chart.start[k], chart.step[k]) = (-half, 2.0 * half);
        }
        chart
    }

    /// That of the part which starts at `from` and ends at `to`.
    pub fn part(&self, [from, to]: [DVec2; 2]) -> Self {
        Self { start: self.start + from * self.step, step: (to - from) * self.step, ..*self }
    }

    #[inline]
    pub fn parameters(&self, at: DVec2) -> DVec2 {
        let mut own = self.start + at * self.step;
        (0..2).filter(|&k| self.is_angle[k]).for_each(|k| own[k] = self.middle[k] + 2.0 * own[k].atan());
        own
    }

    /// The parameters of a window of s and t.
    #[inline]
    pub fn window(&self, window: Window) -> Window {
        let [a, b] = window.map(|corner| self.parameters(corner));
        [a.min(b), a.max(b)]
    }

    /// The inverse of [`parameters`](Self::parameters).
    #[inline]
    pub fn share(&self, mut at: DVec2) -> DVec2 {
        (0..2).filter(|&k| self.is_angle[k]).for_each(|k| at[k] = (0.5 * (at[k] - self.middle[k])).tan());
        (at - self.start) / self.step
    }

    /// The inverse of [`window`](Self::window).
    pub fn shares(&self, window: Window) -> Window {
        let [a, b] = window.map(|own| self.share(own));
        [a.min(b), a.max(b)]
    }
}

/// The two halves of a window, cut across parameter `k`.
#[inline]
pub(super) fn halves([low, high]: Window, k: usize) -> [Window; 2] {
    let (mut end, mut start) = (high, low);
    [end[k], start[k]] = [0.5 * (low[k] + high[k]); 2];
    [[low, end], [start, high]]
}
