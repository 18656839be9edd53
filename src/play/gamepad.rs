//! Gamepad play. On Linux, pads are seen only with the `gamepad` cargo feature.

use bevy::prelude::*;

use super::controls::RADIANS_PER_SECOND;
use super::{Controls, Director, Screen, Settings};
use crate::sim::Buttons;

const DEAD_ZONE: f32 = 0.15;

pub(super) fn read(
    time: Res<Time<Real>>,
    settings: Res<Settings>,
    pads: Query<&Gamepad>,
    mut director: ResMut<Director>,
    mut controls: ResMut<Controls>,
) {
    for pad in &pads {
        if pad.just_pressed(GamepadButton::Start) {
            match director.screen {
                Screen::Title => director.play("village"),
                Screen::Game => director.screen = Screen::Paused,
                _ => director.back(),
            }
        }
        if director.screen != Screen::Game {
            continue;
        }
        let live = |stick: Vec2| {
            stick.normalize_or_zero()
                * ((stick.length() - DEAD_ZONE) / (1.0 - DEAD_ZONE)).clamp(0.0, 1.0)
        };
        controls.stick = (controls.stick + live(pad.left_stick())).clamp(Vec2::NEG_ONE, Vec2::ONE);
        // Squared, for fine aim near the middle.
        let turn = live(pad.right_stick())
            * pad.right_stick().length()
            * vec2(1.0, if settings.invert { -1.0 } else { 1.0 });
        controls.look +=
            turn * RADIANS_PER_SECOND * time.delta_secs().min(0.25) * settings.sensitivity.0 as f32
                / 100.0;
        controls.is_rewinding |= pad.pressed(GamepadButton::North);
        for (own, button) in [
            (GamepadButton::LeftThumb, Buttons::SPRINT),
            (GamepadButton::South, Buttons::JUMP),
            (GamepadButton::RightTrigger2, Buttons::USE),
            (GamepadButton::LeftTrigger2, Buttons::THROW),
        ] {
            if pad.pressed(own) {
                controls.buttons |= button;
            }
            if pad.just_pressed(own) {
                controls.tap(button);
            }
        }
        for (bumper, by) in [(GamepadButton::LeftTrigger, -1), (GamepadButton::RightTrigger, 1)] {
            if pad.just_pressed(bumper) {
                controls.step_tool(&director, by);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::play::Launch;

    #[test]
    fn stick_and_trigger_reach_the_tick() {
        let mut director = Director::new(Launch::default()).unwrap();
        director.screen = Screen::Game;
        let mut pad = Gamepad::default();
        pad.analog_mut().set(GamepadAxis::LeftStickY, 1.0);
        pad.analog_mut().set(GamepadAxis::RightStickX, 0.1);
        pad.digital_mut().press(GamepadButton::RightTrigger2);
        let mut app = App::new();
        app.add_plugins(MinimalPlugins)
            .init_resource::<Controls>()
            .init_resource::<Settings>()
            .insert_resource(director)
            .add_systems(Update, read);
        app.world_mut().spawn(pad);
        app.update();
        let input = app.world_mut().resource_mut::<Controls>().take_tick();
        assert_eq!((input.forward, input.turn, input.buttons), (127, 0, Buttons::USE));
    }
}
