//! Making an engine, and choosing where a batch runs.

use std::fmt;
use std::sync::{Arc, Mutex};

use fearless_simd::Level;

#[cfg(feature = "gpu")]
use super::sharing::Auto;
use crate::batch::{Analysis, Threads};
use crate::geometry::names::named;
#[cfg(feature = "gpu")]
use crate::gpu::Gpu;
use crate::{Error, ErrorKind, Monitor, Result, cpu};

/// Where an [`Engine`] computes. The guarantee is the same on all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The CPU, and beside it a GPU once there has been enough work to pay for starting one. Both then draw from one
    /// queue, for as long as that is measured to be faster, and no call waits for a kernel to compile. It takes a
    /// software adapter only if `WGPU_ADAPTER_NAME` names it. If the GPU cannot be opened or fails, the CPU does the
    /// rest and [says so](crate::Stats::fallback).
    ///
    /// Dropping the engine waits for a kernel that is being compiled.
    #[default]
    Auto,
    /// WGSL kernels in f32 on the best adapter, even a software one. What f32 cannot settle is redone on the
    /// CPU, as are degrees over 25 and nets of over 121 points.
    Gpu,
    /// Vectorised, threaded kernels in f64.
    Cpu,
    /// The plain f64 [`reference`](mod@crate::reference).
    Reference,
}

named!(Backend, "backend", Auto = "auto", Gpu = "gpu", Cpu = "cpu", Reference = "reference");

/// Computes for batches of curves and patches of any mix of degrees.
///
/// Keep one and share it between threads: it holds the compiled kernels and the buffers.
///
/// ```
/// use hodograph::{Backend, Engine, Outputs, Patch};
///
/// let square = Patch::polynomial([1, 1], [[0., 0., 0.], [0., 1., 0.], [1., 0., 0.], [1., 1., 0.]])?;
/// let analysis = Engine::new(Backend::Auto)?.analyze(&[square], Outputs::NORMAL_CONE)?;
/// for bounds in analysis.iter() {
///     assert!(bounds.normal_cone().unwrap().contains([0.0, 0.0, 1.0]));
/// }
/// # Ok::<(), hodograph::Error>(())
/// ```
pub struct Engine {
    pub(super) backend: Backend,
    pub(super) threads: Threads,
    pub(super) level: Level,
    /// The results that were last [given back](Self::recycle).
    pub(super) spare: Arc<Mutex<Option<Analysis>>>,
    pub(super) monitor: Monitor,
    #[cfg(feature = "gpu")]
    pub(super) device: Device,
}

#[cfg(feature = "gpu")]
#[derive(Clone)]
pub(super) enum Device {
    None,
    Gpu(Arc<Gpu>),
    Auto(Arc<Auto>),
}

impl Engine {
    /// An engine on `backend`. [`Backend::Gpu`] fails if there is no adapter.
    pub fn new(backend: Backend) -> Result<Self> {
        pollster::block_on(Self::new_async(backend))
    }

    /// [`new`](Self::new) without blocking.
    pub async fn new_async(backend: Backend) -> Result<Self> {
        match backend {
            #[cfg(feature = "gpu")]
            Backend::Gpu => Gpu::open(true).await?.map(Self::on_gpu).ok_or_else(|| {
                let cause = "no GPU adapter was found: use the cpu backend, or install a Vulkan driver \
                             (the package mesa-vulkan-drivers has a software one)";
                Error::new(ErrorKind::Gpu, cause)
            }),
            #[cfg(not(feature = "gpu"))]
            Backend::Gpu => Err(Error::new(ErrorKind::Gpu, "this build lacks the `gpu` feature")),
            _ => Ok(Self::unopened(backend)),
        }
    }

    fn unopened(backend: Backend) -> Self {
        Self {
            backend,
            threads: Threads::default(),
            level: Level::new(),
            spare: Arc::default(),
            monitor: Monitor::default(),
            #[cfg(feature = "gpu")]
            device: if backend == Backend::Auto { Device::Auto(Arc::default()) } else { Device::None },
        }
    }

