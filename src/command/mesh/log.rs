//! `--log`: a line for each input, written as soon as that ends.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use serde::Serialize;

use super::plan::Task;
use crate::Result;
use crate::command::failure::{Failure, writing};
use crate::command::output::Destination;

#[derive(Default, Serialize)]
pub struct Line {
    input: String,
    output: Option<String>,
    /// That which the command would end with for this input alone.
    status: u8,
    problems: Vec<String>,
    triangles: Option<u64>,
    closed: Option<bool>,
    seconds: f64,
    skipped: bool,
}

impl Line {
    fn new(task: &Task, time: Duration) -> Self {
        let [input, output] = [&task.input, &task.output].map(|path| path.display().to_string());
        Self { input, output: Some(output), seconds: time.as_micros() as f64 / 1e6, ..Self::default() }
    }

    pub fn failed(task: &Task, time: Duration, problem: String) -> Self {
        Self { output: None, status: 1, problems: vec![problem], ..Self::new(task, time) }
    }

    pub fn meshed(task: &Task, time: Duration, problems: Vec<String>, triangles: u64, is_closed: bool) -> Self {
        let status = if problems.is_empty() { 0 } else { 3 };
        Self { status, problems, triangles: Some(triangles), closed: Some(is_closed), ..Self::new(task, time) }
    }
}

/// It is written in place, and never held back, so that an interrupt loses no line.
pub struct Log(Option<(String, Box<dyn Write>)>);

impl Log {
    /// With `done`, it goes on from an earlier log. Each of those that has no line there gets one.
    pub fn open(path: Option<&Path>, done: Option<&[Task]>) -> Result<Self, Failure> {
        let Some(path) = path else { return Ok(Self(None)) };
        let earlier = done.filter(|_| path.is_file()).and_then(|_| fs::read(path).ok()).unwrap_or_default();
        let mut log = Self(Some((path.display().to_string(), open(path, done.is_some())?)));
        log.write(if earlier.last().is_none_or(|last| *last == b'\n') { "" } else { "\n" })?;
        let input = |line| {
            let line: serde_json::Value = serde_json::from_slice(line).ok()?;
            line["input"].as_str().filter(|_| line["output"].is_string()).map(String::from)
        };
        let known: HashSet<_> = earlier.split(|byte| *byte == b'\n').filter_map(input).collect();
        let lines = done.into_iter().flatten().map(|task| Line { skipped: true, ..Line::new(task, Duration::ZERO) });
        lines.filter(|line| !known.contains(&line.input)).try_for_each(|line| log.add(&line))?;
        Ok(log)
    }

    pub fn add(&mut self, line: &Line) -> Result<()> {
        self.write(&(serde_json::to_string(line).map_err(crate::Error::invalid)? + "\n"))
    }

    fn write(&mut self, text: &str) -> Result<()> {
        let Some((name, out)) = &mut self.0 else { return Ok(()) };
        out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(|error| writing(name, error))
    }
}

fn open(path: &Path, appends: bool) -> Result<Box<dyn Write>, Failure> {
    if path == Path::new("-") || path == Path::new("/dev/stdout") {
        Destination::standard_output();
        return Ok(Box::new(std::io::stdout()));
    }
    Destination::check_replaceable(path)?;
    let opened = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| {
        // A descriptor goes on from where it is.
        if appends || path.starts_with("/dev") {
            File::options().append(true).create(true).open(path)
        } else {
            File::create(path)
        }
    });
    Ok(Box::new(opened.map_err(|error| writing(path.display(), error))?))
}
