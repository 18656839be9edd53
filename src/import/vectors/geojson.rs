//! Reads the features of a GeoJSON file (RFC 7946), or of a file with one feature to a line.
//!
//! Each feature is parsed by itself, so a bad one is named and skipped. A file is refused only if it
//! is not JSON, or if nothing in it can be put on the land.

use std::path::Path;

use bevy::math::{DVec2, dvec2};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use serde_json::value::RawValue;

use super::tags::{Tags, Theme};
use crate::files::text::{self, quote};
use crate::files::{BadInput, printable, read_bytes};
use crate::world::landscape::{DegreeBounds, Survey};

const MAX_BYTES: u64 = 512 << 20;
/// Bad features beyond this many are only counted.
const MAX_NAMED: usize = 20;
const UNPLACED: &str = "the elevation has no projection, so nothing can be placed on it by longitude and latitude; put its .prj file beside it";
const NOT_DEGREES: &str = "its coordinates are not longitudes and latitudes; save it in EPSG:4326";
const SAVE_AS_GEOJSON: &str =
    "this is not GeoJSON; export it as that, and unpack it if it is a zip or gzip file";

/// A line, or one ring of an area, in metres east and south.
pub(super) type Line = Vec<DVec2>;

#[derive(Default)]
pub(super) struct Feature {
    pub tags: Tags,
    pub lines: Vec<Line>,
    /// Each is its outline, and then its holes.
    pub areas: Vec<Vec<Line>>,
}

type Positions = Vec<Vec<f64>>;

#[derive(Deserialize)]
#[serde(tag = "type")]
enum Geometry {
    Point,
    MultiPoint,
    LineString {
        coordinates: Positions,
    },
    MultiLineString {
        coordinates: Vec<Positions>,
    },
    Polygon {
        coordinates: Vec<Positions>,
    },
    MultiPolygon {
        coordinates: Vec<Vec<Positions>>,
    },
    #[serde(rename = "GeometryCollection")]
    Collection {
        geometries: Vec<Geometry>,
    },
}

/// A collection, a feature or a bare geometry, with its parts not yet parsed.
#[derive(Deserialize)]
struct Object<'a> {
    #[serde(rename = "type")]
    kind: Option<String>,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    #[serde(borrow)]
    geometry: Option<&'a RawValue>,
    properties: Option<Value>,
    id: Option<Value>,
    /// Overpass's own JSON has this.
    elements: Option<IgnoredAny>,
}

impl Feature {
    fn add(&mut self, geometry: Geometry) -> Result<(), String> {
        let point = |position: Vec<f64>| match position[..] {
            [longitude, latitude, ..] if longitude.abs() <= 360.0 && latitude.abs() <= 360.0 => {
                Ok(dvec2(longitude, latitude))
            }
            [_, _, ..] => Err(NOT_DEGREES),
            _ => Err("one of its points has fewer than two numbers"),
        };
        let line =
            |positions: Positions| positions.into_iter().map(point).collect::<Result<Line, _>>();
        let lines =
            |all: Vec<Positions>| all.into_iter().map(line).collect::<Result<Vec<Line>, _>>();
        match geometry {
            Geometry::Point | Geometry::MultiPoint => {}
            Geometry::LineString { coordinates } => self.lines.push(line(coordinates)?),
            Geometry::MultiLineString { coordinates } => self.lines.extend(lines(coordinates)?),
            Geometry::Polygon { coordinates } => self.areas.push(lines(coordinates)?),
            Geometry::MultiPolygon { coordinates } => coordinates
                .into_iter()
                .try_for_each(|coordinates| self.add(Geometry::Polygon { coordinates }))?,
            Geometry::Collection { geometries } => {
                geometries.into_iter().try_for_each(|part| self.add(part))?
            }
        }
        Ok(())
    }

    fn points(&mut self) -> impl Iterator<Item = &mut DVec2> {
        self.lines.iter_mut().chain(self.areas.iter_mut().flatten()).flatten()
    }

