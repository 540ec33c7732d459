//! Options that several subcommands share.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::failure::{Failure, Result};
use super::{exit, progress};
use crate::formats::{NameEncoding, ReadOptions};
use crate::jobs::Input;
use crate::model::LengthUnit;
use crate::{Backend, Engine, Error};

/// Parses one of the library's names, each of which comes with its line of help.
pub fn one_of<T>(choices: &'static [(&str, &str)]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    let choice = |&(name, help): &(&'static str, &'static str)| match help {
        "" => PossibleValue::new(name),
        _ => PossibleValue::new(name).help(help),
    };
    PossibleValuesParser::new(choices.iter().map(choice)).try_map(|name| name.to_lowercase().parse())
}

/// Parses a number above 0, for which `is_within` the limit that `limit` describes.
pub fn positive(text: &str, is_within: impl Fn(f64) -> bool, limit: &str) -> Result<f64, String> {
    let value = text.parse().ok().filter(|&value| value > 0.0 && is_within(value));
    value.ok_or_else(|| format!("it must be a number above 0{limit}"))
}

/// Parses one of the library's quantities.
pub fn parsed<T: FromStr<Err = Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: Error| error.to_string())
}

pub fn numbers<const COUNT: usize>(text: &str) -> Result<[f64; COUNT], String> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|own| own.trim().parse().ok().filter(|own: &f64| own.is_finite())).collect();
    numbers
        .and_then(|own| own.try_into().ok())
        .ok_or_else(|| format!("it must be {COUNT} numbers with commas between them"))
}

pub fn direction(text: &str) -> Result<[f64; 3], String> {
    let vector = numbers(text).ok().filter(|own| *own != [0.0; 3]);
    vector.ok_or_else(|| "it must be three numbers that are not all 0, as in 0,0,1".into())
}

const BACKENDS: &[(&str, &str)] = &[
    ("auto", "The CPU, or a hardware GPU once there is enough work for it"),
    ("gpu", "WGSL kernels on the best adapter, even a software one"),
    ("cpu", "Vectorised, threaded f64 kernels"),
    ("reference", "The papers' equations in plain f64"),
];

#[derive(Args)]
pub struct Computing {
    /// Where to compute
    #[arg(long, default_value = "auto", value_parser = one_of::<Backend>(BACKENDS))]
    backend: Backend,

    #[command(flatten)]
    threads: Threads,
}

#[derive(Args)]
pub struct Threads {
    /// How many CPU threads to use [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl Threads {
    pub fn start(&self) -> Result<()> {
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
            pool.map_err(|error| Error::limit(format!("cannot start {threads} threads: {error}")))?;
        }
        Ok(())
    }
}

impl Computing {
    /// Its progress counts rows, each of which is a `noun`.
    pub fn engine(&self, noun: &'static str) -> Result<Engine> {
        self.threads.start()?;
        let engine = Engine::new(self.backend)?.with_monitor(&progress::monitor(noun));
        exit::without_waiting_for(&engine);
        Ok(engine)
    }
}

const UNITS: &[(&str, &str)] = &[("mm", ""), ("cm", ""), ("m", ""), ("in", "")];

#[derive(Args)]
pub struct Reading {
    /// The unit of length that STEP and IGES models are converted to, for results and for other flags
    #[arg(long, value_name = "UNIT", default_value = "mm", ignore_case = true, value_parser = one_of::<LengthUnit>(UNITS))]
    units: LengthUnit,

    /// That of names which are neither UTF-8 nor escaped, such as gbk, big5, shift_jis or windows-1251
    #[arg(long, value_name = "LABEL", value_parser = parsed::<NameEncoding>)]
    encoding: Option<NameEncoding>,

    /// Leave out the bodies and occurrences that the file marks invisible
    #[arg(long)]
    skip_hidden: bool,

    /// The x, y and z of .npy input are premultiplied by the weight
    #[arg(long)]
    homogeneous: bool,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let options = ReadOptions::default().units(self.units).encoding(self.encoding);
        options.skip_hidden(self.skip_hidden).homogeneous(self.homogeneous)
    }
}

#[derive(Args)]
pub struct ReadingCurves {
    /// Also take the edges of STEP and IGES faces
    #[arg(long)]
    curves: bool,

    #[command(flatten)]
    reading: Reading,
}

impl ReadingCurves {
    pub fn options(&self) -> ReadOptions {
        self.reading.options().curves(self.curves)
    }
}

pub fn check_not_output(path: &Path, outputs: &[&Path]) -> Result<()> {
    match path
        .canonicalize()
        .is_ok_and(|own| outputs.iter().any(|output| output.canonicalize().is_ok_and(|it| it == own)))
    {
        true => Err(Failure::Usage(format!("{}: an input cannot also be an output", path.display()))),
        false => Ok(()),
    }
}

/// The files that the arguments stand for. `outputs` are passed over in folders, and refused as inputs.
pub fn input(paths: &[PathBuf], options: ReadOptions, outputs: &[&Path]) -> Result<Input<'static>> {
    paths.iter().try_for_each(|path| check_not_output(path, outputs))?;
    let outputs: Vec<_> = outputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let is_output = |path: &Path| !outputs.is_empty() && path.canonicalize().is_ok_and(|path| outputs.contains(&path));
    Ok(paths.iter().fold(Input::new(), Input::path).without(is_output).reading(options).on_notice(progress::note))
}
