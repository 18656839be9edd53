//! Accumulates what the player asks for between two ticks, and hands it to the next tick as a
//! `TickInput`.

use std::f32::consts::TAU;

use bevy::input::mouse::MouseScrollUnit::{self, Line};
use bevy::input::mouse::{AccumulatedMouseMotion, MouseWheel};
use bevy::prelude::*;

use super::actions::{ActionState, InputCapture};
use crate::frame::{self, TICK_SECONDS, TURN_STEPS};
use crate::play::InputAction::{self, *};
use crate::play::{Mode, Screen, Settings};
use crate::sim::{Buttons, Command, TickInput};

/// How far one count of mouse motion turns the camera, at the default sensitivity.
const RADIANS_PER_COUNT: f32 = 0.0022;
/// How fast a key or a fully pushed stick turns the camera.
const RADIANS_PER_SECOND: f32 = 2.2;
const PIXELS_PER_NOTCH: f32 = MouseScrollUnit::SCROLL_UNIT_CONVERSION_FACTOR;
/// A smooth wheel reports fractions of a notch, whose sum may fall just short of a whole one.
const NOTCH_SLACK: f32 = 1.001;

/// The combined effect of a set of actions.
#[derive(Default)]
pub struct Intent {
    /// Right and forward, from -1 to 1.
    pub walk: Vec2,
    pub buttons: Buttons,
    pub rewinds: bool,
    pub echoes: bool,
    /// Only while the player is not steering. Otherwise it is a command.
    pub interacts: bool,
}

#[derive(Resource, Default)]
pub struct Controls {
    /// Radians right and up that no tick has had yet. The view shows them at once.
    pub look: Vec2,
    /// Radians a second, right and up, while a key or a stick is held.
    pub(in crate::play) look_rate: Vec2,
    pub(in crate::play) held: Intent,
    /// Whatever has been pressed since the last tick, however briefly.
    pub(in crate::play) pressed: Intent,
    /// It holds only the commands for the next tick.
    pub(in crate::play) queued: TickInput,
    /// How many places to move along the list of tools, by the wheel or the bumpers.
    tool_steps: i64,
}

impl Intent {
    fn add(&mut self, action: InputAction) {
        match action {
            Forward => self.walk.y += 1.0,
            Back => self.walk.y -= 1.0,
            Right => self.walk.x += 1.0,
            Left => self.walk.x -= 1.0,
            Sprint => self.buttons |= Buttons::SPRINT,
            Jump => self.buttons |= Buttons::JUMP,
            Use => self.buttons |= Buttons::USE,
            Throw => self.buttons |= Buttons::THROW,
            Rewind => self.rewinds = true,
            Echo => self.echoes = true,
            Interact => self.interacts = true,
            _ => {}
        }
    }
}

impl Controls {
    pub fn queue(&mut self, command: Command) {
        self.queued.queue(command);
    }

    /// For a free camera: right and forward, as multiples of its usual speed.
    pub fn flight(&self) -> Vec2 {
        self.held.walk * if self.held.buttons.has(Buttons::SPRINT) { 4.0 } else { 1.0 }
    }

    /// Forgets presses and looking, but not commands or a wish to rewind.
    pub(in crate::play) fn clear(&mut self) {
        (self.look, self.look_rate, self.pressed.walk, self.pressed.buttons) = default();
    }

    /// Gives the presses that steer a rewind, and clears those that do nothing else.
    pub(in crate::play) fn take_rewind_presses(&mut self) -> Intent {
        let Intent { walk, buttons, .. } = self.pressed;
        std::mem::replace(&mut self.pressed, Intent { walk, buttons, ..default() })
    }

