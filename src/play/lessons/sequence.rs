//! Keeps track of which lesson is due. Each lesson remembers the tick at which it was passed, so
//! that a rewind to before that tick asks for it again.

use bevy::prelude::*;

use super::goals::{is_true, shows_practice};
use crate::frame::ticks;
use crate::play::watch::FireWatch;
use crate::session::LiveSession;
use crate::sim::{Lesson, LessonGoal};

#[derive(Resource, Default)]
pub struct Lessons {
    /// For each lesson, the tick at which it was passed.
    passed: Vec<Option<u64>>,
    /// The index of the lesson that is due, and for how many ticks it has been practised.
    due: Option<(usize, u64)>,
    /// The tick at which that one became due.
    due_since: u64,
    /// The tick of the last call to `advance`.
    tick: u64,
}

impl Lessons {
    pub(in crate::play) fn new(count: usize) -> Self {
        Self { passed: vec![None; count], ..default() }
    }

    pub fn due(&self) -> Option<usize> {
        self.due.map(|(number, _)| number)
    }

    /// Passes this lesson and all before it, in a way that no rewind undoes.
    pub fn skip(&mut self, number: usize) {
        self.pass(0..=number.min(self.passed.len()), 0);
    }

    /// The tick at which the lesson that is due stops a rewind, or zero.
    pub fn rewind_floor(&self, all: &[Lesson]) -> u64 {
        let Some(lesson) = self.due().map(|number| &all[number]) else { return 0 };
        let counted_back = lesson.back_by.map(|by| self.due_since.saturating_sub(ticks(by.0)));
        counted_back.or(lesson.back_to.map(|to| ticks(to.0))).unwrap_or(0)
    }

    fn pass(&mut self, numbers: impl Iterator<Item = usize>, tick: u64) {
        for number in numbers {
            let Some(passed) = self.passed.get_mut(number) else { break };
            *passed = Some(passed.map_or(tick, |then| then.min(tick)));
        }
        self.due = None;
    }

    /// Brings them up to date with a session's latest tick.
    pub(in crate::play) fn follow(
        &mut self,
        live: &LiveSession,
        watch: Option<&FireWatch>,
        is_in_air: bool,
    ) {
        let (frame, all) = (live.frame(), &live.simulation().scenario().lesson);
        if frame.tick < self.tick {
            let last = live.recording.ticks.last();
            self.finish_rewind(
                all,
                frame.tick,
                last.is_some_and(|(input, _)| !input.echoes.is_empty()),
            );
        }
        let is_practised = |lesson: &Lesson| match lesson.until {
            Some(LessonGoal::Air) => is_in_air,
            _ => shows_practice(frame, lesson),
        };
        self.advance(all, frame.tick, |lesson| is_true(frame, watch, lesson), is_practised);
    }

    /// A rewind has ended at `tick`. If rewinding was the lesson, the lessons before it are not
    /// asked for again. Leaving an echo passes its lesson even if that was not due yet.
    fn finish_rewind(&mut self, all: &[Lesson], tick: u64, has_left_echo: bool) {
        let is_taught = |number: &usize| match all[*number].until {
            Some(LessonGoal::Rewind) => self.due() == Some(*number),
            Some(LessonGoal::Echo) => {
                let has_begun = match all[*number].when.is_empty() {
                    true => ticks(all[*number].at.0) <= self.tick,
                    false => self.due() == Some(*number),
                };
                has_left_echo && has_begun && self.passed[*number].is_none()
            }
            _ => false,
        };
        if let Some(number) = (0..all.len()).find(is_taught) {
            // One with only conditions is a standing warning, and is never passed.
            self.pass(
                (0..=number).filter(|n| all[*n].until.is_some() || all[*n].by.is_some()),
                tick,
            );
        }
    }

    /// Called after each tick. A lesson is passed once it has been practised for long enough.
    fn advance(
        &mut self,
        all: &[Lesson],
        tick: u64,
        is_true: impl Fn(&Lesson) -> bool,
        is_practised: impl Fn(&Lesson) -> bool,
    ) {
        self.tick = tick;
        self.passed.iter_mut().for_each(|passed| _ = passed.take_if(|then| *then > tick));
        let is_open = |number: &usize| {
            self.passed[*number].is_none()
                && all[*number].by.is_none_or(|by| tick < ticks(by.0))
                && is_true(&all[*number])
        };
        let due = (0..all.len()).find(is_open).filter(|number| tick >= ticks(all[*number].at.0));
        if due != self.due() {
            self.due_since = tick;
        }
        let so_far = self.due.filter(|(number, _)| Some(*number) == due).map_or(0, |due| due.1);
        self.due = due.map(|number| (number, so_far + u64::from(is_practised(&all[number]))));
        let Some((number, practice)) = self.due else { return };
        let is_at_once = matches!(all[number].until, Some(LessonGoal::Arrive | LessonGoal::Refill));
        let seconds = all[number].seconds.map_or(f64::from(!is_at_once), |time| time.0);
        if practice >= ticks(seconds).max(1) {
            (self.passed[number], self.due) = (Some(tick), None);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;
    use crate::sim::Scenario;

    struct Class(Vec<Lesson>, Lessons);

    impl Class {
        /// The third lesson is passed by `third`.
        fn new(third: &str) -> Self {
            let text = format!(
                "lesson = [{{ say = 'Dig', until = 'shovel', by = 10 }}, {{ say = 'Wait', at = 5, by = 20 }},
                {{ say = 'Back', until = '{third}' }}, {{ say = 'Spray', until = 'water' }}]"
            );
            Self(Scenario::parse("a", &text).unwrap().lesson, Lessons::new(4))
        }

        fn after(&mut self, ticks: Range<u64>, practice: Option<LessonGoal>) -> Option<&str> {
            let is_done = |lesson: &Lesson| practice.is_some() && lesson.until == practice;
            ticks.for_each(|tick| self.1.advance(&self.0, tick, |_| true, is_done));
            self.1.due().map(|number| self.0[number].say.as_str())
        }

        fn rewound(&mut self, tick: u64, has_left_echo: bool) -> Option<&str> {
            self.1.finish_rewind(&self.0, tick, has_left_echo);
            self.after(tick..tick + 1, None)
        }
    }

    #[test]
    fn lessons_come_in_turn_lapse_and_return_after_a_rewind_unless_that_was_the_lesson() {
        let mut class = Class::new("rewind");
        assert_eq!(class.after(0..59, Some(LessonGoal::Shovel)), Some("Dig"));
        assert_eq!(class.after(59..299, Some(LessonGoal::Shovel)), None);
        assert_eq!(class.after(299..400, None), Some("Wait"));
        assert_eq!(class.rewound(30, false), Some("Dig"));
        assert_eq!(class.after(31..1300, Some(LessonGoal::Water)), Some("Back"));
        assert_eq!(class.rewound(400, false), Some("Spray"));
        assert_eq!(class.rewound(30, false), Some("Dig"));
    }

    #[test]
    fn an_echo_takes_over_the_lessons_before_it_whether_or_not_they_were_all_shown() {
        for end in [100, 1300] {
            let mut class = Class::new("echo");
            class.after(0..end, None);
            assert_eq!(class.rewound(1, true), Some("Spray"));
            assert_eq!(class.rewound(0, false), Some("Dig"));
        }
    }
}
