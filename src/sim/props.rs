//! Crates and barrels: where they come from, carrying them, and how they burn.

use std::collections::BTreeSet;

use bevy::prelude::*;

use super::digest::Hasher;
use super::groups::Group;
use super::physics::{BodyHandle, Motion, Physics, Shape};
use super::player::{EYE_METRES, Player};
use super::wildfire::Wildfire;
use super::{ActorKind, Buttons, Clock, Id, Setting, Switch, TickInput, Tool};
use crate::fire::{Cell, MaterialId};
use crate::position::WorldPosition;
use crate::world::{ChunkKey, ThingKind, chunk_at, chunks_around, corner};

/// A chunk's props appear when the player is this many chunks away.
const STOCK_CHUNKS: i64 = 3;
/// Props this far from the player are forgotten, and come back as new.
const FORGET_METRES: f64 = 600.0;
/// An arrival brings no more crates once there are this many props.
const MOST_PROPS: usize = 200;
const CATCH_KELVIN: u16 = 150;
const CRATE_BURN_TICKS: u32 = 1200;
const FUSE_TICKS: u32 = 180;
const BURST_TICKS: u32 = 150;
const BLAST_METRES: f32 = 8.0;
/// In metres a second.
const BLAST_SPEED: f32 = 13.0;
const THROW_SPEED: f32 = 11.0;

#[derive(Component, Clone)]
pub(super) struct Prop {
    pub kind: ActorKind,
    pub motion: Motion,
    /// The ticks since it caught fire, or since it burst. Zero if it is not alight.
    pub burning: u32,
    /// `None` while it is parked, away from everyone.
    pub body: Option<BodyHandle>,
    /// The chunk that it belongs to, and is forgotten with.
    home: Option<ChunkKey>,
}

impl Prop {
    fn new(kind: ActorKind, rotation: Quat) -> Self {
        Self { kind, motion: Motion { rotation, ..default() }, burning: 0, body: None, home: None }
    }

    fn is_loose(&self) -> bool {
        matches!(self.kind, ActorKind::Crate | ActorKind::Barrel)
    }

    pub fn kindle(&mut self) {
        self.burning = self.burning.max(self.is_loose().into());
    }

    pub fn douse(&mut self) {
        if self.is_loose() {
            self.burning = 0;
        }
    }

    pub fn hash(&self, hasher: Hasher, id: Id, position: WorldPosition) -> Hasher {
        let Motion { rotation, velocity, spin } = self.motion;
        let hasher = hasher
            .numbers([id.0, self.kind as u32, self.burning].map(u64::from))
            .position(position);
        hasher.floats(rotation.to_array()).vector(velocity).vector(spin)
    }
}

#[derive(Resource, Clone, Default)]
pub(super) struct Stock {
    /// The chunks whose props have appeared.
    chunks: BTreeSet<ChunkKey>,
    centre: Option<ChunkKey>,
    pub bursts: u32,
}

/// Stacks crates and a barrel beside a player who has just arrived, if there is room.
pub(super) fn pitch_camp(
    mut commands: Commands,
    setting: Res<Setting>,
    mut clock: ResMut<Clock>,
    player: Single<(&WorldPosition, &mut Player)>,
    props: Query<&WorldPosition, With<Prop>>,
) {
    let (feet, mut player) = player.into_inner();
    if !std::mem::take(&mut player.has_arrived) {
        return;
    }
    let is_clear = |site: &WorldPosition| {
        let is_free = |(key, cell)| !setting.atlas.chunk(key).is_blocked(cell);
        Cell::containing(*site).disc(2).map(ChunkKey::locate).all(is_free)
            && props.iter().all(|prop| (*prop - *site).length() > 4.0)
    };
    // Ahead and to the right if there is room, and otherwise round the player, further and further.
    let turned = |n: u8| {
        Quat::from_rotation_y(f32::from(n) * 0.9)
            * vec3(4.5, 0.0, -7.0)
            * (1.0 + f32::from(n) / 100.0)
    };
    let site =
        (0..40).map(|n| setting.atlas.ground(*feet + player.heading() * turned(n))).find(is_clear);
    let nearby = props.iter().filter(|prop| (**prop - *feet).length() < FORGET_METRES).count();
    let Some(site) = site.filter(|_| nearby < MOST_PROPS) else { return };

    // The pallet's top clears the ground at each of its corners.
    let corners =
        [vec3(1.4, 0.0, 0.7), vec3(-1.4, 0.0, 0.7), vec3(1.4, 0.0, -0.7), vec3(-1.4, 0.0, -0.7)];
    let rises = corners
        .map(|corner| (setting.atlas.ground(site + player.heading() * corner) - site).y as f32);
    let top = site + Vec3::Y * (rises.into_iter().fold(0.0, f32::max) + 0.15);
    let stack = [
        (ActorKind::Pallet, 0.0, -0.6),
        (ActorKind::Crate, -0.9, 0.4),
        (ActorKind::Crate, -0.05, 0.4),
        (ActorKind::Crate, -0.48, 1.2),
        (ActorKind::Crate, -0.45, 2.0),
        (ActorKind::Barrel, 0.9, 0.5),
    ];
    for (kind, along, up) in stack {
        commands.spawn((
            clock.next_id(),
            top + player.heading() * vec3(along, up, 0.0),
            Prop::new(kind, player.heading()),
        ));
    }
}

