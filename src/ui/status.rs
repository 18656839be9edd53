//! Passing messages: notices, progress, hints, and the rewind's frame.

use bevy::prelude::{Res, Result};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Align2, RichText};

use super::style::{self, Card, DANGER, FAINT, WATER, note};
use crate::play::{Controls, Deed, Director, Mode, Screen, Settings};
use crate::view::Shown;

pub(super) fn show(
    mut contexts: EguiContexts,
    (director, controls): (Res<Director>, Res<Controls>),
    (settings, shown): (Res<Settings>, Res<Shown>),
) -> Result {
    let context = &*contexts.ctx_mut()?;
    if !director.notices.is_empty() {
        let lift = if matches!(director.mode, Mode::Watching(_)) { 116.0 } else { 70.0 };
        Card::label("notices", Align2::RIGHT_BOTTOM, [8.0, lift]).wide(260.0).show(context, |ui| {
            director.notices.iter().rev().take(3).for_each(|(_, notice)| note(ui, notice));
        });
    }
    if let Some((work, share)) = director.progress() {
        Card::menu("progress", Align2::CENTER_BOTTOM, [0.0, 16.0], 260.0)
            .show(context, |ui| ui.add(egui::ProgressBar::new(share).text(work)));
    }
    let (Mode::Playing(playing), Screen::Game) = (&director.mode, director.screen) else {
        return Ok(());
    };
    Card::label("keys", Align2::RIGHT_BOTTOM, [8.0, 8.0]).show(context, |ui| {
        let (text, color) = if playing.live.recorder.is_some() {
            ("Recording", DANGER)
        } else {
            ("Not recording", FAINT)
        };
        ui.label(
            RichText::new(format!("{text}  {}", style::clock(shown.frame.tick)))
                .size(11.5)
                .color(color),
        );
        note(
            ui,
            format!(
                "{} help   {} plugins   Esc menu",
                settings.key(Deed::Help),
                settings.key(Deed::Panel)
            ),
        );
    });
    let hint = match playing.rewind_speed() {
        Some(speed) => {
            style::vignette(context, WATER);
            format!("Rewinding {speed}x   {}", style::clock(shown.frame.tick))
        }
        None if playing.script.is_some() => {
            format!("A script is playing. {} rewinds and takes over", settings.key(Deed::Rewind))
        }
        None if director.wants_mouse() && !controls.is_captured => {
            "Click to look around with the mouse".to_owned()
        }
        None => return Ok(()),
    };
    Card::label("hint", Align2::CENTER_BOTTOM, [0.0, 76.0])
        .show(context, |ui| ui.label(RichText::new(hint).size(17.0).color(WATER)));
    Ok(())
}
