//! A scenario's lessons. Each is passed by doing it.

mod order;
mod practice;

use bevy::prelude::*;

pub use self::order::Lessons;
pub use self::practice::place_of_lesson;
use self::practice::shows_practice;
use super::playing::PlayingSystems;
use super::{Mode, Panel, Playing, Progress, Screen, remove_with_session};
use crate::frame::ticks;
use crate::sim::LessonGoal;

pub(super) fn plugin(app: &mut App) {
    let is_playing = in_state(Mode::Playing).and_then(in_state(Screen::Game));
    app.add_plugins(remove_with_session::<Lessons>)
        .add_systems(FixedUpdate, follow.after(PlayingSystems).run_if(is_playing));
}

fn follow(
    mut commands: Commands,
    playing: ResMut<Playing>,
    progress: Res<Progress>,
    panel: Res<State<Panel>>,
    lessons: Option<ResMut<Lessons>>,
) {
    let Playing { live, rewind, rewind_floor, .. } = playing.into_inner();
    let (frame, scenario) = (live.frame(), live.simulation().scenario());
    let Some(mut lessons) = lessons else {
        let mut lessons = Lessons::new(scenario.lesson.len());
        // One who has won a mission needs no telling.
        if !progress.of(&scenario.name).medals.is_empty() {
            lessons.skip(scenario.lesson.len());
        }
        return commands.insert_resource(lessons);
    };
    if rewind.is_some() || live.has_unfinished_rewind() {
        return;
    }
    if frame.tick < lessons.tick {
        let has_left_echo =
            live.recording.ticks.last().is_some_and(|(input, _)| !input.echoes.is_empty());
        lessons.land(&scenario.lesson, frame.tick, has_left_echo);
    }
    lessons.advance(&scenario.lesson, frame.tick, |lesson| match lesson.until {
        Some(LessonGoal::Air) => *panel == Panel::Air,
        _ => shows_practice(frame, lesson),
    });
    let back_to = lessons.due().and_then(|number| scenario.lesson[number].back_to);
    *rewind_floor = back_to.map_or(0, |seconds| ticks(seconds.0));
}
