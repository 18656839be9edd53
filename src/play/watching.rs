//! A session being played back.

use std::time::Duration;

use bevy::prelude::*;

use super::Controls;
use crate::session::Recording;
use crate::sim::{Buttons, Switch, TICKS_PER_SECOND};
use crate::view::{Eye, Shown};

pub const SPEEDS: [f64; 7] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0];
const FLYING_METRES_PER_SECOND: f32 = 18.0;

pub struct Watching {
    pub recording: Recording,
    pub tick: f64,
    /// An index into [`SPEEDS`].
    pub speed: usize,
    pub is_backward: bool,
    pub is_paused: bool,
    pub free_camera: Option<Eye>,
    /// The viewer's own setting of each switch, in place of the recorded one.
    pub overrides: [Option<bool>; Switch::ALL.len()],
}

impl Watching {
    pub fn new(recording: Recording, disabled: &[Switch]) -> Self {
        let overrides = Switch::ALL.map(|switch| {
            (disabled.contains(&switch) && !switch.changes_simulation()).then_some(false)
        });
        Self {
            recording,
            tick: 0.0,
            speed: 2,
            is_backward: false,
            is_paused: false,
            free_camera: None,
            overrides,
        }
    }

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

    pub(super) fn advance(&mut self, elapsed: Duration, controls: &mut Controls) -> Shown {
        let seconds = elapsed.as_secs_f64().min(0.25);
        let speed = if self.is_paused {
            0.0
        } else {
            SPEEDS[self.speed] * if self.is_backward { -1.0 } else { 1.0 }
        };
        self.seek(self.tick + speed * seconds * TICKS_PER_SECOND as f64);
        self.is_paused |= self.is_at_end();

        let mut shown = Shown::at(&mut self.recording, self.tick, speed);
        for (switch, on) in Switch::ALL.into_iter().zip(self.overrides) {
            shown.switches.set(switch, on.unwrap_or(shown.switches.is_on(switch)));
        }
        if let Some(eye) = &mut self.free_camera {
            eye.turn(controls.look);
            let hurry = if controls.buttons.has(Buttons::SPRINT) { 4.0 } else { 1.0 };
            eye.position += eye.rotation()
                * vec3(controls.stick.x, 0.0, -controls.stick.y)
                * FLYING_METRES_PER_SECOND
                * hurry
                * seconds as f32;
            // Hills occlude as a sheet, which is right only from above.
            eye.position += Vec3::Y * (eye.to(shown.atlas.ground(eye.position)).y + 1.5).max(0.0);
            shown.look_from(*eye);
            shown.future.clear();
        }
        controls.let_go();
        shown
    }
}
