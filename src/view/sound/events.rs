//! Compares each frame with the one before, and cues a clip for each thing that has happened.

use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::*;

use super::captions::Captions;
use super::clips::{Clip, Footing};
use super::panning::gains;
use crate::fire::Cell;
use crate::frame::{
    ActorKind, Frame, GroundState, Interaction, Mood, PieceKind, TICKS_PER_SECOND, Tool,
};
use crate::position::WorldPosition;
use crate::view::scene::ViewState;
use crate::world::{ChunkKey, Cover, corner, ground_position};

const STRIDE_METRES: f32 = 1.9;
/// The bell is struck this often while anyone flees.
const BELL_TICKS: u64 = 2 * TICKS_PER_SECOND;
/// A tool at work strikes this often.
const STROKE_TICKS: u64 = TICKS_PER_SECOND / 3;
/// More ticks than this in one frame are a seek, which is silent.
const MAX_TICKS: u64 = 30;

/// A clip to play, and how loud it is in the left and the right ear.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cue {
    pub clip: Clip,
    pub gains: Vec2,
}

#[derive(Resource, Default)]
pub struct Cues {
    /// The cues that streaming has yet to play, each with the time at which it was due.
    pub waiting: Vec<(Cue, Duration)>,
    /// The last frame that was listened to.
    heard: Arc<Frame>,
    /// The steps taken, modulo two. Its fraction is how far along the next one is.
    strides: f32,
}

/// What is underfoot, unless the feet are in the air.
fn footing(view: &ViewState, feet: WorldPosition) -> Option<Footing> {
    let (key, cell) = ChunkKey::locate(Cell::containing(feet));
    let burn = view.frame.burn.at(Cell::containing(feet));
    let (chunk, within) = (view.store.chunk(key), (feet - corner(key)).as_vec3());
    let footing = match (chunk.cover_of(cell), burn.ground()) {
        (Cover::Water, _) | (_, GroundState::Wet) => Footing::Water,
        (Cover::Cobbles | Cover::Rock, _) => Footing::Stone,
        (Cover::Road, _) | (_, GroundState::Dug) => Footing::Gravel,
        _ if burn.used() > 0 => Footing::Ash,
        _ => Footing::Grass,
    };
    (within.y - chunk.height(within.xz()) < 0.25).then_some(footing)
}

/// The sounds of tools, of things that fall and of echoes. Each has its place, and the metres that it carries.
fn doings(before: &Frame, frame: &Frame) -> Vec<(Clip, WorldPosition, f32)> {
    let (player, was) = (frame.player, before.player);
    let workers = frame.actors.iter().filter_map(|actor| Some((actor.work()?.0, actor.position)));
    let workers = workers.chain(player.is_using.then_some((player.tool, player.feet)));
    let stroke = |(tool, place)| match tool {
        Tool::Shovel => Some((Clip::Dig, place, 6.0)),
        Tool::Axe => Some((Clip::Chop, place, 14.0)),
        Tool::Torch => Some((Clip::Flare, place, 5.0)),
        _ => None,
    };
    let is_due = frame.tick / STROKE_TICKS != before.tick / STROKE_TICKS;
    let mut heard = Vec::from_iter(workers.filter(|_| is_due).filter_map(stroke));

    let holds = |it| matches!(it, Interaction::DropHose | Interaction::DropCart);
    if player.tool != was.tool || holds(player.interaction) != holds(was.interaction) {
        heard.push((Clip::Clink, player.feet, 6.0));
    }
    let new = || frame.actors.iter().filter(|actor| before.actor(actor.id).is_none());
    let stumps = new().filter(|actor| actor.kind == ActorKind::Stump);
    heard.extend(stumps.map(|stump| (Clip::Timber, stump.position, 25.0)));
    // A house falls in several pieces. Cold rubble also comes back into the frame as the player nears it.
    let mut slabs = new().filter(|actor| matches!(actor.kind, ActorKind::Piece(piece) if piece.is_alight && piece.kind == PieceKind::Wall));
    heard.extend(slabs.next().map(|slab| (Clip::Collapse, slab.position, 50.0)));
    let lanes = |frame: &Frame| frame.echo_actors().count();
    heard.extend((lanes(frame) != lanes(before)).then_some((Clip::Chime, player.feet, 10.0)));
    heard
}

impl Cues {
    /// The cues between the frame that was last heard and the one now shown.
    pub fn advance(&mut self, view: &ViewState) -> Vec<Cue> {
        let (before, frame) = (std::mem::replace(&mut self.heard, view.frame.clone()), &view.frame);
        let mut cues = Vec::new();
        if !(1..=MAX_TICKS).contains(&frame.tick.saturating_sub(before.tick)) {
            return cues;
        }
        let mut cue =
            |clip, place, metres| cues.push(Cue { clip, gains: gains(&view.eye, place, metres) });
        let (feet, steps) = (frame.player.feet, self.strides as u8);
        if frame.player.travels == before.player.travels {
            let metres = (feet - before.player.feet).xz().length() as f32;
            self.strides = (self.strides + metres / STRIDE_METRES) % 2.0;
        }
        if let Some(footing) = (self.strides as u8 != steps).then(|| footing(view, feet)).flatten()
        {
            cue(Clip::Step(footing, steps == 0), feet, 6.0);
        }
        for (actor, was) in
            frame.actors.iter().filter_map(|actor| Some((actor, before.actor(actor.id)?)))
        {
            let has_fled = actor.mood() == Some(Mood::Fleeing) && was.mood() != actor.mood();
            match actor.kind {
                ActorKind::Villager(_) if has_fled => {
                    cue(Clip::Shout(actor.id.0 as u8 % 4), actor.position, 25.0)
                }
                ActorKind::Burst { .. } if matches!(was.kind, ActorKind::Prop(_)) => {
                    cue(Clip::Burst, actor.position, 40.0)
                }
                _ => {}
            }
        }
        doings(&before, frame).into_iter().for_each(|(clip, at, metres)| cue(clip, at, metres));
        let is_due = frame.tick / BELL_TICKS != before.tick / BELL_TICKS;
        let is_alarm =
            is_due && frame.villager_actors().any(|(_, villager)| villager.mood == Mood::Fleeing);
        let has_broken_out = frame.fire.outbreaks > before.fire.outbreaks;
        if is_alarm || has_broken_out && frame.villagers.alive > 0 {
            let centre = view.store.blueprint().centre.map_or(feet, ground_position);
            cue(Clip::Bell, centre + Vec3::Y * ((feet - centre).y as f32 + 8.0), 45.0);
        }
        cues
    }
}

pub fn listen(
    time: Res<Time<Real>>,
    view: Res<ViewState>,
    mut cues: ResMut<Cues>,
    mut captions: ResMut<Captions>,
) {
    let new = cues.advance(&view);
    new.iter().for_each(|cue| captions.hear_clip(cue.clip, cue.gains, time.elapsed()));
    cues.waiting.extend(new.into_iter().map(|cue| (cue, time.elapsed())));
}
