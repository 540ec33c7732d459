//! Units of length.

use std::fmt;
use std::str::FromStr;

use super::names::by_name;
use crate::{Error, Result};

/// A unit of length. It displays as `mm`, `cm`, `m` or `in`, and parses from those.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LengthUnit {
    /// The default.
    #[default]
    Millimetre,
    /// 10 mm.
    Centimetre,
    /// 1000 mm.
    Metre,
    /// 25.4 mm.
    Inch,
}

impl LengthUnit {
    /// Its length in millimetres.
    pub fn millimetres(self) -> f64 {
        match self {
            Self::Millimetre => 1.0,
            Self::Centimetre => 10.0,
            Self::Metre => 1000.0,
            Self::Inch => 25.4,
        }
    }
}

impl fmt::Display for LengthUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Millimetre => "mm",
            Self::Centimetre => "cm",
            Self::Metre => "m",
            Self::Inch => "in",
        })
    }
}

impl FromStr for LengthUnit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_name(name, "units", &[Self::Millimetre, Self::Centimetre, Self::Metre, Self::Inch])
    }
}
