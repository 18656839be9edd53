//! From keyboard and mouse to [`TickInput`].

use std::f32::consts::TAU;

use bevy::input::mouse::{AccumulatedMouseMotion, AccumulatedMouseScroll};
use bevy::prelude::*;
use bevy::window::{CursorGrabMode, CursorOptions, PrimaryWindow, WindowFocused};

use super::{Deed, Director, Mode, Screen, Settings};
use crate::sim::{Buttons, Command, TURN_STEPS, TickInput, Tool};

const RADIANS_PER_COUNT: f32 = 0.0022;
/// For the arrow keys and a stick.
pub(super) const RADIANS_PER_SECOND: f32 = 2.2;

/// What the player is asking for. Frames write it, and ticks use it up.
#[derive(Resource, Default)]
pub struct Controls {
    /// Whether the mouse steers the view rather than a pointer.
    pub is_captured: bool,
    /// Set by the UI while keys are meant for it.
    pub is_keyboard_taken: bool,
    /// Set by the UI while the pointer is over it.
    pub is_pointer_taken: bool,
    /// Radians right and up that no tick has had yet. The view shows them at once.
    pub look: Vec2,
    pub is_rewinding: bool,
    pub(super) stick: Vec2,
    pub(super) buttons: Buttons,
    /// Commands, and whatever has been pressed since the last tick, however briefly.
    pending: TickInput,
    /// The click that captures the mouse must not use the tool.
    is_click_spent: bool,
}

impl Controls {
    pub fn order(&mut self, command: Command) {
        self.pending.order(command);
    }

    /// Takes the mouse. A button that is already down does nothing until it is pressed again.
    pub fn capture(&mut self) {
        (self.is_captured, self.is_click_spent) = (true, true);
    }

    /// Forgets all that was meant for the last session.
    pub(super) fn begin_session(&mut self) {
        (self.look, self.pending) = default();
    }

    /// Forgets presses and looking, but not commands.
    pub(super) fn let_go(&mut self) {
        self.look = Vec2::ZERO;
        self.pending =
            TickInput { commands: std::mem::take(&mut self.pending.commands), ..default() };
    }

    pub(super) fn take_tick(&mut self) -> TickInput {
        let steps = (self.look * (TURN_STEPS / TAU)).round().as_i16vec2();
        self.look -= steps.as_vec2() * (TAU / TURN_STEPS);
        let mut input =
            TickInput { turn: steps.x, pitch: steps.y, ..std::mem::take(&mut self.pending) };
        input.buttons |= self.buttons;
        for (axis, held) in [(&mut input.right, self.stick.x), (&mut input.forward, self.stick.y)] {
            if held != 0.0 {
                *axis = (held * 127.0) as i8;
            }
        }
        input
    }

    pub(super) fn tap(&mut self, button: Buttons) {
        self.pending.buttons |= button;
    }

    pub(super) fn step_tool(&mut self, director: &Director, by: i64) {
        if let Mode::Playing(playing) = &director.mode {
            self.order(Command::Tool(
                Tool::ALL[(playing.live.frame().gauges.tool + by).rem_euclid(4) as usize],
            ));
        }
    }
}

pub(super) fn capture_cursor(
    mut director: ResMut<Director>,
    mut controls: ResMut<Controls>,
    mouse: Res<ButtonInput<MouseButton>>,
    (mut focus, mut is_away): (MessageReader<WindowFocused>, Local<bool>),
    mut cursor: Single<&mut CursorOptions, With<PrimaryWindow>>,
) {
    *is_away = focus.read().last().map_or(*is_away, |event| !event.focused);
    *is_away &= !mouse.just_pressed(MouseButton::Left);
    if *is_away && controls.is_captured {
        director.screen = Screen::Paused;
    }
    if !director.wants_mouse() {
        controls.is_captured = false;
    } else if mouse.just_pressed(MouseButton::Left)
        && !controls.is_pointer_taken
        && !controls.is_captured
    {
        controls.capture();
    }
    controls.is_click_spent &=
        mouse.pressed(MouseButton::Left) || mouse.just_pressed(MouseButton::Left);
    if cursor.visible == controls.is_captured {
        cursor.visible = !controls.is_captured;
        cursor.grab_mode =
            if controls.is_captured { CursorGrabMode::Locked } else { CursorGrabMode::None };
    }
}