    /// Whether it is something else, as most are in one export of a whole town. That is no mistake.
    fn belongs_elsewhere(&self, theme: Theme, id: Option<&str>) -> bool {
        // Overpass writes OpenStreetMap's ids as `way/12`, and osmium as `w12`.
        let kind = id.map(|id| id.trim_end_matches(|letter: char| letter.is_ascii_digit()));
        let is_node = matches!(kind, Some("node/" | "n"));
        let is_from_osm = is_node || matches!(kind, Some("way/" | "relation/" | "w" | "r" | "a"));
        // Osmium gives each closed way twice, as a line and as an area.
        let is_twin =
            kind == Some("w") && self.lines.iter().any(|line| line.first() == line.last());
        match self.tags.are_of(theme) {
            true if theme == Theme::Buildings => is_twin,
            true => is_node || is_twin && theme == Theme::Water,
            false => is_from_osm || self.tags.say_what_it_is(),
        }
    }

    /// Parses a feature, and leaves its points in degrees.
    fn parse_geometry(&mut self, json: Option<&RawValue>) -> Result<(), String> {
        let parsed = serde_json::from_str(json.ok_or("it has no geometry")?.get());
        self.add(parsed.map_err(
            |_| "its geometry is not a line or a polygon with numbers for coordinates",
        )?)?;
        match self.lines.iter().any(|line| line.len() < 2)
            || self.areas.iter().any(|rings| rings.first().is_none_or(|ring| ring.len() < 3))
        {
            true => Err("it has too few points".into()),
            false if self.points().next().is_none() => {
                Err("it has no line or outline, but at most a point".into())
            }
            false => Ok(()),
        }
    }
}

/// The text of each feature in a file.
fn split(text: &str) -> Result<Vec<&RawValue>, String> {
    let mut features = Vec::new();
    // RFC 8142 puts a record separator before each feature of a sequence.
    for value in text
        .split('\u{1e}')
        .flat_map(|part| serde_json::Deserializer::from_str(part).into_iter::<&RawValue>())
    {
        let value = value.map_err(|error| match error.is_eof() {
            true => "the file is cut short; download it again".to_owned(),
            false if error.line() == 1 && error.column() <= 1 => SAVE_AS_GEOJSON.to_owned(),
            false => format!("its JSON is damaged: {error}"),
        })?;
        match serde_json::from_str::<Object>(value.get()) {
            Ok(Object { features: Some(all), .. }) => features.extend(all),
            Ok(Object { elements: Some(_), .. }) => {
                return Err("this is Overpass's own JSON; choose Export, and then GeoJSON".into());
            }
            Ok(Object { kind: Some(_), .. }) => features.push(value),
            _ if features.is_empty() => return Err(SAVE_AS_GEOJSON.into()),
            _ => features.push(value),
        }
    }
    Ok(features)
}

/// What became of the features that gave nothing.
struct LeftOut {
    /// The words that name each bad one, and its cause.
    bad: Vec<(String, String)>,
    off_land: usize,
    /// Round all the points that were read.
    bounds: DegreeBounds,
}

impl LeftOut {
    /// Why a file gave nothing at all.
    fn refusal(&self, theme: Theme, survey: &Survey, land: DegreeBounds) -> String {
        let DegreeBounds { least, most } = self.bounds;
        match self.bad.first() {
            _ if self.off_land > 0 => {
                let is_swapped = survey
                    .locate(dvec2(least.y.midpoint(most.y), least.x.midpoint(most.x)))
                    .is_ok();
                let advice = if is_swapped {
                    "GeoJSON needs the longitude first"
                } else {
                    "download both for the same area"
                };
                format!(
                    "it lies outside the land: it spans {}, and the land spans {land}; {advice}",
                    self.bounds
                )
            }
            Some((_, cause)) if cause == NOT_DEGREES => cause.clone(),
            Some((name, cause)) => {
                format!("it has no {theme} that can be used; in {name}, {cause}")
            }
            None => format!("it has no {theme} in it"),
        }
    }

