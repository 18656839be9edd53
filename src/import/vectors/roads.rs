//! Turns a road into strokes of its width, which is what decides the flames that it holds.

use super::geojson::Feature;
use super::lines::strokes_along;
use super::tags::Tags;
use crate::world::Stroke;
use crate::world::landscape::Survey;

const LANE_METRES: f64 = 3.25;
const MAX_METRES: f64 = 60.0;

/// Its tagged width, or that of its lanes, or else what is usual for its class.
fn width_metres(tags: &Tags) -> f64 {
    let usual = match tags.get("highway").unwrap_or_default().as_str() {
        "motorway" | "trunk" => 11.0,
        "primary" => 9.0,
        "secondary" | "tertiary" => 7.0,
        "service" | "living_street" | "pedestrian" => 4.0,
        "track" => 3.0,
        "path" | "footway" | "cycleway" | "bridleway" | "steps" => 1.0,
        _ => 6.0,
    };
    let of_lanes = tags.count("lanes").map(|lanes| lanes * LANE_METRES);
    tags.metres("width").or(of_lanes).unwrap_or(usual).min(MAX_METRES)
}

/// A square or a roundabout that is drawn as an area gives the road round its edge.
pub(super) fn strokes(
    Feature { tags, lines, areas }: &Feature,
    survey: &Survey,
) -> Result<Vec<Stroke>, String> {
    /// Cover is laid in squares of 2 m, so a narrower path would stop more fire than it really does.
    const LEAST_METRES: f64 = 1.5;
    let width = width_metres(tags);
    let is_unbuilt = tags.is("highway", &["proposed", "construction", "abandoned"]);
    if tags.has("tunnel") || is_unbuilt || width < LEAST_METRES {
        return Ok(Vec::new());
    }
    let all = lines.iter().chain(areas.iter().flatten());
    Ok(all.flat_map(|line| strokes_along(line, width, survey)).collect())
}
