//! Which of a scenario's lessons is due. Each is passed by doing it.

use bevy::prelude::*;

use super::playing::PlayingSystems;
use super::{Mode, Panel, Playing, Progress, Screen, remove_with_session};
use crate::fire::Cell;
use crate::sim::{FULL_TANK, Frame, Interaction, Lesson, Order, Practice, Tool, ticks};
use crate::world::ground_position;

const ARRIVAL_METRES: f64 = 6.0;

#[derive(Resource, Default)]
pub struct Lessons {
    /// For each, the tick at which it was passed. A rewind past that asks for it again.
    passed: Vec<Option<u64>>,
    /// The number of the one that is due, and the ticks for which it has been practised.
    due: Option<(usize, u64)>,
}

impl Lessons {
    pub fn due(&self) -> Option<usize> {
        self.due.map(|(number, _)| number)
    }

    /// For good, with all before it.
    pub fn skip(&mut self, number: usize) {
        self.passed.iter_mut().take(number.saturating_add(1)).for_each(|passed| *passed = Some(0));
        self.due = None;
    }

    fn advance(&mut self, all: &[Lesson], tick: u64, is_practised: impl Fn(&Lesson) -> bool) {
        self.passed.iter_mut().for_each(|passed| _ = passed.take_if(|then| *then > tick));
        let is_open = |number: &usize| {
            self.passed[*number].is_none() && all[*number].by.is_none_or(|by| tick < ticks(by.0))
        };
        let due = (0..all.len()).find(is_open).filter(|number| tick >= ticks(all[*number].at.0));
        let so_far = self.due.filter(|(number, _)| Some(*number) == due).map_or(0, |due| due.1);
        self.due = due.map(|number| (number, so_far + u64::from(is_practised(&all[number]))));
        let Some((number, practice)) = self.due else { return };
        let lesson = &all[number];
        let is_at_once =
            matches!(lesson.until, Some(Practice::Arrive | Practice::Refill | Practice::Echo));
        if practice >= ticks(lesson.seconds.map_or(f64::from(!is_at_once), |time| time.0)).max(1) {
            // What leads up to a rewind is not asked for again after it.
            match lesson.until {
                Some(Practice::Rewind | Practice::Echo) => self.skip(number),
                _ => (self.passed[number], self.due) = (Some(tick), None),
            }
        }
    }
}

/// Where it points, if it does.
pub fn place_of_lesson(lesson: &Lesson) -> Option<Cell> {
    Some(Cell::new(lesson.x?.0.floor() as i64, lesson.z?.0.floor() as i64))
}

pub(super) fn plugin(app: &mut App) {
    let is_playing = in_state(Mode::Playing).and_then(in_state(Screen::Game));
    app.add_plugins(remove_with_session::<Lessons>)
        .add_systems(FixedUpdate, follow.after(PlayingSystems).run_if(is_playing));
}

fn follow(
    mut commands: Commands,
    (playing, progress, panel): (Res<Playing>, Res<Progress>, Res<State<Panel>>),
    lessons: Option<ResMut<Lessons>>,
) {
    let (frame, scenario) = (playing.live.frame(), playing.live.simulation().scenario());
    let Some(mut lessons) = lessons else {
        // One who has won a mission needs no telling.
        let has_won = !progress.of(&scenario.name).medals.is_empty();
        let passed = vec![has_won.then_some(0); scenario.lesson.len()];
        return commands.insert_resource(Lessons { passed, due: None });
    };
    lessons.advance(&scenario.lesson, frame.tick, |lesson| match lesson.until {
        Some(Practice::Rewind) => playing.rewind.is_some(),
        Some(Practice::Air) => *panel == Panel::Air,
        _ => playing.rewind.is_none() && shows_practice(frame, lesson),
    });
}

fn shows_practice(frame: &Frame, lesson: &Lesson) -> bool {
    let gauges = &frame.gauges;
    let uses = |tool: Tool| gauges.tool() == tool && gauges.is_using != 0;
    let mut orders = frame.villagers().filter_map(|villager| villager.order());
    let is_near = |cell| (ground_position(cell) - gauges.feet()).xz().length() < ARRIVAL_METRES;
    match lesson.until {
        Some(Practice::Arrive) => place_of_lesson(lesson).is_some_and(is_near),
        Some(Practice::Water) => uses(Tool::Water),
        Some(Practice::Refill) => gauges.water == i64::from(FULL_TANK),
        Some(Practice::Shovel) => uses(Tool::Shovel),
        Some(Practice::Torch) => uses(Tool::Torch),
        Some(Practice::Axe) => uses(Tool::Axe),
        Some(Practice::Hose) => gauges.interaction() == Interaction::DropHose,
        Some(Practice::Cart) => gauges.interaction() == Interaction::DropCart,
        Some(Practice::Follow) => orders.any(|order| order == Order::Follow),
        Some(Practice::Work) => orders.any(|order| matches!(order, Order::Dig | Order::Hose)),
        Some(Practice::Echo) => gauges.echoes != 0,
        Some(Practice::Rewind | Practice::Air) | None => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Scenario;

    #[test]
    fn lessons_come_in_turn_lapse_and_return_after_a_rewind_unless_that_was_the_lesson() {
        let text = "lesson = [{ say = 'Dig', until = 'shovel', by = 10 }, { say = 'Wait', at = 5, by = 20 },
            { say = 'Rewind', until = 'rewind', seconds = 0.5 }, { say = 'Spray', until = 'water' }]";
        let all = Scenario::parse("a", text).unwrap().lesson;
        let mut lessons = Lessons { passed: vec![None; 4], due: None };
        let mut after = |ticks: std::ops::Range<u64>, practice: Option<Practice>| {
            let is_done = |lesson: &Lesson| practice.is_some() && lesson.until == practice;
            ticks.for_each(|tick| lessons.advance(&all, tick, is_done));
            lessons.due().map(|number| all[number].say.as_str())
        };
        assert_eq!(after(0..59, Some(Practice::Shovel)), Some("Dig"));
        assert_eq!(after(59..299, Some(Practice::Shovel)), None);
        assert_eq!(after(299..400, None), Some("Wait"));
        assert_eq!(after(30..40, None), Some("Dig"));
        assert_eq!(after(40..1300, Some(Practice::Water)), Some("Rewind"));
        assert_eq!(after(1300..1330, Some(Practice::Rewind)), None);
        assert_eq!(after(30..40, None), Some("Spray"));
    }
}