    /// Gives the next tick's input, and clears what that has used. `tool` is the one in hand.
    pub(in crate::play) fn take_tick(&mut self, tool: frame::Tool) -> TickInput {
        let tool_steps = std::mem::take(&mut self.tool_steps);
        if tool_steps != 0 {
            let index = (tool as i64 + tool_steps).rem_euclid(frame::Tool::ALL.len() as i64);
            self.queue(Command::Tool(frame::Tool::ALL[index as usize]));
        }
        // A tick turns by whole steps, and the remainder is kept for the next.
        self.look += self.look_rate * TICK_SECONDS;
        let steps = (self.look * (TURN_STEPS / TAU)).round().as_i16vec2();
        self.look -= steps.as_vec2() * (TAU / TURN_STEPS);
        let Intent { walk, mut buttons, .. } = std::mem::take(&mut self.pressed);
        buttons |= self.held.buttons;
        let walk = Vec2::select(self.held.walk.cmpeq(Vec2::ZERO), walk, self.held.walk);
        let [right, forward] = walk.to_array().map(|axis| (axis.clamp(-1.0, 1.0) * 127.0) as i8);
        let commands = std::mem::take(&mut self.queued.commands);
        TickInput { forward, right, turn: steps.x, pitch: steps.y, buttons, commands, ..default() }
    }
}

fn sensitivity(settings: &Settings) -> Vec2 {
    vec2(1.0, if settings.invert { -1.0 } else { 1.0 }) * (settings.sensitivity.0 as f32 / 100.0)
}

pub(super) fn read_buttons(
    screen: Res<State<Screen>>,
    capture: Res<InputCapture>,
    state: Res<ActionState>,
    settings: Res<Settings>,
    mut controls: ResMut<Controls>,
) {
    (controls.held, controls.look_rate) = default();
    if !matches!(**screen, Screen::Game | Screen::Editor) {
        return;
    }
    let [walk, look] = state.sticks;
    controls.held.walk = walk;
    state.held.iter().for_each(|action| controls.held.add(*action));
    for action in &state.pressed {
        match action {
            Tool(tool) => controls.queue(Command::Tool(*tool)),
            // With a panel open, a pad's arrows move its focus.
            Interact if capture.wants_mouse => controls.queue(Command::Interact),
            Order(order) if capture.wants_mouse => controls.queue(Command::Order(*order)),
            NextTool => controls.tool_steps += 1,
            PreviousTool => controls.tool_steps -= 1,
            _ => controls.pressed.add(*action),
        }
    }
    // In a replay the arrows belong to the timeline, and with a panel open to that.
    let held = |action| f32::from(capture.wants_mouse && state.held.contains(&action));
    let keys = vec2(held(LookRight) - held(LookLeft), held(LookUp) - held(LookDown));
    // The stick is squared, for fine aim near the middle.
    controls.look_rate =
        (keys + look * look.length() * sensitivity(&settings)) * RADIANS_PER_SECOND;
}

pub(super) fn read_mouse(
    motion: Res<AccumulatedMouseMotion>,
    buttons: Res<ButtonInput<MouseButton>>,
    capture: Res<InputCapture>,
    mode: Res<State<Mode>>,
    settings: Res<Settings>,

    mut controls: ResMut<Controls>,
) {
    let is_dragged = *mode == Mode::Replay && buttons.pressed(MouseButton::Right);
    if capture.is_captured || (is_dragged && !capture.is_pointer_over_ui) {
        controls.look +=
            motion.delta * vec2(1.0, -1.0) * sensitivity(&settings) * RADIANS_PER_COUNT;
    }
}

/// Each notch of the wheel selects the next tool. `notches` holds the fraction that is left over.
pub(super) fn read_wheel(
    capture: Res<InputCapture>,
    mut wheel: MessageReader<MouseWheel>,
    mut notches: Local<f32>,
    mut controls: ResMut<Controls>,
) {
    // Where X11 gives the wheel as buttons, as under VNC, winit reports each notch twice.
    let turns: Vec<&MouseWheel> = wheel.read().filter(|_| capture.is_captured).collect();
    let is_doubled = turns.iter().all(|turn| turn.unit == Line && turn.y.abs() == 1.0);
    for turn in turns.into_iter().step_by(if is_doubled { 2 } else { 1 }) {
        let more = if turn.unit == Line { turn.y } else { turn.y / PIXELS_PER_NOTCH };
        // What was left over from the other way does not count against this one.
        *notches = if more * *notches < 0.0 { more } else { *notches + more };
        let whole = (*notches * NOTCH_SLACK).trunc();
        *notches -= whole;
        controls.tool_steps -= whole as i64;
    }
}
