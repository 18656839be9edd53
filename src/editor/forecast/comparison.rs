//! The odds of a level with its fuel breaks and without them, from the same fires.

use std::sync::Arc;

use super::fire_map::FireMap;
use crate::files::toml_file::Within;
use crate::odds::{Ignition, Odds, Study, Uncertainty};
use crate::platform::threads::give_way;
use crate::sim::Scenario;

/// The result is told after the first fire, and then after each so many.
const FIRES_PER_TELLING: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Question {
    pub fires: Within<1, 1000>,
    pub hours: Within<1, 168>,
    pub starts_anywhere: bool,
}

impl Question {
    /// The fires burn for about as long as the level's does before the rain.
    pub fn about(level: &Scenario) -> Self {
        let seconds = level
            .objectives
            .time_limit_seconds()
            .map(|seconds| seconds * level.wildfire.fire_speed.0);
        let hours =
            Within::nearest(seconds.map_or(6.0, |seconds| (seconds / 3600.0).ceil().max(2.0)));
        Self { fires: Within(40.0), hours, starts_anywhere: false }
    }

    pub fn seconds(&self) -> u32 {
        (self.hours.0 * 3600.0) as u32
    }
}

/// The fires that have been run so far.
pub struct Comparison {
    pub with_breaks: FireMap,
    /// It is `None` if the level has no break.
    pub without: Option<FireMap>,
}

pub(super) async fn run(
    level: Arc<Scenario>,
    question: Question,
    mut tell: impl FnMut(Comparison),
) {
    let usual = Uncertainty::USUAL;
    let uncertainty = Uncertainty {
        ignition: if question.starts_anywhere { Ignition::Anywhere } else { usual.ignition },
        ..usual
    };
    let mut unbroken = Scenario::clone(&level);
    unbroken.world.paint.retain(|stroke| !stroke.is_bare_earth());
    let levels = [
        Some(&*level),
        Some(&unbroken).filter(|it| it.world.paint.len() < level.world.paint.len()),
    ];
    let mut sides = levels.map(|level| Some((Study::new(level?, uncertainty)?, Odds::default())));
    let fires = question.fires.0 as u32;
    for number in 1..=fires {
        for (study, odds) in sides.iter_mut().flatten() {
            let mut trial = study.trial(number - 1);
            while trial.seconds() < question.seconds() && !trial.is_out() {
                trial.step();
                give_way().await;
            }
            odds.add(&trial);
        }
        if number == 1 || number == fires || number.is_multiple_of(FIRES_PER_TELLING) {
            let [with_breaks, without] = sides
                .each_ref()
                .map(|side| Some(FireMap::new(side.as_ref()?.1.clone(), question.seconds())));
            tell(Comparison { with_breaks: with_breaks.unwrap_or_default(), without });
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::dvec2;

    use super::*;

    #[test]
    fn a_break_lowers_the_odds_behind_it_and_leaves_those_before_it_as_they_were() {
        let text = "landscape = 'bundled:mountain'\nwind = [{ speed = 7, toward = 90 }]\nfire = [{ x = -600, z = -60 }]
            place = [{ kind = 'house', x = 0, z = -60 }]\npaint = [{ cover = 'road', width = 40, points = [[-150, -900], [-150, 700]] }]";
        let (question, mut last) =
            (Question { fires: Within(6.0), hours: Within(2.0), starts_anywhere: false }, None);
        bevy::tasks::block_on(run(Arc::new(Scenario::parse("a", text).unwrap()), question, |it| {
            last = Some(it)
        }));
        let Comparison { with_breaks, without } = last.unwrap();
        let [with, without] = [with_breaks.odds, without.unwrap().odds];
        assert!(with.fires == 6 && with.mean_houses() < without.mean_houses());
        let before = dvec2(-330.0, -60.0);
        assert!(with.at(before).fires > 0 && with.at(before) == without.at(before));
    }
}