pub(super) fn read_devices(
    (keys, mouse): (Res<ButtonInput<KeyCode>>, Res<ButtonInput<MouseButton>>),
    (motion, scroll): (Res<AccumulatedMouseMotion>, Res<AccumulatedMouseScroll>),
    (time, settings, director): (Res<Time<Real>>, Res<Settings>, Res<Director>),
    mut controls: ResMut<Controls>,
) {
    let has_keys = director.screen == Screen::Game && !controls.is_keyboard_taken;
    let held = |deed: Deed| has_keys && keys.pressed(settings.key(deed).0);
    let tapped = |deed: Deed| has_keys && keys.just_pressed(settings.key(deed).0);
    let axis =
        |is: &dyn Fn(Deed) -> bool, less: Deed, more: Deed| i8::from(is(more)) - i8::from(is(less));

    controls.stick = vec2(
        axis(&held, Deed::Left, Deed::Right).into(),
        axis(&held, Deed::Back, Deed::Forward).into(),
    );
    controls.pending.right =
        (controls.pending.right.signum() + axis(&tapped, Deed::Left, Deed::Right)).signum() * 127;
    controls.pending.forward =
        (controls.pending.forward.signum() + axis(&tapped, Deed::Back, Deed::Forward)).signum()
            * 127;
    controls.is_rewinding = held(Deed::Rewind) || tapped(Deed::Rewind);
    controls.buttons = Buttons::default();
    let has_clicks = controls.is_captured && !controls.is_click_spent;
    for (deed, click, button) in [
        (Deed::Sprint, None, Buttons::SPRINT),
        (Deed::Jump, None, Buttons::JUMP),
        (Deed::Use, Some(MouseButton::Left), Buttons::USE),
        (Deed::Throw, Some(MouseButton::Right), Buttons::THROW),
    ] {
        let click = click.filter(|_| has_clicks);
        if held(deed) || click.is_some_and(|click| mouse.pressed(click)) {
            controls.buttons |= button;
        }
        if tapped(deed) || click.is_some_and(|click| mouse.just_pressed(click)) {
            controls.tap(button);
        }
    }

    let is_playing = matches!(director.mode, Mode::Playing(_));
    for (_, tool) in
        Deed::TOOLS.into_iter().zip(Tool::ALL).filter(|(deed, _)| is_playing && tapped(*deed))
    {
        controls.order(Command::Tool(tool));
    }
    if controls.is_captured && scroll.delta.y != 0.0 {
        controls.step_tool(&director, -scroll.delta.y.signum() as i64);
    }

    // In a replay the arrows belong to the timeline, and the right button steers the free camera.
    let arrow = |less, more| {
        f32::from(i8::from(keys.pressed(more)) - i8::from(keys.pressed(less)))
            * f32::from(has_keys && is_playing)
    };
    let arrows = vec2(
        arrow(KeyCode::ArrowLeft, KeyCode::ArrowRight),
        arrow(KeyCode::ArrowDown, KeyCode::ArrowUp),
    );
    controls.look += arrows * RADIANS_PER_SECOND * time.delta_secs().min(0.25);
    if controls.is_captured
        || (!is_playing && mouse.pressed(MouseButton::Right) && !controls.is_pointer_taken)
    {
        let scale = RADIANS_PER_COUNT * settings.sensitivity.0 as f32 / 100.0;
        controls.look += motion.delta * vec2(scale, if settings.invert { scale } else { -scale });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::play::Launch;

    #[test]
    fn a_press_that_ends_between_two_ticks_reaches_the_next_and_only_that() {
        let mut app = App::new();
        let mut director = Director::new(Launch::default()).unwrap();
        director.screen = Screen::Game;
        app.add_plugins((MinimalPlugins, bevy::input::InputPlugin))
            .init_resource::<Controls>()
            .init_resource::<Settings>();
        app.insert_resource(director).add_systems(First, read_devices);
        let mut keys = app.world_mut().resource_mut::<ButtonInput<KeyCode>>();
        for key in [KeyCode::Space, KeyCode::KeyW] {
            keys.press(key);
            keys.release(key);
        }
        keys.press(KeyCode::KeyD);
        (0..3).for_each(|_| app.update());
        let mut controls = app.world_mut().resource_mut::<Controls>();
        assert_eq!(
            controls.take_tick(),
            TickInput { forward: 127, right: 127, buttons: Buttons::JUMP, ..default() }
        );
        assert_eq!(controls.take_tick(), TickInput { right: 127, ..default() });
    }
}
