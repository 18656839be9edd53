//! Checks whether a lesson's words are true of a frame, and whether it shows the player doing what they ask.

use bevy::math::dvec2;
use bevy::prelude::*;

use crate::fire::Cell;
use crate::frame::{Burn, FULL_TANK, Frame, GroundState, Interaction, Mood, Order, Tool, Unit};
use crate::play::watch::FireWatch;
use crate::sim::{Lesson, LessonCondition, LessonGoal};
use crate::world::ground_position;
use crate::world::map::{cell_at, metres_apart};

/// The player has arrived when they are this near to the lesson's place.
const ARRIVAL_METRES: f64 = 6.0;
/// A fire is out when nothing burns within this distance of the place.
const QUENCHED_METRES: i64 = 10;
/// Digging or burning counts within this distance of the place.
const WORKED_METRES: i64 = 3;
/// The distances from the place that its conditions go by.
const BURNING_METRES: i64 = 20;
const OPEN_METRES: f64 = 20.0;
const FAR_METRES: f64 = 40.0;

/// The place that the lesson points at, if it has one.
pub fn place_of_lesson(lesson: &Lesson) -> Option<Cell> {
    Some(cell_at(dvec2(lesson.x?.0, lesson.z?.0)))
}

/// Whether all that the lesson's words take for granted is so.
pub(super) fn is_true(frame: &Frame, watch: Option<&FireWatch>, lesson: &Lesson) -> bool {
    let place = place_of_lesson(lesson).unwrap_or_default();
    lesson.when.iter().all(|condition| match condition {
        LessonCondition::Burning => {
            place.disc(BURNING_METRES).any(|cell| frame.burn.at(cell).is_burning())
        }
        LessonCondition::Open => {
            watch.and_then(FireWatch::way).is_some_and(|way| way.passes_within(OPEN_METRES, place))
        }
        LessonCondition::Far => {
            metres_apart(Cell::containing(frame.player.feet), place) > FAR_METRES
        }
        LessonCondition::Empty => frame.player.water == 0,
        LessonCondition::Echo => frame.echoes.is_any_taken(),
        LessonCondition::Unfinished => frame.has_unfinished_task(),
        LessonCondition::Finished => !frame.has_unfinished_task(),
        LessonCondition::Alone => !frame.echoes.is_any_taken(),
    })
}

pub(super) fn shows_practice(frame: &Frame, lesson: &Lesson) -> bool {
    let (status, place) = (&frame.status, place_of_lesson(lesson).unwrap_or_default());
    let uses = |tool: Tool| status.player.tool == tool && status.player.is_using;
    let mut orders = frame.villager_actors().filter_map(|(_, villager)| villager.order);
    let mut units = frame.unit_actors().map(|(_, deployment)| deployment.unit);
    let around = |metres| place.disc(metres).map(|cell| frame.burn.at(cell));
    let Some(goal) = lesson.until else { return false };
    match goal {
        LessonGoal::Arrive => {
            (ground_position(place) - status.player.feet).xz().length() < ARRIVAL_METRES
        }
        LessonGoal::Water => uses(Tool::Water),
        LessonGoal::Shovel => uses(Tool::Shovel),
        LessonGoal::Torch => uses(Tool::Torch),
        LessonGoal::Axe => uses(Tool::Axe),
        LessonGoal::Quenched => {
            let has_had_fire_or_water =
                |burn: Burn| burn.used() > 0 || burn.ground() == GroundState::Wet;
            around(QUENCHED_METRES).any(has_had_fire_or_water)
                && !around(QUENCHED_METRES).any(Burn::is_burning)
        }
        LessonGoal::Dug => around(WORKED_METRES).any(|burn| burn.ground() == GroundState::Dug),
        LessonGoal::Burnt => around(WORKED_METRES).any(Burn::has_caught),
        LessonGoal::Refill => status.player.water == FULL_TANK,
        LessonGoal::Hose => status.player.interaction == Interaction::DropHose,
        LessonGoal::Cart => status.player.interaction == Interaction::DropCart,
        LessonGoal::Follow => orders.any(|order| order == Order::Follow),
        LessonGoal::Work => orders.any(|order| matches!(order, Order::Dig | Order::Hose)),
        LessonGoal::Shelter => {
            frame.villager_actors().all(|(_, villager)| villager.mood != Mood::AtEase)
        }
        LessonGoal::Line => units.any(|unit| matches!(unit, Unit::Crew | Unit::Dozer)),
        LessonGoal::Firing => units.any(|unit| unit == Unit::Firing),
        LessonGoal::Airdrop => units.any(Unit::is_aircraft),
        LessonGoal::Rewind | LessonGoal::Echo | LessonGoal::Air => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::{LiveSession, Script, Start};
    use crate::sim::Scenario;

    #[test]
    fn work_at_a_place_counts_by_its_result() {
        let passes = |until: &str, script: &str| {
            let text = format!(
                "home_village = false\nlesson = [{{ say = '', until = '{until}', x = 0, z = -4 }}]"
            );
            let start = Start { scenario: Scenario::parse("a", &text).unwrap(), ..default() };
            let live = Script::parse("a", script)
                .unwrap()
                .play(LiveSession::new(&start, None), |_, _| true);
            shows_practice(live.frame(), &start.scenario.lesson[0])
        };
        let lit = "tool torch\nuse 0.1\nwait 2\n";
        for (until, enough, too_little) in [
            ("burnt", lit.to_owned(), format!("turn 180\n{lit}")),
            ("dug", "tool shovel\nuse 1".into(), "turn 180\ntool shovel\nuse 1".into()),
            (
                "quenched",
                format!("{lit}tool water\npitch -25\nuse 4\nwait 1"),
                format!("{lit}tool water\nturn 90\nuse 1"),
            ),
            ("quenched", "use 1".into(), "wait 1".into()),
        ] {
            assert!(passes(until, &enough) && !passes(until, &too_little), "{until}");
        }
    }
}
