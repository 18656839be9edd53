//! A session being played, and its file.

mod recording;
mod session;

use bevy::prelude::*;

pub use self::recording::{RecordPath, begin, stop_recording, take_over, watch_this};
pub use self::session::{Playing, shows_debrief};
use super::states::{SHOW, SessionEnding};
use super::{Mode, Notices, remove_with_session};

/// The tick in `FixedUpdate`, and what writes the view's state after it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct PlayingSystems;

pub(super) fn plugin(app: &mut App) {
    let is_playing = || in_state(Mode::Playing);
    let must_stop = on_message::<AppExit>.or_else(recording::has_failed);
    let finish = |_: On<SessionEnding>,
                  playing: Option<ResMut<Playing>>,
                  notices: ResMut<Notices>| stop_recording(playing, notices);
    app.add_plugins(remove_with_session::<Playing>)
        .add_observer(finish)
        .add_systems(FixedUpdate, session::tick.run_if(is_playing()).in_set(PlayingSystems))
        .add_systems(
            RunFixedMainLoop,
            session::show.run_if(is_playing()).in_set(PlayingSystems).in_set(SHOW),
        )
        .add_systems(Last, stop_recording.run_if(must_stop));
}
