//! Distances, rays, checks, clearance and drawing on every backend, against closed forms and the plain reference.

#[cfg(feature = "gpu")]
mod canvas;
mod checks;
mod clearance;
#[cfg(feature = "gpu")]
mod device;
mod distances;
#[cfg(feature = "gpu")]
mod drawing;
#[cfg(feature = "gpu")]
mod drawing_options;
mod masses;
mod rays;
mod solids;
