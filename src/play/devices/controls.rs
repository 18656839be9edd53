//! What the player is asking for. Frames write it, and ticks use it up.

use std::f32::consts::TAU;

use bevy::input::mouse::MouseScrollUnit::{self, Line};
use bevy::input::mouse::{AccumulatedMouseMotion, MouseWheel};
use bevy::prelude::*;

use super::actions::{ActionState, InputCapture};
use crate::frame::{self, TICK_SECONDS, TURN_STEPS};
use crate::play::InputAction::{self, *};
use crate::play::{Mode, Screen, Settings};
use crate::sim::{Buttons, Command, TickInput};

const RADIANS_PER_COUNT: f32 = 0.0022;
/// For keys and a stick.
const RADIANS_PER_SECOND: f32 = 2.2;
const PIXELS_PER_NOTCH: f32 = MouseScrollUnit::SCROLL_UNIT_CONVERSION_FACTOR;
/// Parts of a notch that should make a whole one may add up to a little less.
const NOTCH_SLACK: f32 = 1.001;

/// What some actions ask for: those that are held, or those that were pressed.
#[derive(Default)]
pub struct Intent {
    /// Right and forward, from -1 to 1.
    pub walk: Vec2,
    pub buttons: Buttons,
    pub rewinds: bool,
    pub echoes: bool,
}

#[derive(Resource, Default)]
pub struct Controls {
    /// Radians right and up that no tick has had yet. The view shows them at once.
    pub look: Vec2,
    /// The same each second, while a key or a stick is held.
    pub(in crate::play) look_rate: Vec2,
    pub(in crate::play) held: Intent,
    /// Whatever has been pressed since the last tick, however briefly.
    pub(in crate::play) pressed: Intent,
    /// It holds only the commands for the next tick.
    queued: TickInput,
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

    /// `tool` is the one in hand.
    pub(in crate::play) fn take_tick(&mut self, tool: frame::Tool) -> TickInput {
        let (steps, all) = (std::mem::take(&mut self.tool_steps), frame::Tool::ALL);
        if steps != 0 {
            self.queue(Command::Tool(
                all[(tool as i64 + steps).rem_euclid(all.len() as i64) as usize],
            ));
        }
        self.look += self.look_rate * TICK_SECONDS;
        let steps = (self.look * (TURN_STEPS / TAU)).round().as_i16vec2();
        self.look -= steps.as_vec2() * (TAU / TURN_STEPS);
        let (held, Intent { walk, mut buttons, .. }) =
            (&self.held, std::mem::take(&mut self.pressed));
        buttons |= held.buttons;
        let walk = Vec2::select(held.walk.cmpeq(Vec2::ZERO), walk, held.walk);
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
    focus: Res<InputCapture>,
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
            Interact if focus.wants_mouse => controls.queue(Command::Interact),
            Order(order) if focus.wants_mouse => controls.queue(Command::Order(*order)),
            NextTool => controls.tool_steps += 1,
            PreviousTool => controls.tool_steps -= 1,
            _ => controls.pressed.add(*action),
        }
    }
    // In a replay the arrows belong to the timeline, and with a panel open to that.
    let held = |action| f32::from(focus.wants_mouse && state.held.contains(&action));
    let keys = vec2(held(LookRight) - held(LookLeft), held(LookUp) - held(LookDown));
    // The stick is squared, for fine aim near the middle.
    controls.look_rate =
        (keys + look * look.length() * sensitivity(&settings)) * RADIANS_PER_SECOND;
}

pub(super) fn read_mouse(
    motion: Res<AccumulatedMouseMotion>,
    buttons: Res<ButtonInput<MouseButton>>,
    focus: Res<InputCapture>,
    mode: Res<State<Mode>>,
    settings: Res<Settings>,
    mut wheel: MessageReader<MouseWheel>,
    mut notches: Local<f32>,
    mut controls: ResMut<Controls>,
) {
    let is_dragged = *mode == Mode::Replay && buttons.pressed(MouseButton::Right);
    if focus.is_captured || (is_dragged && !focus.is_pointer_over_ui) {
        controls.look +=
            motion.delta * vec2(1.0, -1.0) * sensitivity(&settings) * RADIANS_PER_COUNT;
    }
    // Where X11 gives the wheel as buttons, as under VNC, winit tells each notch twice.
    let turns: Vec<&MouseWheel> = wheel.read().filter(|_| focus.is_captured).collect();
    let is_doubled = turns.iter().all(|turn| turn.unit == Line && turn.y.abs() == 1.0);
    for turn in turns.into_iter().step_by(if is_doubled { 2 } else { 1 }) {
        let more = if turn.unit == Line { turn.y } else { turn.y / PIXELS_PER_NOTCH };
        // What was left over from the other way does not count against this one.
        *notches = if more * *notches < 0.0 { more } else { *notches + more };
        let whole = (*notches * NOTCH_SLACK).trunc();
        (*notches, controls.tool_steps) = (*notches - whole, controls.tool_steps - whole as i64);
    }
}
