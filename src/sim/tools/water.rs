//! The nozzle, which sprays from a tank or a hose, and the refilling of that tank.

use bevy::prelude::*;
use serde::Serialize;

use super::spec::{Equipped, ToolSpec, ToolSystems, ToolUsers};
use crate::fire::{Cell, FireField, Weather};
use crate::frame::{EYE_METRES, FULL_TANK, Tool, WaterJet};
use crate::position::WorldPosition;
use crate::rewind::{RewindApp, RewindId};
use crate::sim::carts::Cart;
use crate::sim::spraying::Sprayer;
use crate::sim::wells::has_water_at;
use crate::sim::{Level, Live, NextFrame, Player, PublishApp, TickSystems, sorted};
use crate::world::ChunkKey;

pub(super) const SPEC: ToolSpec = ToolSpec {
    word: "water",
    name: "Water",
    default_key: KeyCode::Digit1,
    hint: "Hold {use} to quench flames and soak the ground in the circle",
    help: "Quenches and soaks. Refill at a well, a pond or the cart",
    reach_metres: 10.0,
    metres_per_second: None,
    plugin,
};

const REFILL_PER_TICK: u16 = 12;
/// About how tall flames are drawn.
const FLAME_METRES: f64 = 2.0;
const INTO_FLAMES_METRES: f32 = 1.0;
const CART_REACH_METRES: f64 = 3.5;

/// The ticks of spraying that are left.
#[derive(Component, Clone, Serialize)]
struct WaterTank(u16);

fn plugin(app: &mut App, turn: ToolSystems) {
    let fill = |mut commands: Commands, player: Single<Entity, With<Equipped>>| {
        commands.entity(*player).insert(WaterTank(FULL_TANK));
    };
    let work = (aim_at_flames, spray, refill).chain().in_set(turn);
    app.rewind_component::<WaterTank>()
        .add_systems(Startup, fill.in_set(TickSystems::Tools))
        .add_systems(FixedUpdate, work)
        .publish(publish);
}

fn publish(mut frame: ResMut<NextFrame>, tank: Single<&WaterTank, With<Live>>) {
    frame.player.water = tank.0;
}

/// Flames stand above the ground, so one who looks at them is looking at the ground beyond. This
/// brings the aim back to the first flames under the crosshair, and allows for the wind.
fn aim_at_flames(
    level: Res<Level>,
    field: Res<FireField>,
    weather: Res<Weather>,
    mut players: Query<(&WorldPosition, &Player, &mut Equipped)>,
) {
    for (feet, player, mut tool) in players.iter_mut().filter(|row| row.2.tool == Tool::Water) {
        let (eye, gaze, range) =
            (*feet + Vec3::Y * EYE_METRES, player.gaze(), tool.aim.xz().length());
        let is_in_flames = |at: &WorldPosition| {
            let (key, index) = ChunkKey::locate(Cell::containing(*at));
            field.tile(key).is_some_and(|tile| tile.cell(index).is_burning)
                && (*at - level.store.ground(*at)).y < FLAME_METRES
        };
        let mut along = (2..2 * range as u16).map(|halves| eye + gaze * (f32::from(halves) / 2.0));
        if let Some(flames) = along.find(is_in_flames) {
            // The water soaks a disc, whose middle is best a little way into the fire.
            let beyond = flames + gaze.with_y(0.0) * INTO_FLAMES_METRES;
            let landing = (level.store.ground(beyond) - *feet).as_vec3();
            let jet = WaterJet::landing(Vec3::Y * EYE_METRES, landing, weather.wind.velocity());
            (tool.aim, tool.target) = (jet.aim(), *feet + landing);
        }
    }
}

fn spray(
    mut sprayer: Sprayer,
    users: Res<ToolUsers>,
    mut players: Query<(&RewindId, &WorldPosition, &mut Equipped, &mut WaterTank)>,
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
    mut players: Query<(&RewindId, &WorldPosition, &Equipped, &mut WaterTank)>,
    mut carts: Query<(&RewindId, &WorldPosition, &mut Cart)>,
) {
    for (_, feet, tool, mut tank) in sorted(&mut players, |row| *row.0) {
        let wanted = REFILL_PER_TICK.min(FULL_TANK - tank.0);
        let is_near = |(_, axle, cart): &(&RewindId, &WorldPosition, Mut<Cart>)| {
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