    /// The same engine with `count` threads of its own, instead of rayon's current pool.
    pub fn with_threads(self, count: usize) -> Result<Self> {
        Ok(Self { threads: Threads::new(count)?, ..self })
    }

    /// The same engine with its CPU kernels on a narrower [instruction set](Self::instruction_set), to measure what
    /// another machine would get. Fails if this processor has none of that name.
    pub fn with_instruction_set(self, name: &str) -> Result<Self> {
        Ok(Self { level: cpu::level_named(name)?, ..self })
    }

    /// A handle to this engine whose calls `monitor` can stop. It is cheap: the two share their threads, device,
    /// kernels and [spare memory](Self::recycle).
    ///
    /// A call that is stopped returns [`ErrorKind::Stopped`] within a few rows' work, or once the device has finished
    /// one submission. A kernel that is being compiled is waited for. Calls on `self` go on as before. The engine
    /// itself reports no progress to the monitor's hook.
    ///
    /// ```
    /// use hodograph::{Backend, Curve, Engine, ErrorKind, Monitor, Outputs};
    ///
    /// let (engine, line) = (Engine::new(Backend::Cpu)?, [Curve::polynomial([[0.0; 3], [1.0; 3]])?]);
    /// let monitor = Monitor::default();
    /// monitor.stop();
    /// assert_eq!(engine.with_monitor(&monitor).analyze(&line, Outputs::BOX).unwrap_err().kind(), ErrorKind::Stopped);
    /// assert!(engine.analyze(&line, Outputs::BOX).is_ok());
    /// # Ok::<(), hodograph::Error>(())
    /// ```
    #[must_use]
    pub fn with_monitor(&self, monitor: &Monitor) -> Self {
        Self {
            backend: self.backend,
            threads: self.threads.clone(),
            level: self.level,
            spare: self.spare.clone(),
            monitor: monitor.clone(),
            #[cfg(feature = "gpu")]
            device: self.device.clone(),
        }
    }

    /// A handle like that which leaves any device alone.
    #[cfg(any(feature = "gpu", feature = "formats"))]
    pub(super) fn on_cpu(&self) -> Self {
        let backend = if self.backend == Backend::Reference { self.backend } else { Backend::Cpu };
        Self {
            threads: self.threads.clone(),
            level: self.level,
            monitor: self.monitor.clone(),
            ..Self::unopened(backend)
        }
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// The backend that was asked for.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The number of CPU threads.
    pub fn threads(&self) -> usize {
        self.threads.count()
    }

    /// The instruction set that the CPU kernels use here, such as `"AVX2"`.
    pub fn instruction_set(&self) -> &'static str {
        cpu::name_of(self.level)
    }
}

#[cfg(feature = "gpu")]
impl Engine {
    /// An engine on [`Backend::Gpu`] that uses the caller's device, within whatever limits it has.
    ///
    /// The `encode_` calls only add to an encoder. The others submit to `queue` and poll without blocking until
    /// their work is done. As with any submission or poll, the device's callbacks may run meanwhile, on the engine's
    /// threads. Their errors stay the caller's, and a panic in one comes out of the engine's call.
    pub fn with_device(device: wgpu::Device, queue: wgpu::Queue) -> Result<Self> {
        Gpu::new(device, queue, true).map(Self::on_gpu)
    }

    fn on_gpu(gpu: Gpu) -> Self {
        Self { device: Device::Gpu(gpu.into()), ..Self::unopened(Backend::Gpu) }
    }

    /// The adapter in use, if there is one.
    pub fn adapter(&self) -> Option<crate::gpu::Adapter> {
        self.gpu().map(|gpu| gpu.device.adapter())
    }

    pub(super) fn gpu(&self) -> Option<&Gpu> {
        match &self.device {
            Device::None => None,
            Device::Gpu(gpu) => Some(gpu),
            Device::Auto(auto) => auto.gpu(),
        }
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine")
            .field("backend", &self.backend)
            .field("threads", &self.threads())
            .finish_non_exhaustive()
    }
}
