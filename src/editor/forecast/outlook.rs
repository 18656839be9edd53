//! The forecast on a landscape: the level's own fire, until it has reached the houses or is out.

use std::sync::Arc;

use super::fire_map::FireMap;
use crate::odds::{Odds, Study, Trial, Uncertainty};
use crate::platform::threads::give_way;
use crate::sim::Scenario;

const HOUR: u32 = 3600;
/// A fire that is still burning is given up on after this long, or at this size.
const MAX_SECONDS: u32 = 30 * 24 * HOUR;
const MAX_SQUARE_METRES: u64 = 100_000 * 10_000;
const SECONDS_WITH_NO_HOUSES: u32 = 24 * HOUR;
/// The houses are looked at this often.
const LOOK_SECONDS: u32 = 600;

/// Why a forecast has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The fire has reached a house, and the rain's time has passed too.
    Arrived,
    Out,
    /// It has burnt for as long as a forecast goes.
    GivenUp,
}

/// The forecast as far as it has been run. Its times are those of the real fire.
pub struct Outlook {
    pub seconds: u32,
    pub map: FireMap,
    /// When the rain would end the mission, if the level has a goal.
    pub rain_second: Option<u32>,
    pub ending: Option<Ending>,
}

impl Outlook {
    pub fn first_house_second(&self) -> Option<u32> {
        self.map.odds.first_house.mean_second()
    }

    pub fn houses_reached_by(&self, second: u32) -> usize {
        self.map
            .odds
            .houses
            .iter()
            .filter_map(|house| house.mean_second())
            .filter(|arrival| *arrival <= second)
            .count()
    }
}

fn ending(trial: &Trial, houses: usize, rain_second: Option<u32>) -> Option<Ending> {
    let limit = if houses == 0 { SECONDS_WITH_NO_HOUSES } else { MAX_SECONDS };
    if trial.is_out() {
        Some(Ending::Out)
    } else if Some(trial.seconds()) >= rain_second
        && trial.house_arrivals().any(|arrival| arrival.is_some())
    {
        Some(Ending::Arrived)
    } else {
        (trial.seconds() >= limit || trial.field.cells_burnt() > MAX_SQUARE_METRES)
            .then_some(Ending::GivenUp)
    }
}

/// It tells the result so far each time that the fire's time has doubled.
pub(super) async fn run(level: Arc<Scenario>, mut tell: impl FnMut(Outlook)) {
    let Some(study) =
        Study::new(&level, Uncertainty::NONE).filter(|_| !level.wildfire.fire.is_empty())
    else {
        return;
    };
    let rain_second = level
        .objectives
        .time_limit_seconds()
        .map(|seconds| (seconds * level.wildfire.fire_speed.0) as u32);
    let (mut trial, mut next_telling) = (study.trial(0), HOUR);
    loop {
        trial.step();
        give_way().await;
        let seconds = trial.seconds();
        let ending = seconds
            .is_multiple_of(LOOK_SECONDS)
            .then(|| ending(&trial, study.houses(), rain_second))
            .flatten();
        if ending.is_some() || seconds == next_telling {
            let mut odds = Odds::default();
            odds.add(&trial);
            tell(Outlook { seconds, map: FireMap::new(odds, seconds), rain_second, ending });
            next_telling *= 2;
        }
        if ending.is_some() {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outlook(more: &str) -> Outlook {
        let text = format!(
            "landscape = 'bundled:mountain'\ngoal = {{ rain_at = 300 }}\nplace = [{{ kind = 'house', x = 0, z = 0 }}]\n{more}"
        );
        let mut last = None;
        bevy::tasks::block_on(run(Arc::new(Scenario::parse("a", &text).unwrap()), |it| {
            last = Some(it)
        }));
        last.unwrap()
    }

    #[test]
    fn a_fire_that_takes_many_hours_is_followed_until_it_reaches_the_houses() {
        let slow = outlook("dryness = 40\nfire = [{ x = -240, z = 0 }]");
        assert!(slow.first_house_second() > Some(6 * HOUR), "{:?}", slow.first_house_second());
        assert_eq!((slow.ending, slow.houses_reached_by(300)), (Some(Ending::Arrived), 0));
        assert!(slow.map.isochrones.iter().filter(|line| !line.pieces.is_empty()).count() >= 3);
    }

    #[test]
    fn a_fire_that_is_ringed_by_a_break_goes_out() {
        let ring = "[[-500, -60], [-380, -60], [-380, 60], [-500, 60], [-500, -60]]";
        let held = outlook(&format!(
            "fire = [{{ x = -440, z = 0 }}]\npaint = [{{ cover = 'road', width = 8, points = {ring} }}]"
        ));
        assert_eq!((held.ending, held.first_house_second()), (Some(Ending::Out), None));
    }
}
