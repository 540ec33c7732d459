//! Making an engine, and choosing where a batch runs.

use std::fmt;
#[cfg(feature = "gpu")]
use std::sync::OnceLock;
#[cfg(feature = "gpu")]
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::batch::Threads;
#[cfg(feature = "gpu")]
use crate::gpu::Gpu;
use crate::{Result, cpu};

/// `auto` looks for a GPU once it has been given this many items for each CPU thread: about half a second
/// of the CPU's work, which is what starting a device and compiling a kernel take.
#[cfg(feature = "gpu")]
const WORTH_A_DEVICE: usize = 1 << 20;

/// Below this many items, `auto` finds a round trip to the GPU not worth making.
#[cfg(feature = "gpu")]
const WORTH_A_TRIP: usize = 1 << 14;

/// Where an [`Engine`] computes. The guarantee is the same on all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The CPU, until there has been enough work to pay for starting a hardware GPU. It never takes a
    /// software adapter, and if the GPU fails it goes back to the CPU and [says so](crate::Stats::fallback).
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

/// Its name on the command line.
impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Gpu => "gpu",
            Self::Cpu => "cpu",
            Self::Reference => "reference",
        })
    }
}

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
    /// Set from the start on `gpu`, and on `auto` once it has looked.
    #[cfg(feature = "gpu")]
    gpu: OnceLock<Option<Gpu>>,
    #[cfg(feature = "gpu")]
    items_seen: AtomicUsize,
    #[cfg(feature = "gpu")]
    gpu_failed: AtomicBool,
    #[cfg(feature = "gpu")]
    pub(super) device_is_callers: bool,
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
            Backend::Gpu => Gpu::open(true).await.map(Self::on_gpu),
            #[cfg(not(feature = "gpu"))]
            Backend::Gpu => Err(crate::Error::new(crate::ErrorKind::Gpu, "this build lacks the `gpu` feature")),
            _ => Ok(Self::unopened(backend)),
        }
    }

    fn unopened(backend: Backend) -> Self {
        Self {
            backend,
            threads: Threads::default(),
            #[cfg(feature = "gpu")]
            gpu: OnceLock::new(),
            #[cfg(feature = "gpu")]
            items_seen: AtomicUsize::new(0),
            #[cfg(feature = "gpu")]
            gpu_failed: AtomicBool::new(false),
            #[cfg(feature = "gpu")]
            device_is_callers: false,
        }
    }

    /// The same engine with `count` threads of its own, instead of rayon's current pool.
    pub fn with_threads(self, count: usize) -> Result<Self> {
        Ok(Self { threads: Threads::new(count)?, ..self })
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
        cpu::instruction_set()
    }
}

#[cfg(feature = "gpu")]
impl Engine {
    /// An engine on [`Backend::Gpu`] that uses the caller's device, within whatever limits it has.
    ///
    /// The `encode_` calls only add to an encoder. The others submit to `queue` and wait for it.
    pub fn with_device(device: wgpu::Device, queue: wgpu::Queue) -> Result<Self> {
        Ok(Self { device_is_callers: true, ..Self::on_gpu(Gpu::new(device, queue)?) })
    }

    fn on_gpu(gpu: Gpu) -> Self {
        Self { gpu: Some(gpu).into(), ..Self::unopened(Backend::Gpu) }
    }

    /// The adapter in use, if there is one.
    pub fn adapter(&self) -> Option<crate::gpu::Adapter> {
        self.opened_gpu().map(Gpu::adapter)
    }

    pub(super) fn opened_gpu(&self) -> Option<&Gpu> {
        self.gpu.get()?.as_ref()
    }

    /// The GPU, if a batch of `count` items is to run on it.
    pub(super) async fn gpu_for(&self, count: usize) -> Option<&Gpu> {
        if self.backend == Backend::Auto {
            let seen = self.items_seen.fetch_add(count, Ordering::Relaxed).saturating_add(count);
            if count < WORTH_A_TRIP || seen < WORTH_A_DEVICE * self.threads() || self.gpu_failed.load(Ordering::Relaxed)
            {
                return None;
            }
            if self.gpu.get().is_none() {
                let opened = Gpu::open(false).await.ok();
                self.gpu.get_or_init(|| opened);
            }
        }
        self.opened_gpu()
    }

    /// The rows that the CPU must do after a run on the GPU, counted in `stats`.
    pub(super) fn rows_left(
        &self,
        run: Result<crate::gpu::Left>,
        count: usize,
        stats: &mut crate::Stats,
    ) -> Result<Vec<usize>> {
        match run {
            Ok(left) => {
                (stats.on_gpu, stats.on_cpu) = (count - left.too_large.len(), left.too_large.len());
                stats.redone_in_f64 = left.unsettled.len();
                let mut rows = [left.too_large, left.unsettled].concat();
                rows.sort_unstable();
                Ok(rows)
            }
            Err(error) if self.backend == Backend::Auto => {
                self.gpu_failed.store(true, Ordering::Relaxed);
                (stats.on_cpu, stats.fallback) = (count, Some(error));
                Ok((0..count).collect())
            }
            Err(error) => Err(error),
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
