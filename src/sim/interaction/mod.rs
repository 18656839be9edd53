//! The `interact` action: taking up a hose or a cart that is in reach, and letting go of it.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::carts::{self, Cart};
use super::hoses::{self, Hose};
use super::springs::MassSpring;
use super::tools::Equipped;
use super::wells::well_at;
use super::{
    Body, Health, InitState, Level, NextFrame, PublishApp, Scale, StatePart, Steering, TickSystems,
    sorted,
};
use crate::frame::{Interaction, Tool};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::world::position_of;

const REACH_METRES: f64 = 2.2;

pub(super) fn plugin(app: &mut App) {
    app.init_rewound_resource::<Interaction>(StatePart::Player)
        .add_systems(FixedUpdate, interact.in_set(TickSystems::Interact))
        .publish(publish);
}

fn publish(mut frame: ResMut<NextFrame>, offer: Res<Interaction>) {
    frame.player.interaction = *offer;
}

#[derive(SystemParam)]
struct Reach<'w, 's> {
    commands: Commands<'w, 's>,
    level: Res<'w, Level>,
    hoses: Query<
        'w,
        's,
        (&'static RewindId, &'static WorldPosition, &'static MassSpring, &'static mut Hose),
    >,
    carts: Query<
        'w,
        's,
        (
            &'static RewindId,
            &'static WorldPosition,
            &'static Body,
            Option<&'static Scale>,
            &'static mut Cart,
        ),
    >,
}

/// The player comes last, so the offer that stays is theirs.
fn interact(
    mut reach: Reach,
    mut offer: ResMut<Interaction>,
    mut players: Query<(&RewindId, &WorldPosition, &Steering, &Health, &mut Equipped)>,
) {
    for (id, feet, input, health, mut equipped) in sorted(&mut players, |row| *row.0) {
        let is_asked = input.interacts && health.0 > 0;
        *offer = reach.offer(id, feet, is_asked);
        equipped.has_hose =
            *offer == if is_asked { Interaction::TakeHose } else { Interaction::DropHose };
        if is_asked && equipped.has_hose {
            equipped.tool = Tool::Water;
        }
    }
}

impl Reach<'_, '_> {
    /// What one who stands here could do. If it is asked for, it is also done.
    fn offer(&mut self, id: &RewindId, feet: &WorldPosition, is_asked: bool) -> Interaction {
        let Self { commands, level, hoses, carts } = self;
        let metres = |at: WorldPosition| (at - *feet).length();
        let well = well_at(&level.store, *feet).filter(|(key, well)| {
            !hoses.iter().any(|(.., hose)| hose.ties_up(position_of(*key, well)))
        });
        let hose = hoses.iter_mut().filter(|(_, start, masses, hose)| match hose.holder {
            Some(holder) => holder == *id,
            None => hose.is_whole() && metres(hoses::nozzle(**start, masses)) < REACH_METRES,
        });
        let hose = hose.max_by_key(|(id, .., hose)| (hose.holder.is_some(), **id));
        let (to_hose, hose) = hose
            .map(|(_, start, masses, hose)| (metres(hoses::nozzle(*start, masses)), hose))
            .unzip();
        // Of a cart and a hose that lie together, it is the nearer.
        let reach = to_hose.unwrap_or(f64::MAX).min(REACH_METRES);
        let cart = carts.iter_mut().filter(|(_, axle, body, scale, cart)| match cart.holder {
            Some(holder) => holder == *id,
            None => metres(**axle).min(metres(carts::handles(**axle, body, *scale))) < reach,
        });
        let cart =
            cart.max_by_key(|(id, .., cart)| (cart.holder.is_some(), **id)).map(|(.., cart)| cart);

        let offer = match (&hose, &cart) {
            (Some(hose), _) if hose.holder.is_some() => Interaction::DropHose,
            (_, Some(cart)) if cart.holder.is_some() => Interaction::DropCart,
            (_, Some(_)) if well.is_none() || hose.is_some() => Interaction::TakeCart,
            _ if hose.is_some() || well.is_some() => Interaction::TakeHose,
            _ => Interaction::Nothing,
        };
        match (offer, hose, cart, well) {
            _ if !is_asked => {}
            (Interaction::DropHose, Some(mut hose), ..) => hose.holder = None,
            (Interaction::TakeHose, Some(mut hose), ..) => hose.holder = Some(*id),
            (Interaction::TakeHose, .., Some((key, well))) => {
                commands.spawn(hoses::unreel(&level.store, key, &well, *id, *feet));
            }
            (_, _, Some(mut cart), _) => cart.holder = cart.holder.is_none().then_some(*id),
            _ => {}
        }
        offer
    }
}