pub(super) fn stock_villages(
    mut commands: Commands,
    setting: Res<Setting>,
    (mut clock, mut stock, mut physics): (ResMut<Clock>, ResMut<Stock>, ResMut<Physics>),
    feet: Single<&WorldPosition, With<Player>>,
    mut props: Query<(Entity, &Id, &WorldPosition, &mut Prop)>,
) {
    let centre = chunk_at(**feet);
    if stock.centre.replace(centre) == Some(centre) {
        return;
    }
    let is_far = |position: WorldPosition| (position - **feet).length() > FORGET_METRES;
    stock.chunks.retain(|key| !is_far(corner(*key)));
    for (entity, _, position, mut prop) in props.iter_mut().sort::<&Id>() {
        // One that was carried along is not forgotten with its chunk; it is on its own from then on.
        let was_left = prop.home.take_if(|home| !stock.chunks.contains(home)).is_some()
            && (*position - **feet).length() > FORGET_METRES / 2.0;
        if was_left || (prop.home.is_none() && is_far(*position)) {
            prop.body.inspect(|body| physics.remove(*body));
            commands.entity(entity).despawn();
        }
    }
    for key in chunks_around(centre, STOCK_CHUNKS).filter(|key| stock.chunks.insert(*key)) {
        let chunk = setting.atlas.chunk(key);
        for thing in &chunk.things {
            let (kind, half_height) = match thing.kind {
                ThingKind::Crate => (ActorKind::Crate, 0.4),
                ThingKind::Barrel => (ActorKind::Barrel, 0.5),
                _ => continue,
            };
            let centre = corner(key) + (chunk.foot(thing) + Vec3::Y * half_height);
            commands.spawn((
                clock.next_id(),
                centre,
                Prop {
                    home: Some(key),
                    ..Prop::new(kind, Quat::from_rotation_y(f32::from(thing.variant) / 400.0))
                },
            ));
        }
    }
}

/// A prop has a body only while there is ground under it to land on.
pub(super) fn wake_and_park(
    mut physics: ResMut<Physics>,
    mut props: Query<(&Id, &WorldPosition, &mut Prop)>,
) {
    for (id, position, mut prop) in props.iter_mut().sort::<&Id>() {
        let shape = match prop.kind {
            ActorKind::Crate => Some(Shape::Crate),
            ActorKind::Barrel => Some(Shape::Barrel),
            ActorKind::Pallet => Some(Shape::Pallet),
            _ => None,
        };
        // A scenario's filters may let it fall through the ground; it stops well below.
        let is_live = physics.has_ground(chunk_at(*position)) && position.whole_metres().y > -1000;
        match (prop.body, shape.filter(|_| is_live)) {
            (None, Some(shape)) => {
                prop.body = Some(physics.add(*id, shape, *position, prop.motion))
            }
            (Some(body), None) => {
                physics.remove(body);
                prop.body = None;
            }
            _ => {}
        }
    }
}

pub(super) fn carry(
    input: Res<TickInput>,
    mut physics: ResMut<Physics>,
    player: Single<(&WorldPosition, &mut Player)>,
    props: Query<(&Id, &WorldPosition, &Prop)>,
) {
    const REACH_METRES: f32 = 3.5;
    const HOLD_METRES: f32 = 1.8;
    let (feet, mut player) = player.into_inner();
    let (eye, gaze) = (*feet + Vec3::Y * EYE_METRES, player.gaze());
    player.carried = match player.using {
        _ if player.tool != Tool::Hand => None,
        0 => None,
        1 => physics.cast(Group::Hand, eye, gaze, REACH_METRES).and_then(|(_, id)| id),
        _ => player.carried,
    };
    let held = props.iter().find(|(id, _, prop)| Some(**id) == player.carried && prop.is_loose());
    let pull = held.and_then(|(_, position, prop)| {
        Some((prop.body?, ((eye + gaze * HOLD_METRES) - *position).as_vec3()))
    });
    match pull.filter(|(_, pull)| pull.length() < REACH_METRES) {
        Some((body, _)) if input.buttons.has(Buttons::THROW) => {
            physics.set_velocity(
                body,
                gaze * THROW_SPEED + Vec3::Y * 2.0,
                player.heading() * Vec3::NEG_X * 3.0,
            );
            player.carried = None;
        }
        Some((body, pull)) => {
            physics.set_velocity(body, (pull * 14.0).clamp_length_max(THROW_SPEED), Vec3::ZERO)
        }
        None => player.carried = None,
    }
}

pub(super) fn read_poses(physics: Res<Physics>, mut props: Query<(&mut WorldPosition, &mut Prop)>) {
    for (mut position, mut prop) in &mut props {
        if let Some(pose) = prop.body.and_then(|body| physics.read(body)) {
            (*position, prop.motion) = pose;
        }
    }
}

pub(super) fn burn(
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
        if ![MaterialId::THATCH, MaterialId::TIMBER].contains(&fire.field.cell(cell).material) {
            fire.field.replace(cell, MaterialId::OIL);
        }
    }
    centre.disc(1).for_each(|cell| fire.field.ignite(cell));
}
