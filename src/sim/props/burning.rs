//! Crates that burn away, and barrels that burst.

use bevy::prelude::*;

use super::{Prop, Stock};
use crate::fire::{Cell, MaterialId};
use crate::position::WorldPosition;
use crate::sim::physics::Physics;
use crate::sim::wildfire::Wildfire;
use crate::sim::{ActorKind, Clock, Id, Setting, Switch};
use crate::world::is_house_material;

const CATCH_KELVIN: u16 = 150;
const CRATE_BURN_TICKS: u32 = 1200;
const FUSE_TICKS: u32 = 180;
const BURST_TICKS: u32 = 150;
const BLAST_METRES: f32 = 8.0;
/// In metres a second.
const BLAST_SPEED: f32 = 13.0;

pub(in crate::sim) fn burn(
    mut commands: Commands,
    (setting, clock): (Res<Setting>, Res<Clock>),
    (mut fire, mut physics, mut stock): (ResMut<Wildfire>, ResMut<Physics>, ResMut<Stock>),
    mut props: Query<(Entity, &Id, &WorldPosition, &mut Prop)>,
) {
    if !clock.switches.is_on(Switch::Fire) {
        return;
    }
    let mut blasts = Vec::new();
    for (entity, _, position, mut prop) in props.iter_mut().sort::<&Id>() {
        let cell = Cell::containing(*position);
        let is_low = || (*position - setting.atlas.ground(*position)).y < 2.0;
        prop.burning += u32::from(prop.burning > 0);
        if fire.steps_now() && prop.is_loose() {
            if prop.burning > 0 && is_low() {
                fire.field.add_heat(cell, 6000);
            } else if fire.kelvin_around(*position) > CATCH_KELVIN && is_low() {
                prop.kindle();
            }
        }
        match (prop.kind, prop.burning) {
            (ActorKind::Crate, CRATE_BURN_TICKS..) | (ActorKind::Burst, BURST_TICKS..) => {
                prop.body.inspect(|body| physics.remove(*body));
                commands.entity(entity).despawn();
            }
            (ActorKind::Barrel, FUSE_TICKS..) => {
                (prop.kind, prop.burning) = (ActorKind::Burst, 1);
                blasts.push(*position);
            }
            _ => {}
        }
    }
    for blast in blasts {
        stock.bursts += 1;
        spill_oil(&mut fire, Cell::containing(blast));
        for (.., position, prop) in props.iter().sort::<&Id>() {
            let away = (*position - blast).as_vec3();
            if let Some(body) =
                prop.body.filter(|_| prop.is_loose() && away.length() < BLAST_METRES)
            {
                let shove = (away.normalize_or_zero() + Vec3::Y * 0.7)
                    * BLAST_SPEED
                    * (1.0 - away.length() / BLAST_METRES);
                physics.set_velocity(
                    body,
                    prop.motion.velocity + shove,
                    shove.cross(Vec3::NEG_Y) * 0.6,
                );
            }
        }
    }
}

fn spill_oil(fire: &mut Wildfire, centre: Cell) {
    for cell in centre.disc(3) {
        if !is_house_material(fire.field.cell(cell).material) {
            fire.field.replace(cell, MaterialId::OIL);
        }
    }
    centre.disc(1).for_each(|cell| fire.field.ignite(cell));
}
