//! The names of models and of choices.

use std::fmt::Display;
use std::path::Path;

use crate::{Error, Result};

/// A file's name without its folders and extensions.
pub fn stem(file: &str) -> &str {
    Path::new(file.strip_suffix(".gz").unwrap_or(file)).file_stem().and_then(|stem| stem.to_str()).unwrap_or(file)
}

/// The one of `choices` that displays as `name`, in any letter case. The error lists them, as those of `what`.
pub fn by_name<T: Copy + Display>(name: &str, what: &str, choices: &[T]) -> Result<T> {
    let mut names: Vec<_> = choices.iter().map(T::to_string).collect();
    names.iter().position(|own| own.eq_ignore_ascii_case(name)).map(|place| choices[place]).ok_or_else(|| {
        let last = names.pop().unwrap_or_default();
        Error::invalid(format!("{what} must be {} or {last}, not {name:?}", names.join(", ")))
    })
}
