//! The mode in which a recorded session is watched.
//!
//! Nothing is simulated. [`Replay`] holds a playhead, which moves forward or backward at the chosen
//! speed, and the view shows the stored frames on either side of it. The viewer can also fly a free
//! camera, and flip the switches that change only the picture. `ui/timeline` has the controls.

use bevy::prelude::*;

use super::states::{WRITE_VIEW, enter};
use super::{Controls, Mode, Notices, Screen, remove_with_session};
use crate::frame::{Switch, TICKS_PER_SECOND};
use crate::session::{LaunchOptions, Recording};
use crate::view::{Eye, ViewState};

/// The playback speeds on offer, as multiples of real time.
pub const SPEEDS: [f64; 7] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0];
const FLYING_METRES_PER_SECOND: f32 = 18.0;

#[derive(Resource)]
pub struct Replay {
    pub recording: Recording,
    /// The playhead, which may lie between two ticks.
    pub tick: f64,
    /// An index into [`SPEEDS`].
    pub speed: usize,
    pub is_backward: bool,
    pub is_paused: bool,
    pub free_camera: Option<Eye>,
    /// The viewer's own setting of each switch, in place of the recorded one.
    pub overrides: [Option<bool>; Switch::ALL.len()],
}

pub(super) fn plugin(app: &mut App) {
    let warn = tell_of_lost_frames.run_if(condition_changed_to(true, has_lost_frames));
    app.add_plugins(remove_with_session::<Replay>)
        .add_systems(Update, warn)
        .add_systems(RunFixedMainLoop, show.run_if(in_state(Mode::Replay)).in_set(WRITE_VIEW));
}

fn has_lost_frames(replay: Option<Res<Replay>>) -> bool {
    replay.is_some_and(|replay| replay.recording.track.has_lost_frames())
}

fn tell_of_lost_frames(mut notices: ResMut<Notices>) {
    notices.warn(
        "Neither the session's file nor its temporary copy can be read any more, so parts of the replay stand still. Check the disk, and open it again",
    );
}

pub fn begin(world: &mut World, recording: Recording) {
    if let Some(damage) = &recording.damage {
        world.resource_mut::<Notices>().info(format!("This session ends early: {damage}"));
    }
    let disabled = &world.resource::<LaunchOptions>().disabled;
    let is_off = |switch: Switch| disabled.contains(&switch) && !switch.changes_simulation();
    let overrides = Switch::ALL.map(|switch| is_off(switch).then_some(false));
    let (tick, speed, is_backward, is_paused, free_camera) = (0.0, 2, false, false, None);
    let replay = Replay { recording, tick, speed, is_backward, is_paused, free_camera, overrides };
    enter(world, Mode::Replay, replay);
}

impl Replay {
    pub fn seek(&mut self, tick: f64) {
        self.tick = tick.clamp(0.0, self.recording.length() as f64);
    }

    pub fn step(&mut self, ticks: f64) {
        self.is_paused = true;
        self.seek(self.tick.round() + ticks);
    }

    /// Plays in this direction, from the far end if there is nothing left that way.
    pub fn play(&mut self, is_backward: bool) {
        (self.is_backward, self.is_paused) = (is_backward, false);
        if self.is_at_end() {
            self.tick = self.recording.length() as f64 - self.tick;
        }
    }

    fn is_at_end(&self) -> bool {
        self.tick == if self.is_backward { 0.0 } else { self.recording.length() as f64 }
    }
}

fn show(
    time: Res<Time>,
    screen: Res<State<Screen>>,
    replay: ResMut<Replay>,
    mut controls: ResMut<Controls>,
    mut view: ResMut<ViewState>,
) {
    let replay = replay.into_inner();
    let seconds = if *screen == Screen::Game { time.delta_secs() } else { 0.0 };
    let direction = if replay.is_backward { -1.0 } else { 1.0 };
    let speed = if replay.is_paused { 0.0 } else { SPEEDS[replay.speed] * direction };
    replay.seek(replay.tick + speed * f64::from(seconds) * TICKS_PER_SECOND as f64);
    replay.is_paused |= replay.is_at_end();

    *view = ViewState::at(&mut replay.recording, replay.tick, speed);
    for (switch, is_on) in Switch::ALL.into_iter().zip(replay.overrides) {
        is_on.inspect(|is_on| view.switches.set(switch, *is_on));
    }
    if let Some(eye) = &mut replay.free_camera {
        eye.turn(controls.look + controls.look_rate * seconds);
        let heading = eye.rotation() * vec3(controls.flight().x, 0.0, -controls.flight().y);
        eye.position += heading * FLYING_METRES_PER_SECOND * seconds;
        // The camera stays above the ground, since occlusion by hills is only correct from above.
        eye.position += Vec3::Y * (eye.to(view.store.ground(eye.position)).y + 1.5).max(0.0);
        view.look_from(*eye);
        view.future.clear();
    }
    controls.clear();
}
