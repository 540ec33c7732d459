//! The readers, checked against closed forms on files that the tests write or that ship in `samples/`.

mod check;
mod files;
mod iges;
mod iges_writer;
mod limits;
mod mutation;
mod npy;
mod step_assemblies;
mod step_faces;
mod step_splines;
mod step_writer;
mod text_formats;
