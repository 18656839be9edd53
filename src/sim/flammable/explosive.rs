//! Barrels that burst: the blast throws loose props, and spills burning oil.

use bevy::prelude::*;
use serde::Serialize;

use super::burning::{Burning, BurnsAway, Flammable};
use super::thrown::Thrown;
use crate::fire::{Cell, FireField, MaterialId};
use crate::frame::{ActorKind, PropKind};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::{Body, Carriable, Carried, Level, NextFrame, Physics, Pose, sorted};
use crate::world::is_house_material;

const BURST_TICKS: u32 = 150;
const BLAST_METRES: f32 = 8.0;
const BLAST_METRES_PER_SECOND: f32 = 13.0;

/// After burning for this many ticks it bursts, spills oil, and scatters what is loose.
#[derive(Component, Clone, Serialize)]
pub struct Explosive(pub u32);

/// What is left of one for a while, for the view to show.
#[derive(Component, Clone, Serialize)]
pub struct Burst;

/// How many there have been.
#[derive(Resource, Clone, Default, Serialize)]
pub struct Bursts(pub u32);

pub(super) fn explode(
    mut commands: Commands,
    level: Res<Level>,
    mut field: ResMut<FireField>,
    mut physics: ResMut<Physics>,
    mut bursts: ResMut<Bursts>,
    fuses: Populated<(Entity, &RewindId, &WorldPosition, &Burning, &Explosive)>,
    mut props: Query<(Entity, &RewindId, &WorldPosition, &mut Body, Has<Carried>), With<PropKind>>,
) {
    let due = fuses.iter().sort::<&RewindId>().filter(|(.., burning, fuse)| burning.0 >= fuse.0);
    let blasts: Vec<_> = due.map(|(entity, _, position, ..)| (entity, *position)).collect();
    for (entity, _) in &blasts {
        props.get_mut(*entity).into_iter().for_each(|(.., mut body, _)| body.shape = None);
        let mut burst = commands.entity(*entity);
        burst.remove::<(PropKind, Explosive, Flammable, Carriable, Carried, Thrown)>();
        burst.insert((Burst, Burning(1), BurnsAway(BURST_TICKS)));
    }
    for (_, blast) in blasts {
        bursts.0 += 1;
        spill_oil(&mut field, Cell::containing(blast));
        let near = props.iter_mut().filter(|(_, _, at, _, is_carried)| {
            !is_carried && (**at - blast).length() < BLAST_METRES.into()
        });
        for (entity, _, position, mut body, _) in sorted(near, |row| *row.1) {
            let away = (*position - blast).as_vec3();
            let velocity = (away.normalize_or_zero() + Vec3::Y * 0.7) * BLAST_METRES_PER_SECOND;
            let velocity = velocity * (1.0 - away.length() / BLAST_METRES);
            if let Some(flight) = Thrown::new(&level.store, *position, &body, velocity) {
                physics.remove(&mut body);
                *body = Body::thrown(body.rotation, Vec3::ZERO, Vec3::ZERO);
                commands.entity(entity).insert(flight);
            }
        }
    }
}

fn spill_oil(field: &mut FireField, centre: Cell) {
    for cell in centre.disc(3) {
        if !is_house_material(field.cell(cell).material) {
            field.replace(cell, MaterialId::OIL);
        }
    }
    centre.disc(1).for_each(|cell| field.ignite(cell));
}

pub(super) fn publish(
    mut frame: ResMut<NextFrame>,
    count: Res<Bursts>,
    bursts: Query<(Pose, &Burning), With<Burst>>,
) {
    frame.fire.bursts = count.0;
    for (pose, burning) in &bursts {
        frame.actors.push(pose.actor(ActorKind::Burst { age_ticks: burning.0 }));
    }
}
