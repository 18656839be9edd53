//! Watches the fire for the player: where it can still get through, and what has just happened.
//!
//! Twice a second, [`FireWatch`] compares the latest frame with the one that it last saw. `way.rs`
//! finds the fire's shortest way to the houses, and `detecting.rs` turns the differences into
//! [`Alert`]s. It reads only frames, so it has no effect on the simulation. The interface calls the
//! alerts out, marks them, and offers to go back to just before them.
//!
//! The objective of containing a fire uses the same search for a way, in `frame/reach.rs`. So what the player
//! is told and what wins the mission agree.

mod alert;
mod detecting;
mod state;
mod way;

use bevy::prelude::*;

pub use self::alert::{Alert, AlertKind};
pub use self::state::FireWatch;
use super::devices::ActionState;
use super::playing::{Moments, PlayingSystems};
use super::{Controls, InputAction, Mode, Playing, remove_with_session};
use crate::sim::Command;

/// In `FixedUpdate`, after the tick. [`FireWatch`] is up to date after it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct WatchSystems;

pub(super) fn plugin(app: &mut App) {
    let watch = watch.in_set(WatchSystems).after(PlayingSystems).run_if(in_state(Mode::Playing));
    app.add_plugins(remove_with_session::<FireWatch>).add_systems(FixedUpdate, watch);
}

/// Only a level with a goal is watched. Bad news stops hurried time.
fn watch(
    mut commands: Commands,
    mut playing: ResMut<Playing>,
    watch: Option<ResMut<FireWatch>>,
    mut actions: ResMut<ActionState>,
    mut controls: ResMut<Controls>,
) {
    let (scenario, store) = (playing.scenario(), &playing.live.recording.store);
    let Some(mut watch) = watch else {
        if scenario.objectives.goal.is_some() {
            commands.insert_resource(FireWatch::new(scenario, store));
        }
        return;
    };
    if playing.rewind.is_some() || playing.live.has_unfinished_rewind() {
        return;
    }
    let frame = playing.live.frame();
    if watch.look(frame, scenario, store).iter().any(|alert| alert.kind.is_urgent()) {
        actions.release(InputAction::Hurry);
        if frame.fire.hurried_speed.is_some() {
            controls.queue(Command::FireSpeed(0));
        }
    }
    let offered = watch.fresh_loss(frame.tick).map(|loss| loss.just_before);
    let bad_news = watch.alerts.iter().filter(|alert| alert.kind.is_urgent());
    playing.moments = Moments { all: bad_news.map(|alert| alert.just_before).collect(), offered };
}
