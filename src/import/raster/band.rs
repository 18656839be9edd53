//! The metadata of one band of a raster: its name, unit, scale and no-data value.

use crate::import::unit::{FOOT_METRES, metres_in_named};

/// In kilograms per cubic metre.
const POUND_PER_CUBIC_FOOT: f64 = 16.018_46;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Band {
    pub name: String,
    /// The stored number that marks a cell with no data.
    pub no_data: Option<f64>,
    /// A value is the stored number times the scale, plus the offset.
    pub scale: Option<f64>,
    pub offset: Option<f64>,
    /// The unit as the file names it.
    pub unit_name: String,
    /// The metres, or the kilograms in a cubic metre, that a value of 1 stands for.
    pub unit_size: Option<f64>,
    /// Whether it gives the canopy's cover in FARSITE's four classes, and not in percent.
    pub is_in_classes: bool,
    /// Whether it is 0 where the other bands have a gap.
    pub is_alpha: bool,
}

impl Band {
    /// Applies one item of metadata, under any of the keys that GDAL and ArcGIS use for it.
    pub(super) fn describe(&mut self, key: &str, value: &str) -> Result<(), String> {
        let value = value.trim();
        let number = || {
            let number = value.replace(',', ".").parse::<f64>();
            number.map_err(|_| format!("a band's {} is not a number", key.to_lowercase()))
        };
        match &*key.to_uppercase() {
            _ if value.is_empty() => {}
            "DESCRIPTION" => self.name = value.into(),
            "BANDNAME" | "LONG_NAME" if self.name.is_empty() => self.name = value.into(),
            "NODATAVALUE" => self.no_data = Some(number()?),
            "SCALE" => self.scale = Some(number()?).filter(|scale| *scale != 1.0),
            "OFFSET" => self.offset = Some(number()?),
            "COLORINTERP" => self.is_alpha = value.eq_ignore_ascii_case("alpha"),
            "UNITTYPE" => self.set_unit(value),
            "UNITS" | "UNIT" if self.unit_name.is_empty() => self.set_unit(value),
            // The codes of an LCP file's header, which GDAL carries into other formats.
            "ELEVATION_UNIT" => self.set_coded_unit(value, 0, &[1.0, FOOT_METRES]),
            "CANOPY_COV_UNIT" => self.is_in_classes = value == "0",
            "CANOPY_HT_UNIT" | "CBH_UNIT" => {
                self.set_coded_unit(value, 1, &[1.0, FOOT_METRES, 0.1, FOOT_METRES / 10.0]);
            }
            "CBD_UNIT" => {
                let sizes = [1.0, POUND_PER_CUBIC_FOOT, 0.01, POUND_PER_CUBIC_FOOT / 1000.0];
                self.set_coded_unit(value, 1, &sizes);
            }
            _ => {}
        }
        Ok(())
    }

    /// Parses the name of a unit, which may have a factor, as LANDFIRE's `meters * 10` and `kg/m^3
    /// x 100` do.
    fn set_unit(&mut self, name: &str) {
        let lower = name.to_lowercase();
        let times = lower.rsplit(['*', 'x']).next().and_then(|times| times.trim().parse().ok());
        let size = if lower.contains("kg") {
            Some(1.0)
        } else if lower.contains("lb") {
            Some(POUND_PER_CUBIC_FOOT)
        } else {
            metres_in_named(name)
        };
        (self.unit_name, self.unit_size) =
            (name.into(), size.map(|size| size / times.unwrap_or(1.0)));
    }

    /// Looks up an LCP unit code in `sizes`, whose first entry has the code `first`.
    fn set_coded_unit(&mut self, code: &str, first: usize, sizes: &[f64]) {
        let size = || sizes.get(code.parse::<usize>().ok()?.checked_sub(first)?).copied();
        self.unit_size = size().or(self.unit_size);
    }
}
