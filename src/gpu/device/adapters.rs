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

/// Whether the user has picked a software adapter by name.
pub(crate) fn is_software_wanted() -> bool {
    !wanted_name().is_empty() && adapters().first().is_some_and(Adapter::is_software)
}

fn wanted_name() -> String {
    std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase()
}

async fn ranked() -> Vec<wgpu::Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.flags = wgpu::InstanceFlags::empty();
    let descriptor = descriptor.with_env();
    let backends = descriptor.backends;
    let mut adapters = wgpu::Instance::new(descriptor).enumerate_adapters(backends).await;
    let wanted = wanted_name();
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

/// Opens the best adapter that can be opened, within WebGPU's default limits, or gives `None` if there is none to try.
///
/// A software one is passed over unless it is allowed, or the user has picked it by name.
pub(crate) async fn open(allow_software: bool) -> Result<Option<(wgpu::Device, wgpu::Queue)>> {
    let usable = |adapter: &wgpu::Adapter| {
        allow_software || !wanted_name().is_empty() || !Adapter(adapter.get_info()).is_software()
    };
    first_that_opens(ranked().await.into_iter().filter(usable), |adapter| async move {
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("hodograph"),
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: wgpu::Limits::default().or_worse_values_from(&adapter.limits()),
            ..Default::default()
        };
        let opened = adapter.request_device(&descriptor).await;
        // Only a submission can fail outside an error scope, and its result says so too.
        let opened = opened.inspect(|(device, _)| device.on_uncaptured_error(std::sync::Arc::new(drop)));
        opened.map_err(|error| format!("cannot open {}: {error}", adapter.get_info().name))
    })
    .await
}

async fn first_that_opens<A, D, F: Future<Output = Result<D, String>>>(
    adapters: impl Iterator<Item = A>,
    open: impl Fn(A) -> F,
) -> Result<Option<D>> {
    let mut causes = Vec::new();
    for adapter in adapters {
        match open(adapter).await {
            Ok(device) => return Ok(Some(device)),
            Err(cause) => causes.push(cause),
        }
    }
    if causes.is_empty() { Ok(None) } else { Err(Error::new(ErrorKind::Gpu, causes.join("; "))) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_next_adapter_is_tried_and_every_failure_is_named() {
        let open = |adapters: &[i32]| {
            let open = async |adapter: &i32| if *adapter > 0 { Ok(*adapter) } else { Err(format!("not {adapter}")) };
            pollster::block_on(super::first_that_opens(adapters.iter(), open)).map_err(|error| error.to_string())
        };
        assert_eq!(
            [open(&[-1, 2, 3]), open(&[]), open(&[-1, -2])],
            [Ok(Some(2)), Ok(None), Err("not -1; not -2".into())]
        );
    }
}
