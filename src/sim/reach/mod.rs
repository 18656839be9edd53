//! Taking up what is in reach, and letting go of it.

use bevy::prelude::*;

use super::Interaction;
use super::carts::{self, Cart};
use super::hoses::{self, Hose};
use super::springs::Masses;
use super::tools::{Equipped, Tool};
use super::wells::well_at;
use super::{
    Body, Command, Health, Id, Ids, Level, Part, Player, RollbackApp, TickInput, TickSystems,
};
use crate::position::WorldPosition;
use crate::world::{Thing, corner};

const REACH_METRES: f64 = 2.2;

pub(super) fn plugin(app: &mut App) {
    app.init_rollback_resource::<Interaction>(Part::Player)
        .add_systems(FixedUpdate, interact.in_set(TickSystems::Reach));
}

fn interact(
    mut commands: Commands,
    (input, level, mut ids, mut offer): (
        Res<TickInput>,
        Res<Level>,
        ResMut<Ids>,
        ResMut<Interaction>,
    ),
    player: Single<(&Id, &WorldPosition, &Health, &mut Equipped), With<Player>>,
    mut hoses: Query<(&Id, &WorldPosition, &Masses, &mut Hose)>,
    mut carts: Query<(&Id, &WorldPosition, &Body, &mut Cart)>,
) {
    let (id, feet, health, mut equipped) = player.into_inner();
    let is_asked = input.commands.contains(&Command::Interact) && health.0 > 0;
    let metres = |at: WorldPosition| (at - *feet).length();
    let well = well_at(&level.store, *feet);
    let is_taken = |(key, well): &(_, Thing)| {
        let at = corner(*key) + well.centre().extend(0.0).xzy();
        hoses
            .iter()
            .any(|(.., hose)| hose.well == at && (hose.holder.is_some() || !hose.is_whole()))
    };
    let well = well.filter(|well| !is_taken(well));
    let hose = hoses.iter_mut().filter(|(_, start, masses, hose)| match hose.holder {
        Some(holder) => holder == *id,
        None => hose.is_whole() && metres(hoses::nozzle(**start, masses)) < REACH_METRES,
    });
    let hose = hose.max_by_key(|(id, .., hose)| (hose.holder.is_some(), **id));
    let (to_hose, hose) =
        hose.map(|(_, start, masses, hose)| (metres(hoses::nozzle(*start, masses)), hose)).unzip();
    let to_cart =
        |axle: WorldPosition, body: &Body| metres(axle).min(metres(carts::handles(axle, body)));
    // Of a cart and a hose that lie together, it is the nearer.
    let reach = to_hose.unwrap_or(f64::MAX).min(REACH_METRES);
    let cart = carts
        .iter_mut()
        .filter(|(_, axle, body, cart)| cart.is_held || to_cart(**axle, body) < reach);
    let cart = cart.max_by_key(|(id, .., cart)| (cart.is_held, **id)).map(|(.., cart)| cart);

    *offer = match (&hose, &cart) {
        (Some(hose), _) if hose.holder.is_some() => Interaction::DropHose,
        (_, Some(cart)) if cart.is_held => Interaction::DropCart,
        (_, Some(_)) if well.is_none() || hose.is_some() => Interaction::TakeCart,
        _ if hose.is_some() || well.is_some() => Interaction::TakeHose,
        _ => Interaction::Nothing,
    };
    match (*offer, hose, cart, well) {
        _ if !is_asked => {}
        (Interaction::DropHose, Some(mut hose), ..) => hose.holder = None,
        (Interaction::TakeHose, Some(mut hose), ..) => hose.holder = Some(*id),
        (Interaction::TakeHose, .., Some((key, well))) => {
            commands.spawn(hoses::unreel((&level.store, &mut ids), (key, &well), (*id, *feet)));
        }
        (_, _, Some(mut cart), _) => cart.is_held = !cart.is_held,
        _ => {}
    }
    equipped.has_hose =
        *offer == if is_asked { Interaction::TakeHose } else { Interaction::DropHose };
    if is_asked && equipped.has_hose {
        equipped.tool = Tool::Water as u8;
    }
}
