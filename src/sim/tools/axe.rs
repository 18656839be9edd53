//! The axe, which fells a tree or a fence after so many ticks of chopping at it.

use bevy::prelude::*;

use super::spec::{Equipped, ToolSpec, ToolUsers};
use crate::sim::physics::Felled;
use crate::sim::{Level, Player, collapse};
use crate::world::{ChunkKey, ChunkStore, Thing, ThingKind, chunk_at, corner, position_of};

pub(super) const SPEC: ToolSpec = ToolSpec {
    word: "axe",
    name: "Axe",
    default_key: KeyCode::Digit5,
    hint: "Hold {use} at a tree or a fence to fell it",
    help: "Fells a tree or a fence, away from you, to open a gap",
    reach_metres: 2.5,
    metres_per_second: Some(1.0),
    plugin: |app, turn| _ = app.add_systems(FixedUpdate, chop.in_set(turn)),
};

const TICKS_PER_FENCE: u32 = 45;
const TICKS_PER_TREE: u32 = 135;
/// From where it strikes to a trunk or a rail.
const BITE_METRES: f32 = 1.1;

fn chop(
    mut commands: Commands,
    level: Res<Level>,
    felled: Res<Felled>,
    users: Res<ToolUsers>,
    players: Query<(&Player, &Equipped)>,
) {
    let mut struck = Vec::new();
    for (player, tool) in players.iter_many(&users.0) {
        let Some((key, thing)) = cut_through(&level.store, &felled, tool) else { continue };
        // Two may finish one tree in the same tick.
        let place = position_of(key, &thing);
        if !struck.contains(&place) {
            struck.push(place);
            commands.queue(collapse::fell(key, thing, player.heading() * Vec3::NEG_Z));
        }
    }
}

/// What this tick's stroke finishes, with the chunk that it is counted from.
fn cut_through(store: &ChunkStore, felled: &Felled, tool: &Equipped) -> Option<(ChunkKey, Thing)> {
    let key = chunk_at(tool.target);
    let (chunk, at) = (store.chunk(key), (tool.target - corner(key)).as_vec3().xz());
    // A stroke that misses a trunk by a little goes on past it, so it counts all along its way.
    let metres = |thing: &Thing| {
        let from = |at: Vec2| {
            if thing.kind.is_tree() { thing.centre().distance(at) } else { thing.metres_to(at) }
        };
        [0.0, 0.35, 0.7]
            .into_iter()
            .map(|back| from(at - tool.aim.xz() * back))
            .fold(f32::MAX, f32::min)
    };
    let is_due = |thing: &&Thing| {
        let ticks = if thing.kind.is_tree() { TICKS_PER_TREE } else { TICKS_PER_FENCE };
        (thing.kind.is_tree() || thing.kind == ThingKind::Fence)
            && tool.ticks_in_use.is_multiple_of(ticks)
    };
    let standing = chunk.all_things().filter(is_due).filter(|thing| !felled.has(key, thing));
    let nearest = standing.min_by(|a, b| metres(a).total_cmp(&metres(b)));
    nearest.filter(|thing| metres(thing) < BITE_METRES).map(|thing| (key, *thing))
}
