//! What signals do while an output is being written.

fn stop(clean_up: fn()) {
    clean_up();
    crate::command::progress::clear();
    // The usual exit would run a driver's destructors under the threads that are using it.
    #[cfg(unix)]
    signal_hook::low_level::exit(130);
    #[cfg(not(unix))]
    std::process::exit(130);
}

/// Has an interrupt call `on_interrupt` and exit, and an abort call `on_abort`, which may neither allocate nor wait.
/// A signal that is ignored, as SIGHUP is under `nohup`, stays so.
#[cfg(unix)]
#[expect(unsafe_code, reason = "no safe interface reads a signal's action, or acts before an abort ends the process")]
pub fn handle(on_interrupt: fn(), on_abort: fn()) {
    use signal_hook::consts::{SIGABRT, SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    let is_ignored = |signal| unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    };
    let (sender, receiver) = std::sync::mpsc::channel::<signal_hook::iterator::Signals>();
    let waiter = std::thread::Builder::new().stack_size(1 << 18).spawn(move || {
        if receiver.recv().is_ok_and(|mut signals| signals.forever().next().is_some()) {
            stop(on_interrupt);
        }
    });
    // Signals are caught only once there is a thread to act on them.
    let interrupts = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
    let _ = waiter.and_then(|_| signal_hook::iterator::Signals::new(interrupts)).map(|signals| sender.send(signals));
    // SAFETY: `on_abort` is fit for a signal handler, and `abort` goes on to end the process.
    let _ = unsafe {
        signal_hook::low_level::register(SIGABRT, move || {
            on_abort();
            let _ = signal_hook::low_level::emulate_default_handler(SIGABRT);
        })
    };
    // Passing a limit on file size is then an error like a full disk.
    let _ = signal_hook::flag::register(SIGXFSZ, std::sync::Arc::default());
}

#[cfg(not(unix))]
pub fn handle(on_interrupt: fn(), _: fn()) {
    let _ = ctrlc::set_handler(move || stop(on_interrupt));
}
