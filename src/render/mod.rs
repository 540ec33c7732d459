//! The camera that a scene is drawn from, and culling records and views for back-patch culling and tessellation rates.
//!
//! Nothing here needs a device. With the `gpu` feature, [`Engine::encode_culling`](crate::Engine) runs
//! the same tests on the caller's own. `docs/renderers.md` shows the whole path.

mod camera;
mod groups;
#[cfg(any(feature = "gpu", feature = "formats"))]
mod light;
mod record;
#[cfg(feature = "formats")]
mod shot;
mod view;

pub use camera::Camera;
pub use groups::RateGroup;
#[cfg(any(feature = "gpu", feature = "formats"))]
pub(crate) use light::KEY_LIGHT;
pub use record::CullRecord;
pub use view::{View, Visible};
#[cfg(feature = "formats")]
pub(crate) use {
    light::{Seen, encoded},
    shot::{Picture, Shot, Sight, Wanted},
};

/// WGSL for the caller's own shaders: the structs `HodographCullRecord` and `HodographVisible`, and the functions
/// `hodograph_classify`, `hodograph_place` and `hodograph_segments`, which are [`CullRecord`]'s methods. Other
/// names that start with `hodograph`, in any letter case, are reserved.
pub const WGSL: &str = include_str!("../../shaders/culling.wgsl");
