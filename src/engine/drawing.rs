//! Making what draws a scene on the engine's device.

use super::Engine;
use crate::gpu::{Drawing, Gpu, Painter, PainterOptions};
use crate::scene::Scene;
use crate::scene::drawn::Drawn;
use crate::{Result, Stats};
#[cfg(feature = "formats")]
use {
    super::setup::Device,
    crate::gpu::{Layer, Offscreen},
    crate::render::{Picture, Shot},
};

/// These are for an engine made by [`with_device`](Self::with_device). Neither submits anything.
impl Engine {
    /// Copies a scene to the device, with the colours that its model was read with, and meshes for distant views. It
    /// arrives with the queue's next submission.
    ///
    /// Fails if that is beyond the device's limit on a texture, or its memory.
    pub fn drawing(&self, scene: &Scene) -> Result<Drawing> {
        self.drawing_on(self.callers_gpu()?, scene, true)
    }

    /// Compiles the pipelines for one kind of pass. Fails with wgpu's message if the shader or a format is not valid.
    pub fn painter(&self, options: &PainterOptions) -> Result<Painter> {
        let Gpu { device, painting, .. } = self.callers_gpu()?;
        Painter::new(&device.raw, &painting.planners(&device.raw)?, options)
    }

    fn drawing_on(&self, gpu: &Gpu, scene: &Scene, has_mesh: bool) -> Result<Drawing> {
        // The kernels for cones would take longer to compile than the CPU takes for any scene that fits.
        let cones = |nets: &[_]| self.on_cpu().normal_cones(nets, &mut Stats::default());
        let drawn = self.threads.install(|| Drawn::new(&scene.0, has_mesh, cones, &self.monitor))?;
        Drawing::new(
            &gpu.device,
            gpu.painting.planners(&gpu.device.raw)?,
            &drawn,
            (scene.0.centre, scene.0.scale.recip()),
        )
    }
}

#[cfg(feature = "formats")]
impl Engine {
    /// Fills in a picture and its adapter, unless rays are to. On `Auto` they also stand in if it fails.
    pub(super) fn draw_picture(&self, scene: &Scene, shot: &Shot, picture: &mut Picture) -> Result<()> {
        let draw = |gpu: &Gpu, picture: &mut Picture| {
            let (device, drawing) = (&gpu.device, self.drawing_on(gpu, scene, false)?);
            let mut offscreen = Offscreen { device, drawing, shot, centre: scene.0.centre, monitor: &self.monitor };
            for &layer in &[Layer::Colors, Layer::Sights][..if picture.sights.is_empty() { 1 } else { 2 }] {
                offscreen.draw(layer, &gpu.painting.painter(&device.raw, layer)?, picture)?;
            }
            picture.adapter = Some(device.adapter().to_string());
            Ok(())
        };
        match &self.device {
            Device::None => Ok(()),
            Device::Gpu(gpu) => draw(gpu, picture),
            Device::Auto(auto) => auto.any_gpu().map_or(Ok(()), |gpu| draw(gpu, picture)).or_else(|error| {
                picture.fallback = Some(error);
                self.monitor.check()
            }),
        }
    }
}
