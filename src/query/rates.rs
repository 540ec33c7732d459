//! A patch's flatness as a batch's kernels find it, and the grid that it leads to.

use bytemuck::{Pod, Zeroable};

use super::flatness::fewer_cells_form;
use super::tessellation::{MAX_MEASURED_CELLS, fewer_cells, steps_for};

/// A large grid is measured only where that is likely to pay: on nets with product weights, such as surfaces of
/// revolution have, that have over 16 points or at most this share of their twist out of the surface.
const MOSTLY_WITHIN: f64 = 0.15;
const NEARLY_SEPARABLE: f64 = 0.9;

/// Any other patch gets so many cells measured for each control point.
const CELLS_FOR_A_POINT: f64 = 6.0;

/// A flatness is found again more precisely if rounding may be over this share of a term that counts.
const SETTLED: f64 = 0.05;

/// Two forms as in [`error_form`](super::error_form), either of which holds.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Flatness {
    /// The sag along s, the twist, and the sag along t.
    pub cartesian: [f64; 3],
    pub homogeneous: [f64; 3],
    /// No cell's corner weights have a cross ratio below its square.
    pub separability: f64,
    /// The most that any Cartesian term has been raised to allow for rounding.
    pub rounding: f64,
}

impl Flatness {
    pub const UNKNOWN: Self = Self {
        cartesian: [f64::INFINITY; 3],
        homogeneous: [f64::INFINITY; 3],
        separability: 0.0,
        rounding: f64::INFINITY,
    };

    /// Whether it is known, and its rounding costs few steps. Without a tolerance it is judged against its own terms,
    /// or `size` if they are small.
    pub fn is_settled(&self, tolerance: Option<f64>, size: f64) -> bool {
        let [a, b, c] = self.cartesian;
        let tolerance = tolerance.unwrap_or(1e-3 * size);
        let allows = |term: f64| self.rounding <= SETTLED * term.max(tolerance);
        let sags = [a, c].into_iter().all(|sag| sag == 0.0 || allows(sag));
        (a + b + c).is_finite() && sags && allows(b.max(tolerance.sqrt() * a.max(c).sqrt()))
    }

    pub fn error_form(&self) -> [f64; 3] {
        fewer_cells_form(self.cartesian, self.homogeneous)
    }

    pub fn curve_steps(&self, tolerance: f64) -> [f64; 2] {
        [((self.cartesian[0] / tolerance).sqrt() * (1.0 + 1e-9)).ceil().max(1.0), 0.0]
    }

    /// The steps for a patch that need no measuring.
    #[inline(always)]
    pub fn certain_steps(&self, tolerance: f64) -> [f64; 2] {
        let steps = steps_for(self.cartesian, tolerance);
        if self.homogeneous == self.cartesian {
            steps
        } else {
            fewer_cells(steps, steps_for(self.homogeneous, tolerance))
        }
    }

    /// The steps for a patch with so many control points.
    ///
    /// `twist_of` bounds how far the twist moves the triangles of a grid's cells. It may stop at the first that is over
    /// its second argument. What one grid measures suggests the next.
    #[inline(always)]
    pub fn patch_steps(
        &self,
        tolerance: f64,
        points: usize,
        mut twist_of: impl FnMut([usize; 2], f64) -> f64,
    ) -> [f64; 2] {
        let ([a, b, c], certain) = (self.cartesian, self.certain_steps(tolerance));
        let (mut twist, mut left) = (0.0, CELLS_FOR_A_POINT * points as f64);
        for _ in 0..if points > 16 { 8 } else { 4 } {
            let grid @ [rows, columns] = steps_for([a, twist, c], tolerance);
            let may_pay = self.separability >= NEARLY_SEPARABLE && (points > 16 || twist <= MOSTLY_WITHIN * b);
            let (cells, most) = (rows * columns, if may_pay { MAX_MEASURED_CELLS } else { left });
            if cells >= certain[0] * certain[1] || cells > most {
                break;
            }
            let allowed = tolerance * (1.0 - 1e-12) - a / (rows * rows) - c / (columns * columns);
            let measured = twist_of([rows as usize, columns as usize], if cells <= left { f64::MAX } else { allowed });
            if measured <= allowed {
                return grid;
            }
            (twist, left) = ((1.05 * measured * cells).max(1.2 * twist), left - cells);
        }
        certain
    }
}
