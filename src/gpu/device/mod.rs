//! A device: finding one, submitting to it, and waiting for it without being in its owner's way.

mod adapters;
mod errors;
mod handle;
mod slot;
mod ticket;
mod waiter;

pub(crate) use adapters::is_software_wanted;
pub(super) use adapters::open;
pub use adapters::{Adapter, adapters};
pub(crate) use errors::lock;
pub(super) use errors::{failure, guarded};
pub(super) use handle::{Device, Submission, buffer_with};
pub(crate) use ticket::{Ticket, cpu_time};
