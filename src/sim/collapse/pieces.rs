//! Simulates a piece of a collapsed house, or a felled tree or fence. It is held in place at first,
//! then falls, and then lies still as rubble.
//!
//! Rigid bodies are dear, so a piece that is far from the player, or one of very many, topples along
//! a fixed arc instead. Either way it heats the cell at the end of that arc, so the fire does not depend
//! on who watches.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;
use serde::Serialize;

use crate::fire::Cell;
use crate::frame::{self, ActorKind, PieceKind};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::flammable::{Burning, Flammable, HeatedCell};
use crate::sim::{
    Body, GroundAnchor, Level, NextFrame, Physics, PhysicsFocus, Pose, Rotation, Shape, sorted,
};
use crate::world::{ChunkStore, chunk_at, chunks_apart, ground_position};

/// Pieces fall as rigid bodies within this many chunks of the player, and up to this many at once.
const NEAR_CHUNKS: i64 = 6;
const MAX_RIGID: usize = 96;
const TOPPLING_TICKS: u16 = 60;
/// A piece is rubble once it has been still for the first of these ticks, or has fallen for the second.
const REST_TICKS: [u16; 2] = [8, 360];
const BURNING_TICKS: u32 = 1200;
const KILOGRAMS_PER_CUBIC_METRE: f32 = 300.0;

/// A part of a house, a tree or a fence. Its size is what is drawn, and may be more than its body's.
#[derive(Component, Clone, Copy, Serialize)]
pub(super) struct Piece {
    kind: PieceKind,
    size: Vec3,
}

/// Marks where a tree or a fence was felled.
#[derive(Component, Clone, Serialize)]
pub(super) struct Stump;

/// It is not yet in the physics, and sags by this much in each tick.
#[derive(Component, Clone, Default, Serialize)]
pub(super) struct Sagging {
    pub ticks: u16,
    pub drift: Vec3,
    pub turn: Rotation,
    /// What it then collides as.
    pub half_size: Vec3,
    /// Whether this is its fall already, which ends with it lying on the ground.
    pub is_toppling: bool,
}

#[derive(Component, Clone, Default, Serialize)]
pub(super) struct Falling {
    ticks: u16,
    still_ticks: u16,
}

#[derive(Component, Clone, Serialize)]
pub(super) struct Rubble;

/// It goes out after a while, and does not catch again.
#[derive(Component, Clone, Serialize)]
pub(super) struct Smoulders;

/// Where one can walk, as far as that is no longer as the chunks have it.
#[derive(Resource, Clone, Default, Serialize)]
pub(in crate::sim) struct Walkability {
    /// For each such cell, whether what stood there is gone, and how many pieces lie on it.
    #[serde(skip)]
    pub cells: Arc<BTreeMap<Cell, (bool, u16)>>,
    changes: u32,
}

impl Walkability {
    pub(super) fn change(
        &mut self,
        cells: impl Iterator<Item = Cell>,
        change: fn(&mut (bool, u16)),
    ) {
        let all = Arc::make_mut(&mut self.cells);
        cells.for_each(|cell| change(all.entry(cell).or_default()));
        all.retain(|_, state| *state != (false, 0));
        self.changes += 1;
    }
}

/// `size` is what is drawn, and `body` has how it lies and how it will start to move.
pub(super) fn new_piece(kind: PieceKind, size: Vec3, body: Body, sagging: Sagging) -> impl Bundle {
    (Piece { kind, size }, body, sagging, Falling::default(), Flammable, Smoulders)
}

/// The way from where a piece is to where it would lie, and the turn that lays it flat. It tips over
/// the way that it is moving, about the ground beneath it.
fn way_down(
    store: &ChunkStore,
    at: WorldPosition,
    body: &Body,
    half_size: Vec3,
) -> (Vec3, Rotation) {
    let thin = if half_size.y < half_size.z { Vec3::Y } else { Vec3::Z };
    let face = body.rotation * thin;
    let turn = Rotation::between(face * face.dot(body.velocity).signum(), Vec3::NEG_Y);
    let height = ((at - store.ground(at)).y as f32).max(0.0);
    let outward = (turn * body.rotation * Vec3::Y).with_y(0.0) * height;
    ((store.ground(at + outward) - at).as_vec3() + Vec3::Y * half_size.dot(thin), turn)
}

