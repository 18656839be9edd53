//! How fast each unit works.
//!
//! A hand crew's rates are those of a Type 1 crew of twenty, and a bulldozer's in grass is the lowest for a Type 2
//! machine on gentle ground. Both are from the NWCG's tables. The bulldozer's rates in brush and timber, and a firing
//! crew's walk, are our own estimates.
//! Work on the ground runs as much faster than life as the fire does. Aircraft fly at their own speed.

use crate::frame::Unit;
use crate::world::Cover;

const METRES_PER_CHAIN: f64 = 20.1168;
/// The fire on generated land runs at about this many times the speed of a real one.
pub(super) const GENERATED_FIRE_SPEED: f64 = 10.0;
/// The tables give a bulldozer next to no rate on a slope that rises by more than this.
pub(super) const STEEPEST_DOZER_SLOPE: f64 = 0.55;

/// In a second of play, when the fire runs at `fire_speed` times life.
pub(super) fn metres_per_second(unit: Unit, cover: Cover, fire_speed: f64) -> f64 {
    let chains_per_hour = match (unit, cover) {
        (Unit::Helicopter, _) => return 25.0,
        (Unit::Tanker, _) => return 65.0,
        (Unit::Firing, _) => 100.0,
        (Unit::Crew, Cover::Scrub) => 6.0,
        (Unit::Crew, Cover::Forest) => 7.0,
        (Unit::Crew, _) => 30.0,
        (Unit::Dozer, Cover::Scrub) => 70.0,
        (Unit::Dozer, Cover::Forest) => 50.0,
        (Unit::Dozer, _) => 85.0,
    };
    chains_per_hour * METRES_PER_CHAIN / 3600.0 * fire_speed
}
