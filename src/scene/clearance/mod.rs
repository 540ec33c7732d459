//! Which placed solids of a scene are near each other, and whether they are apart, touch or clash.

mod crossing;
mod distance;
mod meeting;
mod pairs;
mod plates;
mod quadric;
mod solid;
mod walls;

pub(crate) use meeting::Fit;
pub(crate) use pairs::{NearPair, PlacedSolid};
