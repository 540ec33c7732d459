//! What to compute.

bitflags::bitflags! {
    /// A set of results. Only those asked for are computed and read back.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Outputs: u32 {
        /// [`Bounds::bounding_box`](crate::Bounds::bounding_box).
        const BOX = 1;
        /// [`Bounds::tangent_cones`](crate::Bounds::tangent_cones).
        const TANGENT_CONES = 1 << 1;
        /// [`Bounds::normal_cone`](crate::Bounds::normal_cone).
        const NORMAL_CONE = 1 << 2;
        /// [`Bounds::max_speed`](crate::Bounds::max_speed).
        const MAX_SPEED = 1 << 3;
        /// [`Bounds::hodographs`](crate::Bounds::hodographs).
        const HODOGRAPHS = 1 << 4;
        /// [`Bounds::bounding_vectors`](crate::Bounds::bounding_vectors).
        const BOUNDING_VECTORS = 1 << 5;
        /// [`Bounds::normal_net`](crate::Bounds::normal_net).
        const NORMAL_NET = 1 << 6;
        /// [`Bounds::exact_hodographs`](crate::Bounds::exact_hodographs).
        const EXACT_HODOGRAPHS = 1 << 7;
        /// The four guaranteed bounds: box, tangent cones, normal cone and speed.
        const BOUNDS = 0b1111;
    }
}

impl Outputs {
    pub(crate) const NETS: Self = Self::all().difference(Self::BOUNDS);
}

/// How the normal cone is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NormalRoute {
    /// The smallest cone round the normal net.
    #[default]
    Net,
    /// From quick tangent cones round the bounding vectors: faster, and often much wider. A patch
    /// with a vanishing tangent takes the other route.
    Tangents,
}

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
}

impl Request {
    /// Asks for `outputs`, with normal cones by the net.
    pub fn new(outputs: Outputs) -> Self {
        Self { outputs, route: NormalRoute::Net }
    }

    /// Chooses the route to the normal cone.
    #[must_use]
    pub fn normals(self, route: NormalRoute) -> Self {
        Self { route, ..self }
    }

    pub(crate) fn wants(&self, any_of: Outputs) -> bool {
        self.outputs.intersects(any_of)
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
