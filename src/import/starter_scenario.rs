//! Makes the scenario that comes with an imported landscape, and writes it as a tidy file.
//!
//! With buildings it is a `mission`. Without them it has a wind, a fire on open ground near the
//! centre, and a start beside that.

use std::sync::Arc;

use bevy::math::{DVec2, UVec2, dvec2, uvec2};
use serde::Serialize;
use toml_edit::Table;

use super::layers::Layers;
use super::mission;
use super::vectors::Town;
use crate::files::toml_file::Within;
use crate::files::toml_patch::table_of;
use crate::sim::{Outbreak, PlayerStart, Scenario, WindAt};
use crate::world::Cover;
use crate::world::landscape::Landscape;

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

/// It is an error if the town is over one of a level's limits.
pub(super) fn starter_scenario(
    layers: &Layers,
    landscape: Landscape,
    town: Town,
    name: &str,
    notes: &mut Vec<String>,
) -> Result<Scenario, String> {
    let mut level = Scenario { name: name.to_owned(), ..Scenario::default() };
    let Scenario { world, weather, wildfire, .. } = &mut level;
    (world.landscape, world.ground) = (Some(LANDSCAPE_FILE.into()), Some(Arc::new(landscape)));
    (world.place, world.road, world.paint) = (town.buildings, town.roads, town.water);
    (weather.hour, wildfire.fire_speed) = (Within(16.0), Within(10.0));
    weather.wind.push(WindAt { at: Within(0.0), speed: Within(8.0), toward: Within(90.0) });
    if let Some(error) = level.blueprint().error {
        return Err(error.cause);
    } else if let Some(mission) = mission::plan(&level, notes) {
        return mission.blueprint().error.map_or(Ok(mission), |error| Err(error.cause));
    }
    let site = fire_site(layers);
    let [x, z] = (site.unwrap_or_default() + START_METRES).to_array().map(Within);
    level.player.start = PlayerStart::new(x, z, Within(135.0));
    level.wildfire.fire.extend(site.map(|DVec2 { x, y: z }| Outbreak {
        x: Within(x),
        z: Within(z - 6.0),
        to_z: Some(Within(z + 6.0)),
        ..Outbreak::default()
    }));
    notes
        .extend(site.is_none().then(|| "Nothing on it burns, so its scenario has no fire.".into()));
    Ok(level)
}

/// An entry without the keys that are zero unless given.
fn given_keys(entry: &impl Serialize) -> Table {
    let mut table = table_of(entry);
    table.retain(|key, value| !(["at", "scatter"].contains(&key) && value.as_integer() == Some(0)));
    table
}

fn inline(entry: &impl Serialize) -> String {
    given_keys(entry).into_inline_table().to_string()
}

fn list<T: Serialize>(comment: &str, key: &str, entries: &[T]) -> String {
    let lines: String = entries.iter().map(|entry| format!("    {},\n", inline(entry))).collect();
    if entries.is_empty() { String::new() } else { format!("\n# {comment}\n{key} = [\n{lines}]\n") }
}

/// The text of its file.
pub(super) fn text_of(level: &Scenario, metres: DVec2) -> String {
    let Scenario { name, player, weather, wildfire, objectives, world, .. } = level;
    let (DVec2 { x: width, y: depth }, name) = (metres.round(), toml::Value::from(name.as_str()));
    let mut text = format!(
        r#"# {width} m from west to east, and {depth} m from north to south. Its middle is (0, 0).
name = {name}
landscape = "{LANDSCAPE_FILE}"
fire_speed = {}    # times faster than life
hour = {}
start = {}
"#,
        wildfire.fire_speed.0,
        weather.hour.0,
        inline(&player.start)
    );
    text += &list("Rivers, streams and shores.", "paint", &world.paint);
    text += &list("Roads, each as wide as it is on the ground.", "road", &world.road);
    text += &list("Buildings, each on its footprint.", "place", &world.place);
    for WindAt { speed, toward, .. } in &weather.wind {
        text += &format!(
            "\n[[wind]]\nspeed = {}    # m/s at 10 m in the open, as a forecast gives it\ntoward = {}\n",
            speed.0, toward.0
        );
    }
    text.extend(wildfire.fire.iter().map(|fire| format!("\n[[fire]]\n{}", given_keys(fire))));
    text.extend(objectives.goal.iter().map(|goal| format!("\n[goal]\n{}", given_keys(goal))));
    text.extend(
        objectives.mission.iter().map(|mission| format!("\n[mission]\n{}", given_keys(mission))),
    );
    text
}
