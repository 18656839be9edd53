//! Where props come from, and when they are forgotten.

use std::collections::BTreeSet;

use bevy::prelude::*;

use super::Prop;
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::sim::physics::Physics;
use crate::sim::player::Player;
use crate::sim::{ActorKind, Clock, Id, Setting};
use crate::world::{ChunkKey, ThingKind, chunk_at, chunks_around, corner};

/// A chunk's props appear when the player is this many chunks away.
const STOCK_CHUNKS: i64 = 3;
/// Props this far from the player are forgotten, and come back as new.
const FORGET_METRES: f64 = 600.0;
/// An arrival brings no more crates once there are this many props.
const MOST_PROPS: usize = 200;

#[derive(Resource, Clone, Default)]
pub(in crate::sim) struct Stock {
    /// The chunks whose props have appeared.
    chunks: BTreeSet<ChunkKey>,
    centre: Option<ChunkKey>,
    pub bursts: u32,
}

/// Stacks crates and a barrel beside a player who has just arrived, if there is room.
pub(in crate::sim) fn pitch_camp(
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

pub(in crate::sim) fn stock_villages(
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
