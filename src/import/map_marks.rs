//! Picks out of a scenario what its saved map shows, since the view does not know scenarios.

use bevy::math::dvec2;

use crate::sim::Scenario;
use crate::view::maps::LevelMarks;

pub fn map_marks(scenario: &Scenario) -> LevelMarks<'_> {
    let (start, wind) = (scenario.player.start, scenario.weather.wind.first());
    LevelMarks {
        strokes: scenario.world.painted_strokes().collect(),
        fires: scenario.wildfire.fire.iter().map(|fire| fire.ends()).collect(),
        start: dvec2(start.x.0, start.z.0),
        wind_metres_per_second: wind.map_or(0.0, |wind| wind.speed.0),
        wind_degrees: wind.map_or(0.0, |wind| wind.toward.0),
    }
}
