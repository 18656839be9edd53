//! The tutorial steps of a scenario, which its file lists as `[[lesson]]`.
//!
//! One lesson is due at a time, the first whose words are true, and the player passes it by doing what it says. After each tick,
//! `goals.rs` checks whether the frame shows that, and `sequence.rs` moves on to the next lesson.
//! Lessons only read frames, so they have no effect on the simulation. `ui/guide` shows them.

mod goals;
mod sequence;

use bevy::prelude::*;

pub use self::goals::place_of_lesson;
pub use self::sequence::Lessons;
use super::watch::{FireWatch, WatchSystems};
use super::{Mode, Panel, Playing, Progress, Screen, remove_with_session};

pub(super) fn plugin(app: &mut App) {
    let is_playing = in_state(Mode::Playing).and_then(in_state(Screen::Game));
    app.add_plugins(remove_with_session::<Lessons>)
        .add_systems(FixedUpdate, advance_lessons.after(WatchSystems).run_if(is_playing));
}

fn advance_lessons(
    mut commands: Commands,
    playing: ResMut<Playing>,
    progress: Res<Progress>,
    panel: Res<State<Panel>>,
    watch: Option<Res<FireWatch>>,
    lessons: Option<ResMut<Lessons>>,
) {
    let Playing { live, rewind, rewind_floor, .. } = playing.into_inner();
    let scenario = live.simulation().scenario();
    let Some(mut lessons) = lessons else {
        let mut lessons = Lessons::new(scenario.lesson.len());
        // A player who has won this mission is not taught it again.
        if !progress.of(&live.recording.header.progress_key()).medals.is_empty() {
            lessons.skip(scenario.lesson.len());
        }
        return commands.insert_resource(lessons);
    };
    if rewind.is_some() || live.has_unfinished_rewind() {
        return;
    }
    lessons.follow(live, watch.as_deref(), *panel == Panel::Air);
    *rewind_floor = lessons.rewind_floor(&scenario.lesson);
}
