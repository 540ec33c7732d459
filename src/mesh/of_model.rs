//! The mesh of a whole model.

use super::{Mesh, MeshOptions};
use crate::brep::Body;
use crate::model::{LengthUnit, Model, Part};
use crate::{Error, Result};

impl Model {
    /// A mesh of the faces, with one part for each of [`parts`](Self::parts). Each is meshed once, finely enough
    /// for its largest placement, on the current rayon pool.
    ///
    /// Fails if the model was read without `ReadOptions::faces`, or if the options are not valid or would take too many
    /// triangles, or if their monitor stops it. A face that cannot be meshed is one of the [`faults`](Mesh::faults).
    pub fn mesh(&self, options: &MeshOptions) -> Result<Mesh> {
        let has_patches = |part: &Part| part.pieces().iter().any(|piece| !piece.bezier().is_curve());
        if self.parts().iter().any(|part| part.body().is_none() && has_patches(part)) {
            return Err(Error::invalid("the model was read without its faces"));
        }
        let none = Body::default();
        let parts: Vec<_> = self.parts().iter().map(|part| (part.body().unwrap_or(&none), part.placements())).collect();
        let options = &MeshOptions { unit: self.unit().unwrap_or(options.unit), ..options.clone() };
        Ok(Mesh { unit: self.unit().map(LengthUnit::millimetres), ..Mesh::new(&parts, options)? })
    }
}
