//! Linear functions with remainders, and those that hold a net's hodographs.
//!
//! Their variables σ run from −1 to 1 over the net. Each remainder is kept in two shares, by the parameter whose halving
//! would lessen it.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use glam::{DVec2, DVec3, DVec4};

/// All that is within the sum of `rest` of `value` + `slope`·σ.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::scene) struct Affine {
    pub value: f64,
    pub slope: DVec2,
    pub rest: DVec2,
}

impl Affine {
    /// How far it may be from `value`.
    #[inline]
    pub fn reach(self) -> f64 {
        (self.slope.abs() + self.rest).element_sum()
    }

    pub fn least(self) -> f64 {
        self.value - self.reach()
    }

    /// A bound on its size.
    pub fn most(self) -> f64 {
        self.value.abs() + self.reach()
    }

    /// Its linear part at a point.
    #[inline]
    pub fn at(self, sigma: DVec2) -> f64 {
        self.value + self.slope.dot(sigma)
    }
}

impl Add for Affine {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slope: self.slope + other.slope, rest: self.rest + other.rest }
    }
}

impl Sub for Affine {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, slope: self.slope - other.slope, rest: self.rest + other.rest }
    }
}

impl Mul<f64> for Affine {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor, rest: self.rest * factor.abs() }
    }
}

impl Mul for Affine {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let [a, b] = [self, other].map(|own| own.slope.abs() + own.rest);
        // The product of the slopes along one parameter is between 0 and this, so half of it can go into the value.
        let squares = 0.5 * self.slope * other.slope;
        let beyond = a * b - squares.abs() + 0.5 * (a.x * b.y + a.y * b.x);
        Self {
            value: self.value * other.value + squares.element_sum(),
            slope: self.slope * other.value + other.slope * self.value,
            rest: self.rest * other.value.abs() + other.rest * self.value.abs() + beyond,
        }
    }
}

/// The sum of the products of two vectors' coordinates.
#[inline]
pub(in crate::scene) fn dot<T: Copy>(a: [Affine; 3], b: [T; 3]) -> Affine
where
    Affine: Mul<T, Output = Affine>,
{
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// A linear function that the coefficients of a net are near.
pub(super) struct Fit {
    pub value: DVec4,
    pub slopes: [DVec4; 2],
    /// What bending along each parameter may add to it, and what twisting may.
    pub bends: [DVec4; 2],
    pub twist: DVec4,
}

impl Fit {
    /// A net is the bilinear one through its corners, plus what two borders add to that, plus what each line between
    /// those adds to its chord.
    #[inline]
    pub fn new([m, n]: [usize; 2], is_polynomial: bool, coefficient: impl Fn(usize, usize) -> DVec4) -> Self {
        let [[a, b], [c, d]] = [0, m].map(|i| [0, n].map(|j| coefficient(i, j)));
        let mut ranges = [[DVec4::ZERO; 2]; 2];
        let mut add = |k: usize, own: DVec4| ranges[k] = [ranges[k][0].min(own), ranges[k][1].max(own)];
        for j in 0..=n {
            let (first, last) = (coefficient(0, j), coefficient(m, j));
            (1..m).for_each(|i| add(0, coefficient(i, j) - first.lerp(last, i as f64 / m as f64)));
            if 0 < j && j < n {
                add(1, first - a.lerp(b, j as f64 / n as f64));
                add(1, last - c.lerp(d, j as f64 / n as f64));
            }
        }
        // The inner Bernstein polynomials of degree k add up to at most 1 − 2¹⁻ᵏ.
        let share = |degree: usize| if is_polynomial { 1.0 - 0.5f64.powi(degree as i32 - 1) } else { 1.0 }.max(0.0);
        let [of_s, of_t] = [(ranges[0], m), (ranges[1], n)].map(|(range, k)| range.map(|end| end * (0.5 * share(k))));
        Self {
            value: 0.25 * (a + b + c + d) + of_s[0] + of_s[1] + of_t[0] + of_t[1],
            slopes: [0.25 * (c - a + d - b), 0.25 * (b - a + d - c)],
            bends: [of_s[1] - of_s[0], of_t[1] - of_t[0]],
            twist: 0.25 * (a - b - c + d).abs(),
        }
    }

    #[inline]
    fn coordinate(&self, k: usize) -> Affine {
        let [slope, bend] = [self.slopes, self.bends].map(|both| DVec2::new(both[0][k], both[1][k]));
        Affine { value: self.value[k], slope, rest: bend + 0.5 * self.twist[k] }
    }
}

/// The derivatives of a patch X / W, whose controls are premultiplied.
pub(in crate::scene) struct Hodographs<'a> {
    controls: &'a [DVec4],
    degrees: [usize; 2],
    /// X and W, unless W is 1.
    whole: Option<Fit>,
}

impl<'a> Hodographs<'a> {
    pub fn new(controls: &'a [DVec4], degrees: [usize; 2]) -> Self {
        let is_rational = controls.iter().any(|control| control.w != 1.0);
        let whole = is_rational.then(|| Fit::new(degrees, true, |i, j| controls[i * (degrees[1] + 1) + j]));
        Self { controls, degrees, whole }
    }

    pub fn weight(&self) -> Affine {
        self.whole.as_ref().map_or(Affine { value: 1.0, ..Affine::default() }, |whole| whole.coordinate(3))
    }

    /// W X′ − X W′, for the derivative of these orders in s and t. For a first one that is W² x′. For a second it is
    /// W² x″ plus a tangent.
    #[inline]
    pub fn of_order<const S: usize, const T: usize>(&self) -> [Affine; 3] {
        const DIFFERENCES: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [-1.0, 1.0, 0.0], [1.0, -2.0, 1.0]];
        let [m, n] = self.degrees;
        if m < S || n < T {
            return Default::default();
        }
        let factor = ((m + 1 - S..=m).product::<usize>() * (n + 1 - T..=n).product::<usize>()) as f64;
        let own = Fit::new([m - S, n - T], true, |i, j| {
            let term =
                |a: usize, b: usize| self.controls[(i + a) * (n + 1) + j + b] * (DIFFERENCES[S][a] * DIFFERENCES[T][b]);
            (0..=S).map(|a| (0..=T).map(|b| term(a, b)).sum::<DVec4>()).sum::<DVec4>() * factor
        });
        match &self.whole {
            None => from_fn(|k| own.coordinate(k)),
            Some(whole) => {
                from_fn(|k| whole.coordinate(3) * own.coordinate(k) - whole.coordinate(k) * own.coordinate(3))
            }
        }
    }

    /// W² x_s, W² x_t and their cross product.
    pub fn tangents_and_normal(&self) -> [[Affine; 3]; 3] {
        let (a, b) = (self.of_order::<1, 0>(), self.of_order::<0, 1>());
        [a, b, from_fn(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])]
    }
}

/// The linear parts of a vector's coordinates, in the middle.
pub(super) fn middle(vector: [Affine; 3]) -> DVec3 {
    vector.map(|own| own.value).into()
}
