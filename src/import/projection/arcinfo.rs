//! Parses the `.prj` file that Arc/Info wrote, and that ArcGIS still writes beside some grids. It
//! has lines such as `Projection UTM` and `Zone 11`, then the word `Parameters` and a number on
//! each line. These are converted to a GeoTIFF's keys, which can express the same.

use super::geokeys::*;
use super::reference::SpatialReference;
use crate::files::text::quote;
use crate::import::unit::{US_SURVEY_FOOT_METRES, Unit, metres_in_named};

/// Parses a number, or degrees, minutes and seconds. A comment may follow.
fn parameter(line: &str) -> Option<f64> {
    let words = line.split("/*").next()?.split_whitespace();
    let parts: Vec<f64> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let size = parts.iter().rev().fold(0.0, |lesser, part| part.abs() + lesser / 60.0);
    Some(size.copysign(*parts.first()?))
}

pub(super) fn read(text: &str) -> SpatialReference {
    let text = text.to_uppercase();
    let (head, parameters) = text.split_once("PARAMETERS").unwrap_or((&text, ""));
    let field = |name: &str| {
        let mut lines = head.lines().map(str::split_whitespace);
        lines.find_map(|mut words| words.next().filter(|word| *word == name).and(words.next()))
    };
    let metres = match field("UNITS") {
        Some("FEET") => Some(US_SURVEY_FOOT_METRES),
        // A number is how many of the unit make a metre.
        unit => unit.and_then(|unit| metres_in_named(unit).or(unit.parse().ok().map(f64::recip))),
    };
    let horizontal = keys(field, parameters, metres).map(|keys| keys.reference());
    let horizontal = horizontal.unwrap_or_else(|| match (field("PROJECTION"), metres) {
        (None | Some("UNKNOWN"), Some(metres)) => {
            SpatialReference { unit: Some(Unit::Length(metres)), ..SpatialReference::default() }
        }
        (None, None) => SpatialReference::of(Err("the text of its projection is damaged".into())),
        (Some(name), _) => {
            SpatialReference::of(Err(format!("its projection, {}, is not known", quote(name))))
        }
    });
    SpatialReference { height_metres: field("ZUNITS").and_then(metres_in_named), ..horizontal }
}

fn keys<'a>(
    field: impl Fn(&str) -> Option<&'a str>,
    parameters: &str,
    metres: Option<f64>,
) -> Option<GeoKeys> {
    const CONIC: &[&[u16]] =
        &[FIRST_PARALLEL, SECOND_PARALLEL, LONGITUDE, LATITUDE, FALSE_EASTING, FALSE_NORTHING];
    const TRANSVERSE: &[&[u16]] = &[SCALE, LONGITUDE, LATITUDE, FALSE_EASTING, FALSE_NORTHING];
    let geographic = match field("DATUM").or(field("SPHEROID")) {
        Some("NAD27" | "CLARKE1866") => 4267.0,
        Some("NAD83" | "GRS80" | "GRS1980") => 4269.0,
        Some("WGS84") | None => 4326.0,
        Some(_) => return None,
    };
    let (kind, names): (_, &[&[u16]]) = match field("PROJECTION")? {
        "GEOGRAPHIC" if field("UNITS") != Some("DS") => {
            ((MODEL_TYPE, GEOGRAPHIC_MODEL.into()), &[])
        }
        "UTM" => {
            let zone: f64 = field("ZONE")?.parse().ok()?;
            let shift = field("YSHIFT").and_then(|shift| shift.parse::<f64>().ok());
            let is_south = zone < 0.0 || shift.is_some_and(|shift| shift.abs() == 1e7);
            ((PROJECTION, if is_south { 16_100.0 } else { 16_000.0 } + zone.abs()), &[])
        }
        "TRANSVERSE" => ((METHOD, 1.0), TRANSVERSE),
        "LAMBERT" => ((METHOD, 8.0), CONIC),
        "ALBERS" => ((METHOD, 11.0), CONIC),
        _ => return None,
    };
    let metres = metres.unwrap_or(1.0);
    let mut numbers = vec![kind, (GEOGRAPHIC_SYSTEM, geographic), (LINEAR_UNIT_SIZE, metres)];
    let mut values = parameters.lines().filter_map(parameter);
    for &name in names {
        // The offsets are in metres, whatever the unit of the grid.
        let unit = if [FALSE_EASTING, FALSE_NORTHING].contains(&name) { metres } else { 1.0 };
        numbers.push((name[0], values.next()? / unit));
    }
    let mut keys = GeoKeys::default();
    keys.numbers = numbers.into_iter().map(|(key, value)| (key, vec![value])).collect();
    Some(keys)
}
