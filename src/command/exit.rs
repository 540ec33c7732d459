//! Ending the process without waiting for a kernel that is still being compiled.

use std::io::Write;
use std::sync::OnceLock;

use crate::{Backend, Engine, Monitor};

static KEPT: OnceLock<Engine> = OnceLock::new();

/// Keeps an `auto` engine from being dropped, which would wait for its compiler.
pub fn without_waiting_for(engine: &Engine) {
    if cfg!(unix) && engine.backend() == Backend::Auto {
        KEPT.get_or_init(|| engine.with_monitor(&Monitor::default()));
    }
}

/// Gives the status back, unless the process has to end here.
pub fn with(status: u8) -> u8 {
    let _ = std::io::stdout().flush();
    if KEPT.get().is_some() {
        // The usual exit would run the driver's destructors under the thread that is compiling.
        #[cfg(unix)]
        signal_hook::low_level::exit(status.into());
    }
    status
}
