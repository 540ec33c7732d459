//! Finding adapters.

use std::fmt;

use crate::{Error, ErrorKind, Result};

/// A description of a graphics adapter.
#[derive(Clone, Debug)]
pub struct Adapter(pub(super) wgpu::AdapterInfo);

impl Adapter {
    /// Its name, as its driver gives it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Whether it is a software rasteriser, such as lavapipe or WARP, and no GPU.
    pub fn is_software(&self) -> bool {
        self.0.device_type == wgpu::DeviceType::Cpu
    }
}

/// The name, kind, graphics API and driver.
impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let wgpu::AdapterInfo { name, backend, driver, driver_info, .. } = &self.0;
        let kind = match self.0.device_type {
            wgpu::DeviceType::DiscreteGpu => "discrete GPU",
            wgpu::DeviceType::IntegratedGpu => "integrated GPU",
            wgpu::DeviceType::VirtualGpu => "virtual GPU",
            wgpu::DeviceType::Cpu => "software adapter, not a GPU",
            wgpu::DeviceType::Other => "adapter of unknown kind",
        };
        write!(f, "{name} [{kind}; {}]", format!("{backend:?} {driver} {driver_info}").trim_end())
    }
}

/// The adapters that can run the kernels, the one that [`Backend::Gpu`](crate::Backend::Gpu) takes first.
///
/// The environment variable `WGPU_BACKEND` narrows them to a graphics API, and `WGPU_ADAPTER_NAME` to
/// those whose name holds a given text.
pub fn adapters() -> Vec<Adapter> {
    pollster::block_on(ranked()).iter().map(|adapter| Adapter(adapter.get_info())).collect()
}

async fn ranked() -> Vec<wgpu::Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.flags = wgpu::InstanceFlags::empty();
    let descriptor = descriptor.with_env();
    let backends = descriptor.backends;
    let mut adapters = wgpu::Instance::new(descriptor).enumerate_adapters(backends).await;
    let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
    adapters.retain(|adapter| {
        adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
            && adapter.get_info().name.to_lowercase().contains(&wanted)
    });
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        wgpu::DeviceType::DiscreteGpu => 0,
        wgpu::DeviceType::IntegratedGpu => 1,
        wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
        wgpu::DeviceType::Cpu => 3,
    });
    adapters
}

/// Opens the best adapter, within WebGPU's default limits.
pub(super) async fn open(allow_software: bool) -> Result<(wgpu::Device, wgpu::Queue)> {
    let usable = |adapter: &wgpu::Adapter| allow_software || !Adapter(adapter.get_info()).is_software();
    let adapter = ranked().await.into_iter().find(usable).ok_or_else(|| {
        let cause = "no GPU adapter was found: use the cpu backend, or install a Vulkan driver \
                     (the package mesa-vulkan-drivers has a software one)";
        Error::new(ErrorKind::Gpu, cause)
    })?;
    let descriptor = wgpu::DeviceDescriptor {
        label: Some("hodograph"),
        required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
        required_limits: wgpu::Limits::default().or_worse_values_from(&adapter.limits()),
        ..Default::default()
    };
    let opened = adapter.request_device(&descriptor).await;
    opened.map_err(|error| Error::new(ErrorKind::Gpu, format!("cannot open {}: {error}", adapter.get_info().name)))
}
