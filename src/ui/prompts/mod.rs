//! The HUD's prompts about what is near the player: what the interact key would do, who is in the
//! crew, and what they last said.

use bevy::prelude::*;
use bevy_egui::egui::Align2;

use super::context::{Egui, UiPass, UiSystems};
use super::widgets::*;
use crate::frame::{Actor, Interaction, Mood, Order, Reply, TICKS_PER_SECOND};
use crate::play::{ButtonNames, Panel, shows_debrief};
use crate::sim::MAX_CREW;
use crate::view::ViewState;

/// A reply stays on screen for this long.
const SPEECH_TICKS: u64 = 3 * TICKS_PER_SECOND;
/// Orders are offered while a villager is this near.
const OFFER_METRES: f32 = 12.0;

pub(super) fn plugin(app: &mut App) {
    let is_on_foot = in_state(Panel::Closed).and_then(|view: Res<ViewState>| view.is_first_person);
    let systems = (show_prompt, show_crew).chain().run_if(is_on_foot.and_then(not(shows_debrief)));
    app.add_systems(UiPass, systems.in_set(UiSystems::Hud));
}

/// A reply's words, and whether it is a refusal.
fn words(reply: Reply) -> (&'static str, bool) {
    match reply {
        Reply::Following => ("“Right behind you.”", false),
        Reply::Digging => ("“I'll dig a line across there.”", false),
        Reply::Hosing => ("“I'll fetch the hose.”", false),
        Reply::Sheltering => ("“Going to shelter!”", false),
        Reply::LineDug => ("“The line is dug.”", false),
        Reply::NobodyNear => ("Nobody is near enough to hear you.", true),
        Reply::CrewFull => ("You can lead no more than four.", true),
        Reply::TooHot => ("“No. The flames there would kill me.”", true),
        Reply::NoWay => ("“No. There is no safe way there.”", true),
        Reply::TooFar => ("“No. That is too far from shelter.”", true),
        Reply::NoHose => ("“There is no free hose that would reach.”", true),
        Reply::FallingBack => ("“It's too close! I'm falling back!”", true),
        Reply::HoseLost => ("“I've lost the hose!”", true),
    }
}

fn show_prompt(egui: Res<Egui>, view: Res<ViewState>, names: ButtonNames) {
    let status = &view.frame.status;
    if status.crew.reply_tick.is_some_and(|tick| view.frame.tick < tick + SPEECH_TICKS) {
        let (words, is_refusal) = words(status.crew.reply);
        let speaker = status.crew.speaker.filter(|_| words.starts_with('“'));
        let words = speaker.map_or(String::new(), |id| name_of(&view.frame, id) + ": ") + words;
        Card::hud("speech", Align2::CENTER_BOTTOM, [0.0, 186.0])
            .show(&egui, |ui| text(ui, words, 16.0, if is_refusal { EMBER } else { SAFE }));
    }
    let action = match status.player.interaction {
        _ if view.rewind_speed > 0.0 => return,
        Interaction::Nothing => return,
        Interaction::TakeHose => "Take up the hose",
        Interaction::DropHose if view.frame.is_hose_taut() => {
            "Drop the hose, which reaches no further"
        }
        Interaction::DropHose => "Drop the hose",
        Interaction::TakeCart => "Pull the cart",
        Interaction::DropCart => "Let go of the cart",
    };
    // A prompt that stays while a thing is held sits lower, clear of the aiming ring.
    let is_holding =
        matches!(status.player.interaction, Interaction::DropHose | Interaction::DropCart);
    Card::hud("prompt", Align2::CENTER_BOTTOM, [0.0, if is_holding { 60.0 } else { 150.0 }])
        .tight()
        .show(&egui, |ui| text(ui, names.fill("{interact}  ") + action, 14.0, WATER));
}

fn show_crew(egui: Res<Egui>, view: Res<ViewState>, names: ButtonNames) {
    let living = || view.frame.villager_actors().filter(|(_, it)| it.mood != Mood::Dead);
    let crew: Vec<_> = living().filter_map(|(actor, it)| Some((actor.id, it.order?))).collect();
    let is_near = |actor: &Actor| {
        actor.stride.is_some() && view.eye.to(actor.position).length() <= OFFER_METRES
    };
    if crew.is_empty() && !living().any(|(actor, _)| is_near(actor)) {
        return;
    }
    Card::hud("crew", Align2::LEFT_CENTER, [8.0, 0.0]).tight().show(&egui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let title = match crew.len() {
            0 => "Villagers can help".to_owned(),
            count => format!("Crew {count} of {MAX_CREW}"),
        };
        sign(ui, title, 12.0, SAFE);
        for (id, order) in crew {
            let doing = match order {
                Order::Follow => "is with you",
                Order::Dig => "is digging",
                Order::Hose => "has a hose",
                Order::Shelter => "is sheltering",
            };
            text(ui, format!("{} {doing}", name_of(&view.frame, id)), 11.5, TEXT);
        }
        note(ui, names.fill("{follow}  Follow me\n{dig}  Dig a line there\n{hose}  Hose that\n{shelter}  Take shelter"));
    });
}
