//! Fits one of the game's houses to each building's footprint.
//!
//! A house is a rectangle. It is given the direction of the smallest rectangle round the footprint,
//! which is that of the walls. It is then shrunk to the footprint's own area, so that an L-shaped
//! building does not close its neighbour's yard.

use bevy::math::{DVec2, dvec2};

use super::geojson::Feature;
use super::lines::signed_area;
use super::tags::Tags;
use crate::files::printable;
use crate::files::toml_file::Within;
use crate::world::landscape::Survey;
use crate::world::{MAX_THING_METRES, Placement, ROOF_PITCH};

/// A smaller footprint is a mistake, and nothing that could be built.
const LEAST_SQUARE_METRES: f64 = 1.0;
const LEAST_SIDE_METRES: f64 = 2.0;
const STOREY_METRES: f64 = 2.8;
const EAVES_METRES: [f64; 2] = [2.5, 40.0];
/// Only the directions of this many of the longest walls are tried.
const TRIED_WALLS: usize = 16;
const MAX_NAME_LETTERS: usize = 80;
const OUTBUILDINGS: [&str; 12] = [
    "barn",
    "shed",
    "garage",
    "garages",
    "carport",
    "farm_auxiliary",
    "stable",
    "cowshed",
    "warehouse",
    "industrial",
    "hangar",
    "roof",
];

/// The smallest rectangle round an outline that lies along one of its walls, as its centre, its
/// sides, and the direction of its first side.
fn bounding_rectangle(outline: &[DVec2]) -> Option<(DVec2, DVec2, DVec2)> {
    let mut walls: Vec<DVec2> = outline.windows(2).map(|ends| ends[1] - ends[0]).collect();
    walls.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
    let along = |axis: DVec2| {
        let points = outline.iter().map(|point| dvec2(point.dot(axis), point.dot(axis.perp())));
        let (least, most) = points
            .fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(a, b), at| (a.min(at), b.max(at)));
        (axis.rotate(least.midpoint(most)), most - least, axis)
    };
    let rectangles =
        walls.into_iter().take(TRIED_WALLS).filter_map(DVec2::try_normalize).map(along);
    rectangles.min_by(|a, b| a.1.element_product().total_cmp(&b.1.element_product()))
}

/// The height of the walls. A tagged height is to the ridge.
fn eaves_metres(tags: &Tags, sides: DVec2) -> f64 {
    let by_height = tags
        .metres("height")
        .map(|ridge| ridge - sides.min_element() / 2.0 * f64::from(ROOF_PITCH));
    let by_levels = tags.count("building:levels").map(|levels| levels * STOREY_METRES);
    by_levels.or(by_height).unwrap_or(STOREY_METRES).clamp(EAVES_METRES[0], EAVES_METRES[1])
}

fn house(outline: &[DVec2], tags: &Tags) -> Result<Placement, String> {
    let area = signed_area(outline).abs();
    let rectangle = bounding_rectangle(outline).filter(|_| area >= LEAST_SQUARE_METRES);
    let (centre, sides, axis) = rectangle.ok_or("its outline encloses less than a square metre")?;
    let sides =
        (sides * (area / sides.element_product()).sqrt()).max(DVec2::splat(LEAST_SIDE_METRES));
    if sides.max_element() > MAX_THING_METRES.into() {
        return Err(format!(
            "it is {:.0} m long, and the limit is {MAX_THING_METRES} m",
            sides.max_element()
        ));
    }
    let kind = if tags.is("building", &OUTBUILDINGS) { "barn" } else { "timber-house" };
    // Houses of one size share their meshes, so sizes are rounded to half a metre.
    let size = [sides.x, eaves_metres(tags, sides), sides.y]
        .map(|metres| Within((metres * 2.0).round() / 2.0));
    let name =
        tags.name().map(|name| printable(&name.chars().take(MAX_NAME_LETTERS).collect::<String>()));
    let placement = Placement::new(kind, (centre * 10.0).round() / 10.0).toward(-axis.perp());
    Ok(Placement { name, size: Some(size), ..placement })
}

/// One for each part of a building whose middle is on the land.
pub(super) fn houses(feature: &Feature, survey: &Survey) -> Result<Vec<Placement>, String> {
    if feature.areas.is_empty() {
        return Err("it is a line, and a building needs a polygon".into());
    }
    let all = feature.areas.iter().map(|rings| house(&rings[0], &feature.tags));
    all.filter(|house| house.as_ref().map_or(true, |house| survey.contains(house.at()))).collect()
}
