//! One lesson for each tool and each thing to handle, passed by doing it.

use bevy::prelude::*;

use super::card::GuideCard;
use crate::play::{ButtonNames, Mode, Playing, Screen, Settings, launcher};
use crate::sim::{Actor, ActorKind, Interaction, Order, Tool};
use crate::view::ViewState;

const LESSONS: [&str; 12] = [
    "Look around with the mouse, and walk with {forward} {left} {back} {right}.",
    "Press {torch} for the torch. Hold {use} to set the grass in the dotted ring alight.",
    "Press {water} for water, and hold {use} to spray the flames. It runs out; wells and ponds refill it.",
    "Press {shovel} for the shovel, and hold {use} to dig. Fire cannot cross the bare strip.",
    "Press {hand} for your hands. Walk up to a crate or the red oil barrel, and hold {use} to carry it.",
    "Walk up to the blue pump ahead, and press {interact} to take its hose. It never runs dry, and throws twice as far. Spray with it.",
    "Keep spraying one spot. Water runs downhill, and soaked soil turns to mud, which slows you. Press {interact} to drop the hose, and again by the cart to pull it.",
    "Press {axe} for the axe, and hold {use} at the fence or the tree to fell it. Burnt houses fall too, and block the way.",
    "Point at the villager and press {follow}. Up to four will follow you.",
    "Point at the ground and press {dig} to have a line dug there, or {hose} to have it sprayed. {shelter} sends them to safety.",
    "Now undo it. Hold {rewind} and watch the fire unburn; let go to play on from there.",
    "That is all of it. Burnt ground cannot burn twice, so a fire of your own can stop a bigger one.",
];
/// The ticks of practice that finish each lesson.
const PRACTICE_TICKS: [u64; 12] = [50, 45, 80, 50, 50, 120, 90, 60, 90, 180, 90, u64::MAX];

#[derive(Resource, Default)]
pub struct Tutorial {
    lesson: usize,
    practice_ticks: u64,
    last_tick: u64,
}

/// The first time, help comes up before the clock starts.
pub fn start_mission() -> impl Command {
    launcher::scenario(Mode::Playing, "village", |world| {
        if !world.resource::<Settings>().has_seen_help {
            world.resource_mut::<NextState<Screen>>().set(Screen::Help);
        }
    })
}

pub(super) fn show(
    mut commands: Commands,
    (card, names, view): (GuideCard, ButtonNames, Res<ViewState>),
    (playing, mut state): (Res<Playing>, ResMut<Tutorial>),
) {
    let is_last = state.lesson + 1 == LESSONS.len();
    let keys = match is_last {
        true => "Enter: go and save the village",
        false => "Enter: skip this step     Backspace: skip the tutorial",
    };
    let title = format!("Step {} of {}", state.lesson + 1, LESSONS.len());
    let [next, skips] = card.show(title, names.fill(LESSONS[state.lesson]), keys);

    let elapsed =
        std::mem::replace(&mut state.last_tick, view.frame.tick).abs_diff(view.frame.tick);
    state.practice_ticks += elapsed * u64::from(is_practising(state.lesson, &view, &playing));
    if skips || (next && is_last) {
        commands.queue(start_mission());
    } else if next || state.practice_ticks >= PRACTICE_TICKS[state.lesson] {
        (state.lesson, state.practice_ticks) = (state.lesson + 1, 0);
    }
}

fn is_practising(lesson: usize, view: &ViewState, playing: &Playing) -> bool {
    let (gauges, before) = (&view.frame.gauges, &view.previous);
    let uses = |tool: Tool| gauges.tool() == tool && gauges.is_using != 0;
    let has_moved = |actor: &Actor| {
        matches!(actor.kind(), ActorKind::Crate | ActorKind::Barrel)
            && before.actor(actor.id) != Some(actor)
    };
    match lesson {
        0 => (gauges.feet() - before.gauges.feet()).length() > 0.02,
        1 => gauges.cells_burnt > 0,
        2 => uses(Tool::Water),
        3 => uses(Tool::Shovel),
        4 => uses(Tool::Hand) && view.frame.actors.iter().any(has_moved),
        5 => uses(Tool::Water) && gauges.interaction() == Interaction::DropHose,
        6 => gauges.interaction() == Interaction::DropCart,
        7 => view.frame.actors.iter().any(|actor| actor.kind() == ActorKind::Stump),
        8 => view.frame.villagers().any(|villager| villager.order().is_some()),
        9 => view
            .frame
            .villagers()
            .any(|villager| matches!(villager.order(), Some(Order::Dig | Order::Hose))),
        _ => playing.rewind.is_some(),
    }
}
