//! A length or a density, as a number or as text with its unit.

use std::str::FromStr;

use hodograph::{Error, Result};
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub enum Quantity {
    Number(f64),
    Text(String),
}

pub fn parsed<T: From<f64> + FromStr<Err = Error>>(given: Option<Quantity>) -> Result<Option<T>> {
    let parse = |own| match own {
        Quantity::Number(number) => Ok(number.into()),
        Quantity::Text(text) => text.parse(),
    };
    given.map(parse).transpose()
}
