//! Behind the title: the village scenario, unrecorded, with nobody at the controls.

use std::f64::consts::TAU;
use std::time::{Duration, Instant};

use bevy::prelude::*;

use super::{Controls, Launch, Playing};
use crate::files::BadInput;
use crate::session::Live;
use crate::sim::{Scenario, TICKS_PER_SECOND};
use crate::view::{Eye, Shown};
use crate::world::{HOME, ground_position};

/// The fire is hurried to the first of these, and stops at the last, before it reaches the houses.
const FIRST_TICK: u64 = 45 * TICKS_PER_SECOND;
const LAST_TICK: u64 = 130 * TICKS_PER_SECOND;
/// What a frame may spend on hurrying.
const HURRY: Duration = Duration::from_millis(20);

pub struct Backdrop(Playing);

impl Backdrop {
    pub(super) fn new(launch: &Launch) -> Result<Box<Self>, BadInput> {
        let start = launch.start(Scenario::load("village", &launch.assets)?.0);
        Ok(Box::new(Self(Playing::new(Live::new(&start, None)))))
    }

    pub(super) fn advance(&mut self, elapsed: Duration, uptime: Duration) -> Shown {
        let (Self(playing), start) = (self, Instant::now());
        while playing.live.frame().tick < FIRST_TICK && start.elapsed() < HURRY {
            playing.live.tick(default());
        }
        let elapsed = if playing.live.frame().tick < LAST_TICK { elapsed } else { Duration::ZERO };
        let mut shown = playing.advance(elapsed, &mut Controls::default());
        let sway = ops::sin((uptime.as_secs_f64() / 14.0 % TAU) as f32) * 0.22;
        let position = shown.atlas.ground(ground_position(HOME.centre()))
            + vec3(22.0 + 60.0 * sway, 24.0, 52.0);
        shown.look_from(Eye { position, look: vec2(-0.42 - sway * 0.7, -0.12) });
        shown
    }
}
