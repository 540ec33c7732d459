//! A face's loops in its parameters, and the region that they bound.

mod analytic_fit;
mod cell;
#[cfg(feature = "gpu")]
mod finer;
mod fit;
mod follow;
mod guide;
mod jump;
mod locator;
mod parabola;
mod poles;
mod quartic;
mod region;
mod room;
mod round_poles;
mod sides;
mod spline_fit;
mod strict;
mod strips;
mod sweep;
mod twins;
mod unrolled;
mod words;

pub use cell::{Cell, Rectangle, Trim};
#[cfg(feature = "gpu")]
pub(crate) use finer::FinerBoundary;
pub use follow::Follower;
pub use guide::Guide;
pub use parabola::Parabola;
pub use poles::Poles;
pub use region::Region;
pub use sides::{Hints, settle};
pub use twins::part_at_twin_poles;
pub use unrolled::{Coedge, Loop, Station};
pub use words::{Outlined, outward};
