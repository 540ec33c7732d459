//! How the invocations of a workgroup share out patches, and the memory that they need for it.

/// The `vec4f` cells in a workgroup's memory. With the vote they fit the 16,352 bytes that every device has.
pub(super) const MAX_CELLS: usize = 1020;

/// The invocations that share one curve or patch, as `shaders/team.wgsl` describes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Team {
    /// One for each column of the widest net.
    pub members: usize,
    /// The most vectors that a member holds.
    pub vectors: usize,
    pub cells: usize,
}

impl Team {
    /// For degrees a ≤ b, and a kernel that works on the normal or else on the tangents. A polynomial's nets are
    /// `quartered` for its bounds.
    pub fn new([a, b]: [usize; 2], polynomial: bool, on_normal: bool, quartered: bool) -> Self {
        let points = (a + 1) * (b + 1);
        let widest = |degree: usize| match on_normal {
            true if polynomial && quartered => 4 * degree - 1,
            true => (3 * degree - 1).max(2 * degree + 1),
            false => 2 * degree + 1,
        };
        let lines = if on_normal && !polynomial { 4 * a - 2 } else { 0 };
        let (members, vectors) = (widest(b), widest(a).max(lines));
        // Both hodographs and then their product; one hodograph; the tangent lines; the hodograph across.
        let shared = match (polynomial, on_normal) {
            (true, true) => (2 * points).max(4 * a * b),
            (true, false) => points,
            (false, true) => lines * (2 * b + 1),
            (false, false) => (2 * a + 1) * (2 * b - 1),
        };
        // The same cells take a value from each member, or four corners. Rational points come after
        // them. An odd number keeps the teams out of each other's memory banks.
        Self { members, vectors, cells: (shared.max(members).max(4) + if polynomial { 0 } else { points }) | 1 }
    }

    /// How many such teams fit a workgroup of at most `invocations`, or else one.
    pub fn count_in(self, invocations: usize) -> usize {
        (invocations / self.members).min(MAX_CELLS / self.cells).max(1)
    }
}
