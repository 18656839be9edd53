//! Turns streams, rivers and lakes into painted water.
//!
//! A line becomes a stroke of its width. An area is written into the landscape's own cells, but those
//! may be wider than a river. So a band is also painted inside its shore, which fills all of a narrow
//! one and gives a wide one its true edge.

use std::collections::HashSet;

use bevy::math::{DVec2, UVec2, uvec2};

use super::geojson::{Feature, Line};
use super::lines::{sides, signed_area, strokes_along};
use super::tags::Tags;
use crate::world::landscape::Survey;
use crate::world::map::grid_index;
use crate::world::{Cover, Stroke};

/// LANDFIRE's code for open water.
const WATER: u8 = 98;
const BAND_METRES: [f64; 2] = [2.0, 40.0];

fn width_metres(tags: &Tags) -> f64 {
    let usual = match tags.get("waterway").unwrap_or_default().as_str() {
        "river" => 12.0,
        "canal" => 8.0,
        "stream" | "ditch" | "drain" => 2.0,
        _ => 6.0,
    };
    tags.metres("width").unwrap_or(usual)
}

/// Makes water of each cell whose middle is inside the outline, and not in a hole. A stretch that is only one
/// cell across is left to the band, since whole cells would make it too wide.
fn flood(rings: &[Line], survey: &Survey, fuels: &mut [u8]) {
    let (first, cell) = (survey.place_of(uvec2(0, 0)), DVec2::from(survey.cell_metres));
    let index = |metres: f64, axis: usize| {
        (((metres - first[axis]) / cell[axis]).ceil() as u32).min(survey.size()[axis])
    };
    // Where the shore crosses the middle of each row.
    let mut crossings: Vec<(u32, u32)> = Vec::new();
    for (from, to) in rings.iter().flat_map(|ring| sides(ring)) {
        for row in index(from.y.min(to.y), 1)..index(from.y.max(to.y), 1) {
            let share = (first.y + f64::from(row) * cell.y - from.y) / (to.y - from.y);
            crossings.push((row, index(from.lerp(to, share).x, 0)));
        }
    }
    crossings.sort_unstable();
    let cells = |&[(row, west), (_, east)]: &[(u32, u32); 2]| {
        (west..east).map(move |column| uvec2(column, row))
    };
    let inside: HashSet<UVec2> = crossings.as_chunks().0.iter().flat_map(cells).collect();
    for at in &inside {
        let has_neighbour =
            |step: UVec2| inside.contains(&(at + step)) || inside.contains(&at.wrapping_sub(step));
        if UVec2::AXES.into_iter().all(has_neighbour) {
            fuels[grid_index(*at, survey.size())] = WATER;
        }
    }
}

/// A ring moved sideways by so many metres, into its own area if that is positive.
fn inset(ring: &[DVec2], metres: f64) -> Line {
    let edges: Vec<(DVec2, DVec2)> = sides(ring).filter(|(from, to)| from != to).collect();
    let turn = signed_area(ring).signum();
    let inward = |(from, to): (DVec2, DVec2)| (to - from).normalize().perp() * turn;
    let normals: Vec<DVec2> = edges.iter().copied().map(inward).collect();
    let corner = |n: usize| {
        let (before, after) =
            (normals[(n + normals.len() - 1) % normals.len()], normals[n % normals.len()]);
        // A sharp corner is cut off, where its point would stick out of the far shore.
        edges[n % edges.len()].0 + (before + after) / (1.0 + before.dot(after)).max(1.0) * metres
    };
    (0..=edges.len()).filter(|_| !edges.is_empty()).map(corner).collect()
}

fn shore_strokes(rings: &[Line], survey: &Survey) -> Vec<Stroke> {
    let area = signed_area(&rings[0]).abs()
        - rings[1..].iter().map(|hole| signed_area(hole).abs()).sum::<f64>();
    let shore: f64 =
        rings.iter().flat_map(|ring| sides(ring)).map(|(from, to)| from.distance(to)).sum();
    // Twice the area over the shore is the width of a river, and the radius of a round pond.
    let width =
        (2.0 * area / shore).min(survey.cell_metres[0]).clamp(BAND_METRES[0], BAND_METRES[1]);
    let band = |(number, ring): (usize, &Line)| {
        strokes_along(&inset(ring, if number == 0 { width } else { -width } / 2.0), width, survey)
    };
    rings.iter().enumerate().flat_map(band).collect()
}

pub(super) fn strokes(
    Feature { tags, lines, areas }: &Feature,
    survey: &Survey,
    fuels: &mut [u8],
) -> Result<Vec<Stroke>, String> {
    // What flows only at times is dry in the season of fires.
    if tags.has("tunnel") || tags.has("intermittent") || tags.is("waterway", &["dam", "weir"]) {
        return Ok(Vec::new());
    } else if areas.iter().any(|rings| signed_area(&rings[0]) == 0.0) {
        return Err("its outline encloses nothing".into());
    }
    areas.iter().for_each(|rings| flood(rings, survey, fuels));
    let streams = lines.iter().flat_map(|line| strokes_along(line, width_metres(tags), survey));
    let all = streams.chain(areas.iter().flat_map(|rings| shore_strokes(rings, survey)));
    Ok(all.map(|stroke| Stroke { cover: Some(Cover::Water), ..stroke }).collect())
}
