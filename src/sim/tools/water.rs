use bevy::prelude::*;
use serde::Serialize;

use super::spec::{Equipped, InUse, ToolSpec};
use crate::position::WorldPosition;
use crate::sim::carts::Cart;
use crate::sim::hoses::Hose;
use crate::sim::jet::Jets;
use crate::sim::wells::has_water_at;
use crate::sim::{Id, Level, RollbackApp, TickSystems};

pub(super) const SPEC: ToolSpec = ToolSpec {
    word: "water",
    name: "Water",
    default_key: KeyCode::Digit1,
    hint: "Hold {use} to quench flames and soak the ground in the ring",
    help: "Quenches and soaks. Refill at a well, a pond or the cart",
    reach_metres: 10.0,
    metres_per_second: None,
    plugin,
};

pub const FULL_TANK: u16 = 1500;
const REFILL_PER_TICK: u16 = 12;
const CART_REACH_METRES: f64 = 3.5;

/// The ticks of spraying that are left.
#[derive(Component, Clone, Serialize)]
pub struct WaterTank(pub u16);

fn plugin(app: &mut App, in_use: InUse) {
    let fill = |mut commands: Commands, player: Single<Entity, With<Equipped>>| {
        commands.entity(*player).insert(WaterTank(FULL_TANK));
    };
    let work = (spray.in_set(in_use), refill.in_set(TickSystems::Tools)).chain();
    app.rollback_component::<WaterTank>()
        .add_systems(Startup, fill.in_set(TickSystems::Tools))
        .add_systems(FixedUpdate, work);
}

fn spray(
    mut jets: Jets,
    player: Single<(&Id, &WorldPosition, &mut Equipped, &mut WaterTank)>,
    mut hoses: Query<&mut Hose>,
) {
    let (id, feet, mut tool, mut tank) = player.into_inner();
    match tank.0 {
        _ if tool.has_hose => hoses
            .iter_mut()
            .filter(|hose| hose.holder == Some(*id))
            .for_each(|mut hose| hose.is_pressurised = true),
        0 => return tool.ticks_in_use = 0,
        _ => tank.0 -= 1,
    }
    tool.aim = jets.spray(*feet, tool.aim, tool.has_hose, tool.ticks_in_use);
    tool.target = *feet + tool.aim;
}

fn refill(
    level: Res<Level>,
    player: Single<(&WorldPosition, &Equipped, &mut WaterTank)>,
    mut carts: Query<(&Id, &WorldPosition, &mut Cart)>,
) {
    let (feet, tool, mut tank) = player.into_inner();
    let wanted = REFILL_PER_TICK.min(FULL_TANK - tank.0);
    let is_near = |(_, axle, cart): &(&Id, &WorldPosition, Mut<Cart>)| {
        cart.water > 0 && (**axle - *feet).length() < CART_REACH_METRES
    };
    if wanted > 0 && (tool.has_hose || has_water_at(&level.store, *feet)) {
        tank.0 += wanted;
    } else if let Some((.., mut cart)) =
        carts.iter_mut().filter(|cart| wanted > 0 && is_near(cart)).min_by_key(|cart| *cart.0)
    {
        let drawn = wanted.min(cart.water);
        (cart.water, tank.0) = (cart.water - drawn, tank.0 + drawn);
    }
}
