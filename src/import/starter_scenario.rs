//! Writes the scenario that comes with an imported landscape: a wind, a fire on open ground near
//! the centre, and a start beside it.

use bevy::math::{DVec2, UVec2, dvec2, uvec2};

use super::layers::Layers;
use crate::world::Cover;

pub(super) const LANDSCAPE_FILE: &str = "landscape.bbland";
/// At most about this many cells along each side are tried as the site of the fire.
const CANDIDATES_PER_SIDE: u32 = 256;
/// The cost of a cell that does not burn, which outweighs all the others.
const NO_FUEL_COST: f64 = 1e6;
/// Where the player starts relative to the fire, which is out of the wind's way.
const START_METRES: DVec2 = dvec2(-30.0, -30.0);

/// Finds gentle, open ground near the centre that has fuel all round it, if anything burns.
/// Costs are in metres: a site may be that much further from the centre to avoid each.
fn fire_site(layers: &Layers) -> Option<DVec2> {
    let (survey, size) = (&layers.survey, layers.survey.size());
    let stride = (size / CANDIDATES_PER_SIDE).max(UVec2::ONE);
    let row = |y| (0..size.x).step_by(stride.x as usize).map(move |x| uvec2(x, y));
    let candidates = (0..size.y).step_by(stride.y as usize).flat_map(row);
    let cover_cost = |cell: UVec2| match layers.cover(cell) {
        Cover::Grass | Cover::Wheat => 0.0,
        Cover::Scrub => 50.0,
        Cover::Forest => 150.0,
        _ => NO_FUEL_COST,
    };
    let costs = candidates.filter(|cell| cover_cost(*cell) < NO_FUEL_COST).map(|cell| {
        let around = (0..9).map(|n| (cell + uvec2(n % 3, n / 3)).saturating_sub(UVec2::ONE));
        let (cover, slope) = (around.map(cover_cost).sum::<f64>(), layers.gradient(cell).length());
        (cover + 3000.0 * slope + survey.place_of(cell).length(), cell)
    });
    costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| survey.place_of(cell).round())
}

/// The text of the scenario's file.
pub(super) fn starter_scenario(layers: &Layers, name: &str, notes: &mut Vec<String>) -> String {
    let (site, name) = (fire_site(layers), toml::Value::from(name));
    let DVec2 { x: width, y: depth } = layers.survey.metres().round();
    let DVec2 { x, y: z } = site.unwrap_or_default() + START_METRES;
    let mut text = format!(
        r#"# {width} m from west to east, and {depth} m from north to south. Its middle is (0, 0).
name = {name}
landscape = "{LANDSCAPE_FILE}"
fire_speed = 10    # times faster than life
hour = 16
start = {{ x = {x}, z = {z}, facing = 135 }}

[[wind]]
speed = 8    # m/s at 10 m in the open, as a forecast gives it
toward = 90
"#
    );
    match site {
        Some(DVec2 { x, y: z }) => {
            text += &format!("\n[[fire]]\nx = {x}\nz = {}\nto_z = {}\n", z - 6.0, z + 6.0)
        }
        None => notes.push("Nothing on it burns, so its scenario has no fire.".into()),
    }
    text
}
