//! Writers for meshes: binary glTF, binary STL, OBJ and 3MF.

mod file;
mod format;
mod glb;
mod glb_data;
mod glb_geometry;
mod glb_nodes;
mod names;
mod obj;
mod portion;
mod stl;
mod three_mf;
mod writer;
mod written;

pub use file::MeshFile;
pub use format::{MeshFormat, Split, UpAxis};
pub(crate) use glb_geometry::FOR_QUANTISING;
pub use writer::MeshWriter;
pub use written::WrittenMesh;
