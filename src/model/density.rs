//! A density as a user gives one.

use std::str::FromStr;

use super::LengthUnit;
use crate::{Error, Result};

/// Each unit of mass, with its kilograms.
const MASSES: [(&str, f64); 3] = [("kg", 1.0), ("g", 1e-3), ("lb", 0.453_592_37)];

/// A density. It parses from text such as `7.85g/cm3`, `7850kg/m3` or `0.28lb/in3`. A bare number is in kilograms for
/// each cube of the model's own unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Density {
    kilograms: f64,
    /// The side of the cube that has them.
    side: Option<LengthUnit>,
}

impl Density {
    /// The kilograms in a cube of `unit`.
    pub fn in_unit(self, unit: LengthUnit) -> f64 {
        self.kilograms * (unit.millimetres() / self.side.unwrap_or(unit).millimetres()).powi(3)
    }
}

impl From<f64> for Density {
    fn from(kilograms: f64) -> Self {
        Self { kilograms, side: None }
    }
}

/// The number must be finite and above 0.
impl FromStr for Density {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.to_lowercase();
        let number = |digits: &str| digits.trim().parse().ok().filter(|own: &f64| *own > 0.0 && own.is_finite());
        let with_units = |(mass, volume): (&str, &str)| {
            let side = volume.trim().strip_suffix(['3', '³'])?.trim_end_matches('^').parse().ok()?;
            let of_unit = |(name, size): (&str, f64)| Some(number(mass.trim().strip_suffix(name)?)? * size);
            Some(Self { kilograms: MASSES.into_iter().find_map(of_unit)?, side: Some(side) })
        };
        let density = text.split_once('/').map_or_else(|| number(&text).map(Self::from), with_units);
        density.ok_or_else(|| {
            Error::invalid("a density must be a number above 0, alone or as in 1.05g/cm3, 7850kg/m3 or 0.1lb/in3")
        })
    }
}