pub(super) fn give_way(
    mut commands: Commands,
    level: Res<Level>,
    mut walkability: ResMut<Walkability>,
    mut pieces: Populated<(Entity, &RewindId, &mut WorldPosition, &mut Body, &mut Sagging, &Piece)>,
    alight: Query<(), With<Burning>>,
    players: Query<&WorldPosition, (With<PhysicsFocus>, Without<Sagging>)>,
    rigid: Query<(), (With<Falling>, Without<Sagging>)>,
) {
    let mut room = rigid.count()..MAX_RIGID;
    for (entity, _, mut at, mut body, mut sagging, piece) in sorted(&mut pieces, |row| *row.1) {
        let half_size = sagging.half_size;
        let is_near = |feet| chunks_apart(chunk_at(*at), chunk_at(feet)) <= NEAR_CHUNKS;
        if sagging.ticks > 0 {
            sagging.ticks -= 1;
            if sagging.drift != Vec3::ZERO {
                (*at, body.rotation) =
                    (*at + sagging.drift, (sagging.turn * body.rotation).normalize());
            }
        } else if sagging.is_toppling {
            *body = Body::new(Shape::Fixed(half_size), body.rotation);
            walkability.change(cells_under(*at, &body, piece), |(_, pieces)| *pieces += 1);
            commands.entity(entity).remove::<(Sagging, Falling)>().insert(Rubble);
        } else {
            let (way, turn) = way_down(&level.store, *at, &body, half_size);
            if alight.contains(entity) {
                commands.entity(entity).insert(HeatedCell(Cell::containing(*at + way)));
            }
            if players.iter().copied().any(is_near) && room.next().is_some() {
                let mass = 8.0 * half_size.element_product() * KILOGRAMS_PER_CUBIC_METRE;
                body.shape = Some(Shape::Slab { half_size, mass });
                commands.entity(entity).remove::<Sagging>().insert(GroundAnchor);
                continue;
            }
            let share = 1.0 / f32::from(TOPPLING_TICKS);
            let (drift, turn) =
                (way * share, Rotation::from_scaled_axis(turn.to_scaled_axis() * share));
            *sagging = Sagging { ticks: TOPPLING_TICKS, drift, turn, half_size, is_toppling: true };
        }
    }
}

/// The cells in which it is in a person's way. A fence lies flat, and must not shut the gap that it leaves.
fn cells_under(
    at: WorldPosition,
    body: &Body,
    piece: &Piece,
) -> impl Iterator<Item = Cell> + use<> {
    let (half, inverse) = (body.half_size(), body.rotation.inverse());
    let is_fence = piece.kind == PieceKind::Fence;
    let is_under = move |cell: &Cell| {
        let middle = (ground_position(*cell) - at).as_vec3().with_y(0.0) + vec3(0.5, 0.0, 0.5);
        !is_fence && (inverse * middle).abs().cmplt(half + 0.5).all()
    };
    Cell::containing(at).disc(half.length().min(12.0) as i64 + 1).filter(is_under)
}

pub(super) fn come_to_rest(
    mut commands: Commands,
    level: Res<Level>,
    mut physics: ResMut<Physics>,
    mut walkability: ResMut<Walkability>,
    mut falling: Populated<
        (Entity, &RewindId, &mut WorldPosition, &mut Body, &Piece, &mut Falling),
        Without<Sagging>,
    >,
) {
    for (entity, _, mut at, mut body, piece, mut state) in sorted(&mut falling, |row| *row.1) {
        let is_still = body.velocity.length() < 0.25 && body.spin.length() < 0.12;
        *state = Falling {
            ticks: state.ticks + 1,
            still_ticks: (state.still_ticks + 1) * u16::from(is_still),
        };
        if state.still_ticks < REST_TICKS[0] && state.ticks < REST_TICKS[1] {
            continue;
        }
        // One that everyone left behind in mid-air, or that fell through the ground, is laid on it.
        let has_landed = body.is_dynamic() && (*at - level.store.ground(*at)).y > -1.0;
        physics.remove(&mut body);
        if !has_landed {
            let (way, turn) = way_down(&level.store, *at, &body, body.half_size());
            (*at, body.rotation) = (*at + way, (turn * body.rotation).normalize());
        }
        *body = Body::new(Shape::Fixed(body.half_size()), body.rotation);
        walkability.change(cells_under(*at, &body, piece), |(_, pieces)| *pieces += 1);
        commands.entity(entity).remove::<(Falling, GroundAnchor)>().insert(Rubble);
    }
}

pub(super) fn burn_out(
    mut commands: Commands,
    pieces: Populated<(Entity, &Burning), With<Smoulders>>,
) {
    for (entity, _) in pieces.iter().filter(|(_, burning)| burning.0 >= BURNING_TICKS) {
        commands.entity(entity).remove::<(Burning, Flammable, Smoulders, HeatedCell)>();
    }
}

pub(super) fn publish(
    mut frame: ResMut<NextFrame>,
    pieces: Query<(Pose, &Piece, Has<Burning>)>,
    stumps: Query<Pose, With<Stump>>,
) {
    for (pose, &Piece { kind, size }, is_alight) in &pieces {
        frame.actors.push(pose.actor(ActorKind::Piece(frame::Piece { kind, size, is_alight })));
    }
    frame.actors.extend(stumps.iter().map(|pose| pose.actor(ActorKind::Stump)));
}
