//! Behind the title: a scenario, unrecorded, with nobody at the controls.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::time::Duration;

use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::states::{SHOW, enter};
use super::{Mode, Panel, remove_with_session};
use crate::session::{LiveSession, Start};
use crate::sim::{Frame, TICKS_PER_SECOND};
use crate::view::{Eye, ViewState};
use crate::world::{HOME, ground_position};

/// The fire is hurried to the first of these, and stops at the last, before it reaches the houses.
const FIRST_TICK: u64 = 45 * TICKS_PER_SECOND;
const LAST_TICK: u64 = 130 * TICKS_PER_SECOND;
/// What a frame may spend on hurrying.
const HURRY: Duration = Duration::from_millis(20);

#[derive(Resource)]
struct Backdrop {
    live: LiveSession,
    previous: Arc<Frame>,
}

pub(super) fn plugin(app: &mut App) {
    let close_panel = |mut commands: Commands| commands.set_state(Panel::Closed);
    app.add_plugins(remove_with_session::<Backdrop>)
        .add_systems(OnEnter(Mode::Backdrop), close_panel)
        .add_systems(FixedUpdate, tick.run_if(in_state(Mode::Backdrop)))
        .add_systems(RunFixedMainLoop, show.run_if(in_state(Mode::Backdrop)).in_set(SHOW));
}

pub fn begin(world: &mut World, start: &Start) {
    let live = LiveSession::new(start, None);
    enter(world, Mode::Backdrop, Backdrop { previous: Arc::clone(live.frame()), live });
}

impl Backdrop {
    fn tick(&mut self) {
        self.previous = Arc::clone(self.live.frame());
        if self.previous.tick < LAST_TICK {
            self.live.tick(default());
        }
    }
}

fn tick(mut backdrop: ResMut<Backdrop>) {
    backdrop.tick();
}

fn show(
    (time, fixed): (Res<Time>, Res<Time<Fixed>>),
    (mut backdrop, mut view): (ResMut<Backdrop>, ResMut<ViewState>),
) {
    let start = Instant::now();
    while backdrop.live.frame().tick < FIRST_TICK && start.elapsed() < HURRY {
        backdrop.tick();
    }
    let frames = [&backdrop.previous, backdrop.live.frame()].map(Arc::clone);
    *view = ViewState::between(&backdrop.live.recording, frames, fixed.overstep_fraction());
    let sway = ops::sin((time.elapsed_secs_f64() / 14.0 % TAU) as f32) * 0.22;
    let position =
        view.store.ground(ground_position(HOME.centre())) + vec3(22.0 + 60.0 * sway, 24.0, 52.0);
    view.look_from(Eye { position, look: vec2(-0.42 - sway * 0.7, -0.12) });
}
