//! The nozzle, which sprays from a tank or a hose, and the refilling of that tank.

use bevy::prelude::*;
use serde::Serialize;

use super::spec::{Equipped, ToolSpec, ToolSystems, ToolUsers};
use crate::frame::FULL_TANK;
use crate::position::WorldPosition;
use crate::sim::carts::Cart;
use crate::sim::spraying::Sprayer;
use crate::sim::wells::has_water_at;
use crate::sim::{Id, Level, Live, NextFrame, PublishApp, RollbackApp, TickSystems, sorted};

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

const REFILL_PER_TICK: u16 = 12;
const CART_REACH_METRES: f64 = 3.5;

/// The ticks of spraying that are left.
#[derive(Component, Clone, Serialize)]
struct WaterTank(u16);

fn plugin(app: &mut App, turn: ToolSystems) {
    let fill = |mut commands: Commands, player: Single<Entity, With<Equipped>>| {
        commands.entity(*player).insert(WaterTank(FULL_TANK));
    };
    let work = (spray, refill).chain().in_set(turn);
    app.rollback_component::<WaterTank>()
        .add_systems(Startup, fill.in_set(TickSystems::Tools))
        .add_systems(FixedUpdate, work)
        .publish(publish);
}

fn publish(mut frame: ResMut<NextFrame>, tank: Single<&WaterTank, With<Live>>) {
    frame.player.water = tank.0;
}

fn spray(
    mut sprayer: Sprayer,
    users: Res<ToolUsers>,
    mut players: Query<(&Id, &WorldPosition, &mut Equipped, &mut WaterTank)>,
) {
    let mut users = players.iter_many_mut(&users.0);
    while let Some((id, feet, mut tool, mut tank)) = users.fetch_next() {
        if !tool.has_hose && tank.0 == 0 {
            tool.ticks_in_use = 0;
            continue;
        }
        tank.0 -= u16::from(!tool.has_hose);
        tool.aim = sprayer.spray(*feet, tool.aim, tool.has_hose.then_some(*id), tool.ticks_in_use);
        tool.target = *feet + tool.aim;
    }
}

fn refill(
    level: Res<Level>,
    mut players: Query<(&Id, &WorldPosition, &Equipped, &mut WaterTank)>,
    mut carts: Query<(&Id, &WorldPosition, &mut Cart)>,
) {
    for (_, feet, tool, mut tank) in sorted(&mut players, |row| *row.0) {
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
}
