//! What to compute.

use std::ops::{BitOr, BitOrAssign};

use crate::geometry::names::named;
use crate::{Error, Result};

/// A set of results, joined with `|`. Only those asked for are computed and read back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Outputs(pub(crate) u32);

impl Outputs {
    /// [`Bounds::bounding_box`](crate::Bounds::bounding_box).
    pub const BOX: Self = Self(1);
    /// [`Bounds::tangent_cones`](crate::Bounds::tangent_cones).
    pub const TANGENT_CONES: Self = Self(1 << 1);
    /// [`Bounds::normal_cone`](crate::Bounds::normal_cone).
    pub const NORMAL_CONE: Self = Self(1 << 2);
    /// [`Bounds::max_speed`](crate::Bounds::max_speed).
    pub const MAX_SPEED: Self = Self(1 << 3);
    /// [`Bounds::hodographs`](crate::Bounds::hodographs).
    pub const HODOGRAPHS: Self = Self(1 << 4);
    /// [`Bounds::bounding_vectors`](crate::Bounds::bounding_vectors).
    pub const BOUNDING_VECTORS: Self = Self(1 << 5);
    /// [`Bounds::normal_net`](crate::Bounds::normal_net).
    pub const NORMAL_NET: Self = Self(1 << 6);
    /// [`Bounds::exact_hodographs`](crate::Bounds::exact_hodographs).
    pub const EXACT_HODOGRAPHS: Self = Self(1 << 7);
    /// [`Bounds::cull_record`](crate::Bounds::cull_record), and the normal cone that it is made from.
    pub const CULL_RECORDS: Self = Self(1 << 8 | Self::NORMAL_CONE.0);
    /// The four guaranteed bounds: box, tangent cones, normal cone and speed.
    pub const BOUNDS: Self = Self(0x0f);
    /// Nothing.
    pub const NONE: Self = Self(0);
    pub(crate) const NETS: Self = Self(0xf0);

    /// Whether all of `other` is in the set.
    pub fn contains(self, other: Self) -> bool {
        self.within(other) == other
    }

    pub(crate) fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Outputs {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Outputs {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

/// How the normal cone is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NormalRoute {
    /// The smallest cone round the normal net.
    #[default]
    Net,
    /// From quick tangent cones round the bounding vectors: faster, and often much wider. A patch
    /// with a vanishing tangent takes the other route, and so does one that this gives no cone.
    Tangents,
}

named!(NormalRoute, "route to normals", Net = "net", Tangents = "tangents");

/// What to compute for each curve or patch of a batch. [`Outputs`] converts into it.
///
/// ```
/// use hodograph::{NormalRoute, Outputs, Request};
///
/// let quick = Request::new(Outputs::BOX | Outputs::NORMAL_CONE).normals(NormalRoute::Tangents);
/// assert_ne!(quick, Request::default());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Request {
    pub(crate) outputs: Outputs,
    pub(crate) route: NormalRoute,
    pub(crate) tightness: Tightness,
    /// The bits of the tolerance for which segments are wanted.
    pub(crate) tolerance: Option<u64>,
}

/// What is done to the bounds that the kernels give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tightness {
    AsFound,
    /// A cone is looked for where they give none.
    NoNeedlessPi,
    /// They are also brought within a share of the best, which has these bits.
    Within(u64),
}

impl Request {
    /// Asks for `outputs`, with normal cones by the net.
    pub fn new(outputs: Outputs) -> Self {
        Self { outputs, route: NormalRoute::Net, tightness: Tightness::NoNeedlessPi, tolerance: None }
    }

    /// Chooses the route to the normal cone.
    #[must_use]
    pub fn normals(self, route: NormalRoute) -> Self {
        Self { route, ..self }
    }

    /// Asks that the box, cones and speeds be within `share` of the best possible, such as 0.01 for 1%.
    /// [`Bounds::is_tight`](crate::Bounds::is_tight) says what that means, and whether it was achieved.
    ///
    /// The tightening runs on the CPU, whatever the backend. A batch fails unless `share` is from 10⁻⁶ to 10.
    #[must_use]
    pub fn tight(self, share: f64) -> Self {
        Self { tightness: Tightness::Within(share.to_bits()), ..self }
    }

    /// Also asks for the [grid](crate::Bounds::segments) that keeps a tessellation within `tolerance`. A batch fails
    /// as [`Bezier::segments`](crate::Bezier::segments) would for any of its items.
    #[must_use]
    pub fn segments(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance.to_bits()), ..self }
    }

    pub(crate) fn segments_tolerance(self) -> Option<f64> {
        self.tolerance.map(f64::from_bits)
    }

    pub(crate) fn wants_flatness(self) -> bool {
        self.tolerance.is_some() || self.outputs.contains(Outputs::CULL_RECORDS)
    }

    /// All that decides which shaders run.
    #[cfg(feature = "gpu")]
    pub(crate) fn of_shaders(self) -> Self {
        Self { tolerance: self.tolerance.map(|_| 0), ..self.of_kernels_only() }
    }

    /// The same, with nothing done after the kernels.
    pub(crate) fn of_kernels_only(self) -> Self {
        Self { tightness: Tightness::AsFound, tolerance: None, ..self }
    }

    pub(crate) fn tight_share(self) -> Option<f64> {
        if let Tightness::Within(bits) = self.tightness { Some(f64::from_bits(bits)) } else { None }
    }

    pub(crate) fn check(self) -> Result<()> {
        self.segments_tolerance().map_or(Ok(()), crate::query::check_tolerance)?;
        match self.tight_share().filter(|share| !(1e-6..=10.0).contains(share)) {
            Some(share) => {
                Err(Error::invalid(format!("bounds can be made tight to a share from 1e-6 to 10, not {share}")))
            }
            None => Ok(()),
        }
    }

    pub(crate) fn wants(&self, any_of: Outputs) -> bool {
        self.outputs.within(any_of) != Outputs::NONE
    }
}

/// Asks for [`Outputs::BOUNDS`].
impl Default for Request {
    fn default() -> Self {
        Self::new(Outputs::BOUNDS)
    }
}

impl From<Outputs> for Request {
    fn from(outputs: Outputs) -> Self {
        Self::new(outputs)
    }
}
