//! Felling a tree or a fence once the axe has cut through it: it leaves a stump, and topples as a piece.

use bevy::prelude::*;

use super::pieces::{Sagging, Stump, Walkability, new_piece};
use crate::fire::{Cell, FireField};
use crate::frame::PieceKind;
use crate::sim::physics::Felled;
use crate::sim::{Body, Level, Physics, Rotation, StatePart};
use crate::world::{ChunkKey, DUG, Thing, ThingKind, cell_middle, corner};

/// A felled fence is this much shorter at each end, or its neighbours would wedge it upright.
const CLEARANCE_METRES: f32 = 0.15;

/// It falls `toward` a level unit vector, and leaves a gap for people and a gap in the fuel.
pub(in crate::sim) fn fell(key: ChunkKey, thing: Thing, toward: Vec3) -> impl Command {
    move |world: &mut World| {
        let (home, own) = thing.at_owner(key);
        let store = std::sync::Arc::clone(&world.resource::<Level>().store);
        world.resource_scope(|world, mut felled: Mut<Felled>| {
            felled.fell(&mut world.resource_mut::<Physics>(), key, &thing)
        });
        let mut field = world.resource_mut::<FireField>();
        own.footprint()
            .for_each(|cell| field.replace(home.cell(0).offset(cell.x.into(), cell.y.into()), DUG));

        let (foot, size, felled) = (
            corner(home) + store.chunk(home).foot(&own),
            own.metres(),
            world.resource::<Felled>().clone(),
        );
        let is_opened = |cell: &Cell| {
            let middle = cell_middle(*cell);
            own.blocks((middle - corner(home)).as_vec3().xz()) && !felled.blocks(&store, middle)
        };
        let around = Cell::containing(foot).disc(size.xz().length() as i64 / 2 + 1);
        world
            .resource_mut::<Walkability>()
            .change(around.filter(is_opened), |(is_gone, _)| *is_gone = true);

        let (kind, half_size, toward) = match own.kind {
            ThingKind::Fence => {
                let face = Rotation::of(&own) * Vec3::Z;
                let half_size = size / 2.0 - Vec3::X * CLEARANCE_METRES.min(size.x / 4.0);
                (PieceKind::Fence, half_size, face * face.dot(toward).signum())
            }
            ThingKind::Pine => (PieceKind::Pine, vec3(0.25, size.y / 2.0, 0.25), toward),
            _ => (PieceKind::Oak, vec3(0.25, size.y / 2.0, 0.25), toward),
        };
        let tip = 1.6 / size.y.sqrt();
        let body = Body::thrown(
            Rotation::of(&own),
            toward * tip * half_size.y,
            Vec3::Y.cross(toward) * tip,
        );
        let [stump, trunk] = [foot, foot + Vec3::Y * (half_size.y + 0.15)]
            .map(|at| StatePart::Physics.entity_at(at));
        world.spawn((stump, Stump, Body::default()));
        world.spawn((trunk, new_piece(kind, size, body, Sagging { half_size, ..default() })));
    }
}
