//! `hodograph devices`.

use crate::{Backend, Engine};

use super::failure::{Ending, Result};
use super::lines::Lines;
use super::words::counted;

pub fn run() -> Result<Ending> {
    let mut lines = Lines::default();
    lines.add("cpu", cpu(&Engine::new(Backend::Cpu)?));
    describe_adapters(&mut lines);
    lines.print()?;
    Ok(Ending::Complete)
}

/// The processor's name where the system gives it, its instruction set and the number of threads.
pub fn cpu(engine: &Engine) -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name =
        info.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim().to_string()));
    let name = name.or_else(|| std::env::var("PROCESSOR_IDENTIFIER").ok()).or_else(apple_cpu);
    let name = name.unwrap_or_else(|| std::env::consts::ARCH.into());
    format!("{name} [{}; {}]", engine.instruction_set(), counted(engine.threads(), "thread"))
}

fn apple_cpu() -> Option<String> {
    let ask = || std::process::Command::new("/usr/sbin/sysctl").args(["-n", "machdep.cpu.brand_string"]).output().ok();
    Some(String::from_utf8(cfg!(target_os = "macos").then(ask)??.stdout).ok()?.trim().into())
}

#[cfg(feature = "gpu")]
fn describe_adapters(lines: &mut Lines) {
    let adapters = crate::gpu::adapters();
    if adapters.is_empty() {
        lines.add("gpu", "no adapter was found");
    }
    for (rank, adapter) in adapters.iter().enumerate() {
        lines.add(if rank == 0 { "gpu" } else { "also" }, adapter);
    }
    let is_named = std::env::var("WGPU_ADAPTER_NAME").is_ok_and(|name| !name.is_empty());
    match adapters.iter().find(|adapter| is_named || !adapter.is_software()) {
        Some(adapter) => lines.add(
            "auto",
            format_args!("cpu, and beside it {} for millions of patches if that is faster", adapter.name()),
        ),
        None => lines.add("auto", "cpu"),
    }
}

#[cfg(not(feature = "gpu"))]
fn describe_adapters(lines: &mut Lines) {
    lines.add("gpu", "this build lacks the `gpu` feature");
    lines.add("auto", "cpu");
}
