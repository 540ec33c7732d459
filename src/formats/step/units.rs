//! The units of a representation's context.

use super::file::File;
use super::record::{Id, Record};
use crate::Result;

#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    /// Millimetres in one unit of length.
    pub length: f64,
    /// Radians in one unit of angle.
    pub angle: f64,
}

const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

impl Units {
    /// For a file that states none.
    pub const DEFAULT: Self = Self { length: 1.0, angle: 1.0 };

    /// The units that `context` assigns, and those of `otherwise` where it assigns none.
    pub fn of(context: Id, otherwise: Self, file: &File) -> Result<Self> {
        let (context, mut units) = (file.record(context)?, otherwise);
        if !context.is("GLOBAL_UNIT_ASSIGNED_CONTEXT") {
            return Ok(units);
        }
        for id in context.fields("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2).references(0)? {
            let unit = file.record(id)?;
            let si_name = unit.own("SI_UNIT").enumeration(1);
            if unit.is("LENGTH_UNIT") || si_name == Some("METRE") {
                units.length = size(&unit, 3, 0, file)?;
            } else if unit.is("PLANE_ANGLE_UNIT") || si_name == Some("RADIAN") {
                // Files round a degree to as few as five digits, which would leave a turn open.
                let (angle, degree) = (size(&unit, 0, 0, file)?, 1f64.to_radians());
                units.angle = if (angle / degree - 1.0).abs() < 1e-3 { degree } else { angle };
            }
        }
        Ok(units)
    }
}

/// The size of a unit in SI units, times 10 to the `power`.
fn size(unit: &Record, power: i32, depth: usize, file: &File) -> Result<f64> {
    file.reading.check_depth(depth).map_err(|error| error.at(unit.label()))?;
    if unit.is("CONVERSION_BASED_UNIT") {
        let measure = file.record(unit.own("CONVERSION_BASED_UNIT").reference(1)?)?;
        let fields = measure.fields("MEASURE_WITH_UNIT", 0);
        let size = fields.number(0)? * size(&file.record(fields.reference(1)?)?, power, depth + 1, file)?;
        return if size > 0.0 && size.is_finite() {
            Ok(size)
        } else {
            Err(unit.invalid("a unit's size must be positive"))
        };
    }
    if !unit.is("SI_UNIT") {
        return Err(unit.invalid("the unit is neither an SI unit nor converted from one"));
    }
    let prefix = match unit.own("SI_UNIT").enumeration(0) {
        Some(prefix) => {
            PREFIXES.iter().find(|(name, _)| *name == prefix).ok_or_else(|| unit.invalid("the prefix is not SI"))?.1
        }
        None => 0,
    };
    Ok(10f64.powi(prefix + power))
}
