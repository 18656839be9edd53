//! The game mode for live play. Each run of a level, called a session, is recorded to a file.
//!
//! `session.rs` runs one simulation tick, or one step of a rewind, in each `FixedUpdate`, and then
//! interpolates between the last two frames for the view. `rewinding.rs` steers a rewind,
//! `consent.rs` asks before a run gives up its medals, and `recording.rs` starts and ends sessions.
//!
//! So the frame rate changes neither play nor a rewind. Below four frames a second the game slows down.

mod consent;
mod recording;
mod rewinding;
mod session;
mod speed;

use bevy::prelude::*;

pub use self::recording::{RecordPath, begin, stop_recording, take_over, watch_replay};
pub use self::rewinding::{Moments, Rewind, RewindEnd};
pub use self::session::Playing;
use super::states::{SessionEnding, WRITE_VIEW};
use super::{Mode, Notices, remove_with_session};
use crate::render::Stages;

/// The tick in `FixedUpdate`, and what writes the view's state after it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct PlayingSystems;

pub(super) fn plugin(app: &mut App) {
    let is_playing = || in_state(Mode::Playing);
    let must_stop = on_message::<AppExit>.or_else(recording::has_failed);
    let finish = |_: On<SessionEnding>,
                  playing: Option<ResMut<Playing>>,
                  notices: ResMut<Notices>| stop_recording(playing, notices);
    let tick = session::tick.run_if(is_playing()).run_if(Stages::have_loaded);
    let show = session::show.run_if(is_playing()).in_set(PlayingSystems);
    app.add_plugins(remove_with_session::<Playing>)
        .add_observer(finish)
        .add_systems(FixedUpdate, tick.in_set(PlayingSystems))
        .add_systems(RunFixedMainLoop, show.in_set(WRITE_VIEW))
        .add_systems(Update, speed::set_speed)
        .add_systems(Last, stop_recording.run_if(must_stop));
}
