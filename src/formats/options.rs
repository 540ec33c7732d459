//! What the caller may choose about reading.

use super::NameEncoding;
use crate::Monitor;
use crate::model::LengthUnit;
use crate::model::bodies::Wanted;

/// Choices that a file does not make for itself. The switches are off by default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub(crate) curves: bool,
    pub(crate) homogeneous: bool,
    pub(crate) units: LengthUnit,
    pub(crate) colors: bool,
    pub(crate) skip_hidden: bool,
    pub(crate) encoding: Option<NameEncoding>,
    pub(crate) wanted: Wanted,
    pub(crate) monitor: Monitor,
}

impl ReadOptions {
    /// Whether a STEP or IGES file that has faces also gives their edges and its loose curves.
    /// A file that has only curves gives them in any case.
    #[must_use]
    pub fn curves(self, curves: bool) -> Self {
        Self { curves, ..self }
    }

    /// Whether x, y and z in a four-column `.npy` array are premultiplied by the weight.
    #[must_use]
    pub fn homogeneous(self, homogeneous: bool) -> Self {
        Self { homogeneous, ..self }
    }

    /// Whether the colours of STEP and IGES faces are read, for [`Model::color`](super::Model::color).
    #[must_use]
    pub fn colors(self, colors: bool) -> Self {
        Self { colors, ..self }
    }

    /// Whether the bodies, sheets and occurrences that a STEP or IGES file marks invisible are left out. A hidden face of a
    /// solid stays, so that the solid is closed.
    #[must_use]
    pub fn skip_hidden(self, skip_hidden: bool) -> Self {
        Self { skip_hidden, ..self }
    }

    /// That of the names in a STEP or IGES file that are neither UTF-8 nor escaped. Without one they are taken as
    /// Windows-1252, with a [note](super::Model::notes) if faces are wanted.
    #[must_use]
    pub fn encoding(self, encoding: Option<NameEncoding>) -> Self {
        Self { encoding, ..self }
    }

    /// The unit in which STEP and IGES coordinates and placements are given, whatever unit the file is in.
    /// The other formats state no unit, and their numbers stay as they are.
    #[must_use]
    pub fn units(self, units: LengthUnit) -> Self {
        Self { units, ..self }
    }

    /// Whether each part gets its [body](super::Part::body): its trimmed faces and their topology.
    #[must_use]
    pub fn faces(self, faces: bool) -> Self {
        Self { wanted: Wanted { faces, ..self.wanted }, ..self }
    }

    /// Whether the pieces outside their face are dropped, and those that its boundary cuts are shrunk to the part that
    /// holds it. [`Model::try_trimming`](super::Model::try_trimming) says which are cut.
    #[must_use]
    pub fn trim(self, trim: bool) -> Self {
        Self { wanted: Wanted { trim, ..self.wanted }, ..self }
    }

    /// Has `monitor` watch the reading: [`Stage::Reading`](crate::Stage::Reading), and then
    /// [`Stage::Trimming`](crate::Stage::Trimming) if faces are wanted. The model does not keep it, and an
    /// [`NpyReader`](super::NpyReader), which reads only as it is asked to, does not use it.
    #[must_use]
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }
}