    fn tell(&self, file: &str, notes: &mut Vec<String>) {
        let named = self.bad.iter().take(MAX_NAMED);
        notes.extend(named.map(|(name, cause)| format!("{file}: skipped {name}, since {cause}.")));
        for (count, what) in [
            (self.bad.len().saturating_sub(MAX_NAMED), "more could not be used".to_owned()),
            (self.off_land, "lay outside the land".to_owned()),
        ] {
            notes.extend((count > 0).then(|| format!("{file}: of its features, {count} {what}.")));
        }
    }
}

/// Reads a file, and gathers what `convert` makes of each feature that is on the land or across it.
pub(super) fn read<T>(
    path: &Path,
    theme: Theme,
    survey: &Survey,
    notes: &mut Vec<String>,
    mut convert: impl FnMut(&Feature) -> Result<Vec<T>, String>,
) -> Result<Vec<T>, BadInput> {
    let error = |cause: &str| BadInput::in_file(path, cause);
    let land = survey.degrees.as_ref().ok_or_else(|| error(UNPLACED))?.bounds();
    let text = text::decode(&read_bytes(path, MAX_BYTES)?).ok_or_else(|| error(SAVE_AS_GEOJSON))?;
    let (mut made, mut used) = (Vec::new(), 0);
    let mut left_out = LeftOut { bad: Vec::new(), off_land: 0, bounds: DegreeBounds::EMPTY };
    for (json, number) in split(&text).map_err(|cause| error(&cause))?.into_iter().zip(1..) {
        let Ok(object) = serde_json::from_str::<Object>(json.get()) else {
            left_out.bad.push((format!("feature {number}"), "it is not a GeoJSON feature".into()));
            continue;
        };
        let tags: Tags =
            object.properties.and_then(|all| serde_json::from_value(all).ok()).unwrap_or_default();
        let id = object.id.map(|id| id.as_str().map_or_else(|| id.to_string(), str::to_owned));
        let id = id.or_else(|| tags.get("@id"));
        let mut feature = Feature { tags, ..Feature::default() };
        let is_bare =
            object.geometry.is_none() && object.kind.is_some_and(|kind| kind != "Feature");
        let parsed = feature.parse_geometry(if is_bare { Some(json) } else { object.geometry });
        if feature.belongs_elsewhere(theme, id.as_deref()) {
            continue;
        }
        let outcome = parsed.and_then(|()| {
            let (mut least, mut most) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
            for point in feature.points() {
                left_out.bounds = left_out.bounds.including(*point);
                *point = survey.place_at(*point).unwrap_or(DVec2::NAN);
                (least, most) = (least.min(*point), most.max(*point));
            }
            let touches_land =
                least.cmple(most).all() && survey.contains(DVec2::ZERO.clamp(least, most));
            touches_land.then(|| convert(&feature)).transpose()
        });
        match outcome {
            Ok(Some(parts)) => {
                used += 1;
                made.extend(parts);
            }
            Ok(None) => left_out.off_land += 1,
            Err(cause) => {
                let labels = [id, feature.tags.name()];
                let labels: String =
                    labels.iter().flatten().map(|label| format!(" {}", quote(label))).collect();
                left_out.bad.push((printable(&format!("feature {number}{labels}")), cause));
            }
        }
    }
    // A town may well have no water.
    let is_all_else = left_out.bad.is_empty() && left_out.off_land == 0;
    if used == 0 && !(is_all_else && theme == Theme::Water) {
        return Err(error(&left_out.refusal(theme, survey, land)));
    }
    let file = printable(&path.display().to_string());
    notes.extend((used == 0).then(|| format!("{file}: it has no {theme} in it.")));
    left_out.tell(&file, notes);
    Ok(made)
}
