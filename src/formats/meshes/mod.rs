//! Writers for meshes: binary glTF, binary STL and OBJ.

mod format;
mod glb;
mod glb_geometry;
mod obj;
mod rounded;
mod stl;

pub use format::{MeshFormat, WrittenMesh};
