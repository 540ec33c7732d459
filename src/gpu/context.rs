//! A device, and what is kept on it from one batch to the next.

use std::collections::HashMap;
use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use futures_intrusive::channel::OneshotChannel;
use wgpu::util::DeviceExt;

use super::adapters::{self, Adapter};
use super::kernel::Kernel;
use super::layout::{CELL, PASCAL_ROWS};
use super::slot::Slot;
use super::variant::Variant;
use super::waiter::Waiter;
use crate::geometry::bernstein::binomials;
use crate::{Error, ErrorKind, Result};

pub(crate) struct Gpu {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub(super) bindings: wgpu::BindGroupLayout,
    pub(super) pascal: wgpu::Buffer,
    pub(super) kernels: Mutex<HashMap<Variant, Arc<Kernel>>>,
    pub(super) culling: OnceLock<wgpu::ComputePipeline>,
    /// The cells of the looped kernels. Work on one queue runs in order, so all share it.
    cells: Mutex<wgpu::Buffer>,
    pub(super) idle_slots: Mutex<Vec<Slot>>,
    pub(super) stamps: AtomicU32,
    pub(super) waiter: Waiter,
}

/// Completes when the device has done something, or has failed.
pub(super) type Signal = Arc<OneshotChannel<Result<()>>>;

impl Gpu {
    pub async fn open(allow_software: bool) -> Result<Self> {
        let (device, queue) = adapters::open(allow_software).await?;
        Self::new(device, queue)
    }

    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Result<Self> {
        let storage = |read_only| wgpu::BufferBindingType::Storage { read_only };
        let kinds = [wgpu::BufferBindingType::Uniform, storage(true), storage(false), storage(false), storage(true)];
        let entry = |(binding, ty)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None },
            count: None,
        };
        let entries: Vec<_> = (0..).zip(kinds).map(entry).collect();
        let padded = |n| (0..PASCAL_ROWS).map(move |k| binomials(n).get(k).map_or(0.0, |&c| c as f32));
        let triangle: Vec<f32> = (0..PASCAL_ROWS).flat_map(padded).collect();
        guarded(&device.clone(), || {
            Ok(Self {
                bindings: device
                    .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries }),
                pascal: device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                    label: Some("hodograph binomials"),
                    contents: bytemuck::cast_slice(&triangle),
                    usage: wgpu::BufferUsages::STORAGE,
                }),
                kernels: Mutex::default(),
                culling: OnceLock::new(),
                cells: Mutex::new(new_cells(&device, CELL)),
                idle_slots: Mutex::default(),
                stamps: AtomicU32::new(0),
                waiter: Waiter::new(device.clone()),
                device,
                queue,
            })
        })
    }

    pub fn adapter(&self) -> Adapter {
        Adapter(self.device.adapter_info())
    }

    /// The most bytes that one buffer may have and be bound whole.
    pub(super) fn max_binding(&self) -> usize {
        let limits = self.device.limits();
        usize::try_from(limits.max_storage_buffer_binding_size.min(limits.max_buffer_size)).unwrap_or(usize::MAX)
    }

    /// The buffer of cells, grown to `size` bytes if need be.
    pub(super) fn cells(&self, size: usize) -> Result<wgpu::Buffer> {
        let mut cells = lock(&self.cells);
        if cells.size() < size as u64 {
            *cells = guarded(&self.device, || Ok(new_cells(&self.device, size)))?;
        }
        Ok(cells.clone())
    }
}

fn new_cells(device: &wgpu::Device, size: usize) -> wgpu::Buffer {
    buffer(device, size, wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC)
}

pub(super) fn buffer(device: &wgpu::Device, size: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
    let mapped_at_creation = usage.contains(wgpu::BufferUsages::MAP_WRITE);
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("hodograph"),
        size: size as u64,
        usage,
        mapped_at_creation,
    })
}

/// No lock here guards an invariant that a panic could break.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn failure(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Gpu, format!("the GPU failed: {cause}"))
}

/// Runs `calls` so that what wgpu would report to the device's error handler, or panic on, is returned.
pub(super) fn guarded<T>(device: &wgpu::Device, calls: impl FnOnce() -> Result<T>) -> Result<T> {
    let filters = [wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::OutOfMemory];
    let scopes = filters.map(|filter| device.push_error_scope(filter));
    // Some of wgpu's calls panic on a lost device.
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(calls));
    // On native backends a popped scope is ready at once. Running out of memory is the root cause of
    // any other error, so it is looked at first.
    let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
    match errors.first() {
        Some(error) => Err(failure(error.to_string().split_whitespace().collect::<Vec<_>>().join(" "))),
        None => outcome.unwrap_or_else(|panic| {
            Err(failure(panic.downcast_ref::<String>().map_or("the device is lost", String::as_str)))
        }),
    }
}
