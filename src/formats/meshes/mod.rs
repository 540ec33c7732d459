//! Writers for meshes: binary glTF, binary STL and OBJ.

mod format;
mod glb;
mod glb_geometry;
mod obj;
mod stl;
mod written;

pub use format::MeshFormat;
pub use written::WrittenMesh;
