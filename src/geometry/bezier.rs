//! What rational Bézier curves and patches have in common.

use glam::{DVec3, DVec4};

use super::names::named;
use super::{Aabb, control};
use crate::{Error, Result, bernstein};

/// The highest degree that constructors and readers accept, in each parameter.
pub const MAX_DEGREE: usize = 25;

/// The highest degree that taking exact hodographs may lead to. The bound on a twist has four times as much.
pub(crate) const MAX_DERIVED_DEGREE: usize = bernstein::MAX_DEGREE / 4;

/// One of the parameters. A curve has only `S`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Parameter {
    /// The first parameter, along which the first index of a net runs.
    S,
    /// The second parameter of a patch.
    T,
}

named!(Parameter, "parameter", S = "s", T = "t");

/// A rational Bézier curve or patch, for batches that mix the two.
///
/// [`Curve`](super::Curve) and [`Patch`](super::Patch) dereference to this, and convert to it with
/// `into` and back with `try_into`. Its coordinates are finite and its weights positive.
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier {
    /// A curve has degree 0 in t.
    degree: [u8; 2],
    /// Kept, so that sorting a batch does not touch the points.
    is_polynomial: bool,
    /// Row by row, t running fastest.
    controls: Box<[DVec4]>,
}

impl Bezier {
    /// Checks everything. `degree` has one entry for a curve and two for a patch.
    pub(crate) fn new(degree: &[usize], controls: Vec<DVec4>) -> Result<Self> {
        degree.iter().try_for_each(|&degree| check_degree(degree))?;
        let (m, n) = (degree[0], degree.get(1).copied().unwrap_or(0));
        let (wanted, given) = ((m + 1) * (n + 1), controls.len());
        if wanted != given {
            return Err(Error::invalid(format!("degree {m}×{n} takes {wanted} control points, not {given}")));
        }
        control::validate(&controls, n + 1)?;
        Ok(Self::from_valid([m, n], controls))
    }

    /// For controls that are valid by construction, such as blends of valid ones.
    pub(crate) fn from_valid([m, n]: [usize; 2], controls: Vec<DVec4>) -> Self {
        debug_assert!(m.max(n) <= MAX_DERIVED_DEGREE && controls.len() == (m + 1) * (n + 1));
        let is_polynomial = controls.iter().all(|control| control.w == controls[0].w);
        Self { degree: [m as u8, n as u8], is_polynomial, controls: controls.into() }
    }

    /// The degrees in s and t. A curve's second entry is 0.
    pub fn degrees(&self) -> [usize; 2] {
        self.degree.map(usize::from)
    }

    /// Whether this is a curve rather than a patch.
    pub fn is_curve(&self) -> bool {
        self.degree[1] == 0
    }

    /// Whether all the weights are equal.
    pub fn is_polynomial(&self) -> bool {
        self.is_polynomial
    }

    /// `[S]` for a curve and `[S, T]` for a patch.
    pub fn parameters(&self) -> &'static [Parameter] {
        if self.is_curve() { &[Parameter::S] } else { &[Parameter::S, Parameter::T] }
    }

    /// The Cartesian control points. Point (i, j) of an m×n patch is number i (n + 1) + j.
    pub fn points(&self) -> impl ExactSizeIterator<Item = DVec3> + Clone {
        self.controls.iter().map(|control| control.truncate())
    }

    /// The weights, in the order of the points.
    pub fn weights(&self) -> impl ExactSizeIterator<Item = f64> + Clone {
        self.controls.iter().map(|control| control.w)
    }

    /// The box of the control points, which holds the whole curve or patch.
    pub fn bounding_box(&self) -> Aabb {
        let (low, high) = control::range(&self.controls);
        Aabb::new(low.truncate(), high.truncate())
    }

    /// What it counts as against a limit that stands for memory: a bicubic or anything smaller is 1.
    pub(crate) fn bulk(&self) -> usize {
        self.controls.len().div_ceil(16)
    }

    pub(crate) fn controls(&self) -> &[DVec4] {
        &self.controls
    }

    pub(crate) fn control(&self, i: usize, j: usize) -> DVec4 {
        self.controls[i * (self.degrees()[1] + 1) + j]
    }

    /// Builds a net from its controls, which must be valid.
    pub(crate) fn from_fn([m, n]: [usize; 2], control: impl Fn(usize, usize) -> DVec4) -> Self {
        Self::from_valid([m, n], (0..(m + 1) * (n + 1)).map(|k| control(k / (n + 1), k % (n + 1))).collect())
    }

    /// The same points with s running the other way, which turns a patch's normals round.
    pub(crate) fn reversed(&self) -> Self {
        self.reversed_along(Parameter::S)
    }

    pub(crate) fn reversed_along(&self, along: Parameter) -> Self {
        let [m, n] = self.degrees();
        Self::from_fn(
            [m, n],
            |i, j| if along == Parameter::S { self.control(m - i, j) } else { self.control(i, n - j) },
        )
    }

    pub(crate) fn transformed(&self, map: &glam::DAffine3) -> Result<Self> {
        let controls: Vec<_> = self.controls.iter().map(|c| map.transform_point3(c.truncate()).extend(c.w)).collect();
        control::validate(&controls, self.degrees()[1] + 1)?;
        Ok(Self::from_valid(self.degrees(), controls))
    }
}

impl AsRef<Self> for Bezier {
    fn as_ref(&self) -> &Self {
        self
    }
}

pub(crate) fn check_degree(degree: usize) -> Result<()> {
    match degree {
        0 => Err(Error::invalid("the degree must be at least 1")),
        1..=MAX_DEGREE => Ok(()),
        _ => Err(Error::limit(format!("degree {degree} is over the limit of {MAX_DEGREE}"))),
    }
}

/// The conversions between a [`Bezier`] and the newtype for one of its two kinds.
macro_rules! bezier_newtype {
    ($name:ident, is_curve = $is_curve:literal, $otherwise:literal) => {
        impl std::ops::Deref for $name {
            type Target = Bezier;
            fn deref(&self) -> &Bezier {
                &self.0
            }
        }

        impl AsRef<Bezier> for $name {
            fn as_ref(&self) -> &Bezier {
                &self.0
            }
        }

        impl From<$name> for Bezier {
            fn from(value: $name) -> Self {
                value.0
            }
        }

        impl TryFrom<Bezier> for $name {
            type Error = crate::Error;
            fn try_from(bezier: Bezier) -> crate::Result<Self> {
                match bezier.is_curve() {
                    $is_curve => Ok(Self(bezier)),
                    _ => Err(crate::Error::invalid($otherwise)),
                }
            }
        }
    };
}
pub(super) use bezier_newtype;
