//! Tests that keys, the mouse and a gamepad reach the right tick, and can be bound and named.

use std::time::Duration;

use bevy::input::gamepad::{GamepadConnection, GamepadConnectionEvent, RawGamepadEvent};
use bevy::input::gamepad::{RawGamepadAxisChangedEvent, RawGamepadButtonChangedEvent};
use bevy::input::mouse::MouseScrollUnit;

use super::game::*;
use crate::frame::{TICK, Tool};
use crate::play::*;
use crate::sim::{Buttons, Command, TickInput};

#[test]
fn a_press_that_ends_between_two_ticks_reaches_the_next_and_only_that() {
    let mut game = Game::new();
    game.key(KeyCode::Space, TAP);
    game.key(KeyCode::KeyW, TAP);
    game.key(KeyCode::KeyD, DOWN);
    (0..3).for_each(|_| game.frame(Duration::ZERO));
    let held = TickInput { right: 127, ..default() };
    assert_eq!(game.tick(), TickInput { forward: 127, buttons: Buttons::JUMP, ..held.clone() });
    assert_eq!(game.tick(), held);
}

#[test]
fn one_notch_of_any_wheel_is_one_tool() {
    use MouseScrollUnit::{Line, Pixel};
    for (unit, y, frames) in
        [(Line, -1.0, 1), (Line, -1.0 / 120.0, 120), (Line, -0.3, 6), (Pixel, -4.0, 30)]
    {
        let mut game = Game::new();
        for _ in 0..frames {
            game.scroll(unit, y);
            game.frame(TICK);
        }
        assert_eq!(game.playing().live.frame().player.tool, Tool::Shovel, "{y} {unit:?}");
    }
}

#[test]
fn a_notch_that_is_told_twice_is_one_tool() {
    let mut game = Game::new();
    (0..2).for_each(|_| game.scroll(MouseScrollUnit::Line, -1.0));
    assert_eq!(game.tick().commands, [Command::Tool(Tool::Shovel)]);
}

#[test]
fn stick_and_trigger_reach_the_tick() {
    let mut game = Game::new();
    let (pad, name) = (game.0.world_mut().spawn_empty().id(), String::new());
    let connection = GamepadConnection::Connected { name, vendor_id: None, product_id: None };
    game.send(|_| GamepadConnectionEvent::new(pad, connection.clone()));
    for (axis, value) in [(GamepadAxis::LeftStickY, 1.0), (GamepadAxis::RightStickX, 0.1)] {
        game.send(|_| RawGamepadEvent::Axis(RawGamepadAxisChangedEvent::new(pad, axis, value)));
    }
    let pulled = RawGamepadButtonChangedEvent::new(pad, GamepadButton::RightTrigger2, 1.0);
    game.send(|_| RawGamepadEvent::Button(pulled));
    let expected = TickInput { forward: 127, buttons: Buttons::USE, ..default() };
    assert_eq!([game.tick(), game.tick()], [expected.clone(), expected]);
}

#[test]
fn the_next_button_pressed_is_bound_and_then_works() {
    let mut game = Game::new();
    game.0.world_mut().resource_mut::<InputCapture>().rebinding =
        Some((Device::Mouse, InputAction::Forward));
    game.click(MouseButton::Other(9), TAP);
    assert_eq!(game.tick().forward, 0);
    game.click(MouseButton::Other(9), DOWN);
    assert_eq!([game.tick().forward, game.tick().forward], [127; 2]);
}

#[test]
fn another_device_cancels_a_binding() {
    let mut game = Game::new();
    game.0.world_mut().resource_mut::<InputCapture>().rebinding =
        Some((Device::Gamepad, InputAction::Jump));
    game.click(MouseButton::Left, TAP);
    game.tick();
    assert_eq!(game.0.world().resource::<InputCapture>().rebinding, None);
    assert!(*game.0.world().resource::<Settings>() == Settings::default());
}

#[test]
fn a_free_pointer_neither_uses_nor_throws_and_the_keys_still_walk() {
    let mut game = Game::new();
    game.key(KeyCode::Tab, TAP);
    game.tick();
    game.0.world_mut().resource_mut::<InputCapture>().is_pointer_over_ui = true;
    game.key(KeyCode::KeyW, DOWN);
    for button in [MouseButton::Left, MouseButton::Right] {
        game.click(button, TAP);
        assert_eq!(game.tick(), TickInput { forward: 127, ..default() });
    }
    game.0.world_mut().resource_mut::<InputCapture>().is_typing = true;
    assert_eq!(game.tick(), TickInput::default());
}

#[test]
fn keys_are_named_by_what_they_type() {
    let mut game = Game::new();
    game.0.insert_resource(KeyboardLayout::default());
    for (key, letter) in [(KeyCode::KeyW, "z"), (KeyCode::Digit3, "\""), (KeyCode::KeyR, "\u{43a}")]
    {
        game.type_key(key, letter, TAP);
    }
    game.type_key(KeyCode::Delete, "\u{7f}", TAP);
    game.0.world_mut().resource_mut::<Settings>().bind(
        Device::Keyboard,
        InputAction::Jump,
        Some(KeyCode::Delete.into()),
    );
    game.frame(TICK);
    let fill = |names: ButtonNames| names.fill("{forward} {torch} {rewind} {jump}: {use}, {throw}");
    let text = game.0.world_mut().run_system_cached(fill).unwrap();
    assert_eq!(text, "Z 3 R Delete: the left button, the right one");
}

#[test]
fn a_toggle_lasts_from_one_press_to_the_next_or_to_a_menu() {
    let mut game = Game::new();
    game.settings().toggles = [InputAction::Use, InputAction::Forward, InputAction::Rewind].into();
    [KeyCode::KeyF, KeyCode::KeyW].into_iter().for_each(|key| game.key(key, TAP));
    game.ticks(50);
    assert_eq!(game.tick(), TickInput { forward: 127, buttons: Buttons::USE, ..default() });
    game.key(KeyCode::KeyF, DOWN);
    assert_eq!(game.tick(), TickInput { forward: 127, ..default() });
    for key in [KeyCode::Escape, KeyCode::Escape, KeyCode::KeyR, KeyCode::KeyQ] {
        game.key(key, TAP);
        game.ticks(10);
    }
    assert_eq!((game.tick(), game.playing().rewind.is_none()), (TickInput::default(), true));
    assert_eq!(game.playing().live.recording.track.echoes().len(), 1);
}
