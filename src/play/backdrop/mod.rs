//! The scene behind the title menu: a village whose fire runs, rewinds and runs again.
//!
//! It is a real simulation with no input and no recording. It is fast-forwarded to a moment at
//! which the fire is large, played until just before the houses catch, and from then on looped from
//! its stored frames. The camera drifts with the pointer, which gives a parallax effect.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::time::Duration;

use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::states::{WRITE_VIEW, enter};
use super::{Mode, Panel, Settings, remove_with_session};
use crate::frame::{Frame, TICKS_PER_SECOND};
use crate::session::{LiveSession, Start};
use crate::view::{Eye, ViewState};
use crate::world::{HOME, ground_position};

/// The loop starts here, once the fire has grown.
const FIRST_TICK: u64 = 45 * TICKS_PER_SECOND;
/// The loop ends here, before the fire reaches the houses.
const LAST_TICK: u64 = 130 * TICKS_PER_SECOND;
/// The time that one rendered frame may spend on fast-forwarding to the first tick.
const FAST_FORWARD_BUDGET: Duration = Duration::from_millis(20);
/// The loop is rewound this many times faster than it plays.
const REWIND_SPEED: f64 = 12.0;
/// How far the pointer or the stick moves the eye, right and up.
const SHIFT_METRES: Vec2 = vec2(5.0, 1.6);
/// The camera keeps aiming at a point this far away, so nearer and further things move in opposite
/// directions.
const FOCUS_METRES: f32 = 70.0;

#[derive(Resource)]
struct Backdrop {
    live: LiveSession,
    previous: Arc<Frame>,
    /// How many ticks have passed since the simulation stopped at [`LAST_TICK`].
    ticks_over: u64,
    /// The camera's offset, from -1 to 1, right and up.
    shift: Vec2,
}

pub(super) fn plugin(app: &mut App) {
    let close_panel = |mut commands: Commands| commands.set_state(Panel::Closed);
    app.add_plugins(remove_with_session::<Backdrop>)
        .add_systems(OnEnter(Mode::Backdrop), close_panel)
        .add_systems(FixedUpdate, tick.run_if(in_state(Mode::Backdrop)))
        .add_systems(RunFixedMainLoop, show.run_if(in_state(Mode::Backdrop)).in_set(WRITE_VIEW));
}

pub fn begin(world: &mut World, start: &Start) {
    let live = LiveSession::new(start, None);
    let previous = Arc::clone(live.frame());
    enter(world, Mode::Backdrop, Backdrop { previous, live, ticks_over: 0, shift: Vec2::ZERO });
}

impl Backdrop {
    fn tick(&mut self) {
        self.previous = Arc::clone(self.live.frame());
        match self.previous.tick {
            ..LAST_TICK => self.live.tick(default()),
            _ => self.ticks_over += 1,
        }
    }

    /// `blend` is the fraction of a tick that has passed since the last one.
    fn view_state(&mut self, blend: f32) -> ViewState {
        if self.ticks_over == 0 {
            let frames = [&self.previous, self.live.frame()].map(Arc::clone);
            return ViewState::between(&self.live.recording, frames, blend);
        }
        let span = (LAST_TICK - FIRST_TICK) as f64;
        let into = ((self.ticks_over - 1) as f64 + f64::from(blend)) % (span / REWIND_SPEED + span);
        let past_rewind = into - span / REWIND_SPEED;
        let speed = if past_rewind < 0.0 { -REWIND_SPEED } else { 1.0 };
        ViewState::at(&mut self.live.recording, FIRST_TICK as f64 + past_rewind * speed, speed)
    }
}

fn tick(mut backdrop: ResMut<Backdrop>) {
    backdrop.tick();
}

fn show(
    time: Res<Time>,
    fixed: Res<Time<Fixed>>,
    settings: Res<Settings>,
    windows: Query<&Window>,
    pads: Query<&Gamepad>,
    mut backdrop: ResMut<Backdrop>,
    mut view: ResMut<ViewState>,
) {
    let start = Instant::now();
    while backdrop.live.frame().tick < FIRST_TICK && start.elapsed() < FAST_FORWARD_BUDGET {
        backdrop.tick();
    }
    *view = backdrop.view_state(fixed.overstep_fraction());

    let pointer =
        |window: &Window| Some((window.cursor_position()? / window.size() - 0.5) * vec2(2.0, -2.0));
    let sticks = pads.iter().map(|pad| pad.left_stick() + pad.right_stick());
    let wanted: Vec2 = windows.iter().filter_map(pointer).chain(sticks).sum();
    backdrop.shift.smooth_nudge(&wanted.clamp(Vec2::NEG_ONE, Vec2::ONE), 4.0, time.delta_secs());
    let sway = ops::sin((time.elapsed_secs_f64() / 9.0 % TAU) as f32) * 0.6;
    let shift = (backdrop.shift + Vec2::X * sway) * SHIFT_METRES * f32::from(!settings.less_motion);
    let position = view.store.ground(ground_position(HOME.centre()))
        + vec3(14.0 + shift.x, 14.5 + shift.y, 30.0);
    view.look_from(Eye { position, look: vec2(-0.3, 0.14) - shift / FOCUS_METRES });
    view.future.clear();
}
