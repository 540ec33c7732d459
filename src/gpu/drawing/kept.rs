//! The pipelines for drawing that a device keeps, each compiled when it is first needed.

use std::sync::OnceLock;

use super::layouts::{Planners, compiling};
#[cfg(feature = "formats")]
use super::{offscreen::Layer, painter::Painter};
use crate::Result;

#[derive(Default)]
pub(crate) struct Painting {
    planners: OnceLock<Result<Planners>>,
    #[cfg(feature = "formats")]
    painters: [OnceLock<Result<Painter>>; 2],
}

impl Painting {
    pub fn planners(&self, device: &wgpu::Device) -> Result<Planners> {
        self.planners.get_or_init(|| compiling(device, || Planners::new(device))).clone()
    }

    #[cfg(feature = "formats")]
    pub fn painter(&self, device: &wgpu::Device, layer: Layer) -> Result<Painter> {
        self.painters[layer as usize]
            .get_or_init(|| Painter::new(device, &self.planners(device)?, &layer.options()))
            .clone()
    }
}
