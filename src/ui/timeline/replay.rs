//! The controls of a replay: the seek bar, the echoes' lanes, and buttons for direction, speed, the
//! free camera and taking over. They only change the `Replay` resource, whose playhead `play` then follows.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Key, Sense, Ui};

use super::bar::{bar, events_of};
use crate::frame::facing;
use crate::play::replay::SPEEDS;
use crate::play::{ButtonNames, Filming, Replay, playing};
use crate::ui::context::Egui;
use crate::ui::echoes::lanes;
use crate::ui::widgets::{Card, clock, note, toggle};
use crate::view::{Eye, ViewState};

/// The free camera starts this far above the player's eyes and behind them.
const OVER_THE_SHOULDER_METRES: Vec3 = vec3(0.0, 2.0, 4.0);

fn seek_bar(ui: &mut Ui, replay: &mut Replay) {
    let (length, events) = (replay.recording.length() as f64, events_of(&replay.recording.track));
    let (response, dragged_to) = bar(ui, Sense::click_and_drag(), [replay.tick, length], &events);
    dragged_to.into_iter().for_each(|tick| replay.seek(tick));
    if response.has_focus() {
        let arrows = egui::EventFilter { horizontal_arrows: true, ..default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        let presses = |key| ui.input(|all| all.num_presses(key)) as f64;
        let steps = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
        replay.seek(replay.tick + steps * length / 50.0);
    }
}

fn over_the_shoulder(eye: Eye) -> Eye {
    let back = facing(eye.look.with_y(0.0)) * OVER_THE_SHOULDER_METRES;
    Eye { position: eye.position + back, look: eye.look.with_y(-0.3) }
}

/// The buttons and keys that play, pause, step and set the speed.
fn transport(ui: &mut Ui, replay: &mut Replay) {
    let context = ui.ctx().clone();
    // Space and the arrows also work a control that a gamepad has given the focus.
    let pressed =
        |key| !context.egui_wants_keyboard_input() && context.input(|all| all.key_pressed(key));
    ui.monospace(format!("{} / {}", clock(replay.tick as u64), clock(replay.recording.length())));
    for (name, is_backward) in [("Backward", true), ("Play", false)] {
        if toggle(ui, name, !replay.is_paused && replay.is_backward == is_backward) {
            replay.play(is_backward);
        }
    }
    match toggle(ui, "Pause", replay.is_paused) || pressed(Key::Space) {
        true if replay.is_paused => replay.play(replay.is_backward),
        is_asked => replay.is_paused |= is_asked,
    }
    for (name, key, ticks) in [("-1", Key::ArrowLeft, -1.0), ("+1", Key::ArrowRight, 1.0)] {
        if ui.button(name).on_hover_text("One tick").clicked() || pressed(key) {
            replay.step(ticks);
        }
    }
    ui.separator();
    let change = isize::from(pressed(Key::ArrowUp)) - isize::from(pressed(Key::ArrowDown));
    replay.speed = replay.speed.saturating_add_signed(change).min(SPEEDS.len() - 1);
    for (index, speed) in SPEEDS.iter().enumerate() {
        ui.selectable_value(&mut replay.speed, index, format!("{speed}x"));
    }
}

/// One click marks where an animated picture starts, and the next where it ends.
fn gif_buttons(ui: &mut Ui, commands: &mut Commands, replay: &Replay, start: &mut Option<f64>) {
    let Some(from) = *start else {
        let tip = "Marks the start. Then play to its end, and save it. It has this camera and this speed.";
        return *start =
            ui.button("Start a GIF").on_hover_text(tip).clicked().then_some(replay.tick);
    };
    let (speed, most) = (SPEEDS[replay.speed], Filming::max_ticks(SPEEDS[replay.speed]));
    let to = replay.tick.clamp(from - most, from + most);
    if toggle(ui, &format!("Save {} to {} as a GIF", clock(from as u64), clock(to as u64)), true) {
        commands.insert_resource(Filming::new(from, to, speed));
        *start = None;
    }
    start.take_if(|_| ui.button("Cancel").clicked());
}

pub(super) fn show(
    mut commands: Commands,
    egui: Res<Egui>,
    view: Res<ViewState>,
    names: ButtonNames,
    mut replay: ResMut<Replay>,
    mut gif_start: Local<Option<f64>>,
) {
    gif_start.take_if(|_| replay.is_added());
    const FLYING: &str = "Fly with the walking keys, and drag with the right button to look.   ";
    const KEYS: &str = "Space pause   Left, Right step   Up, Down speed   Enter to the buttons   {panel} plugins   {menu} menu   Point at a mark to read it";
    Card::menu("timeline", Align2::CENTER_BOTTOM, [0.0, 8.0], 880.0).show(&egui, |ui| {
        seek_bar(ui, &mut replay);
        lanes(ui, replay.recording.track.echoes(), replay.recording.length(), replay.tick);
        ui.horizontal_wrapped(|ui| {
            transport(ui, &mut replay);
            ui.separator();
            if toggle(ui, "Free camera", replay.free_camera.is_some()) {
                replay.free_camera =
                    replay.free_camera.is_none().then(|| over_the_shoulder(view.eye));
            }
            let button = egui::Button::new("Take over here");
            let obstacle = replay.recording.header.other_rules();
            let button = ui.add_enabled(obstacle.is_none(), button);
            let why =
                obstacle.map(|how| format!("This can only be watched. It was recorded {how}"));
            if button.on_disabled_hover_text(why.unwrap_or_default()).clicked() {
                commands.queue(playing::take_over);
            }
        });
        ui.horizontal_wrapped(|ui| {
            gif_buttons(ui, &mut commands, &replay, &mut gif_start);
            note(ui, replay.free_camera.map_or("", |_| FLYING).to_owned() + &names.fill(KEYS));
        });
    });
}
