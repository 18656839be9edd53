//! The view's input: the two simulation frames to interpolate between, and the viewpoint (`Eye`).
//!
//! The screen is drawn at any rate, and frames come sixty times a second, so positions are
//! interpolated between two of them.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use bevy::prelude::*;

use crate::fire::Cell;
use crate::frame::{
    Actor, ActorId, EYE_METRES, Frame, MAX_PITCH, SURFACE_WIND_SHARE, Switch, Switches,
    TICKS_PER_SECOND, TURN_STEPS, Tool, facing,
};
use crate::position::{RenderOrigin, WorldPosition};
use crate::session::{Origin, Recording};
use crate::world::{ChunkKey, ChunkStore, chunk_at};

/// Something that moves further than this in a tick has travelled, and is not blended.
const LEAP_METRES: f64 = 8.0;
/// A replay is streamed for this far ahead of its camera.
const LOOK_AHEAD_TICKS: f64 = 5.0 * TICKS_PER_SECOND as f64;

/// A point of view.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Eye {
    pub position: WorldPosition,
    /// Radians right of north, and up.
    pub look: Vec2,
}

impl Eye {
    /// How steeply the view from the air looks down.
    const AIR_RADIANS: f32 = 0.74;
    /// The lowest and the highest that the view from the air goes, over the place that it looks at.
    pub const AIR_METRES: [f32; 2] = [25.0, 10_000.0];

    /// Looks north and down at `place`, from this far above it. Where a hill behind is in the way, it
    /// moves in over the place and looks more steeply down.
    pub fn in_the_air(store: &ChunkStore, place: WorldPosition, metres: f32) -> Self {
        let usual = metres / ops::tan(Self::AIR_RADIANS);
        let is_clear = |back: &f32| {
            let under = |share: f32| store.rough_ground(place + Vec3::Z * back * share) - place;
            [0.5, 1.0].into_iter().all(|share| (under(share).y as f32) < 0.8 * metres * share)
        };
        let back =
            (1..=8u8).rev().map(|n| usual * f32::from(n) / 8.0).find(is_clear).unwrap_or(0.0);
        let look = vec2(0.0, -ops::atan2(metres, back));
        Self { position: place + vec3(0.0, metres, back), look }
    }

    pub fn rotation(&self) -> Quat {
        facing(self.look)
    }

    pub fn chunk(&self) -> ChunkKey {
        chunk_at(self.position)
    }

    /// The vector from here to `position`.
    pub fn to(&self, position: WorldPosition) -> Vec3 {
        (position - self.position).as_vec3()
    }

    pub fn turn(&mut self, radians: Vec2) {
        let max = f32::from(MAX_PITCH) * TAU / TURN_STEPS;
        self.look = vec2(self.look.x + radians.x, (self.look.y + radians.y).clamp(-max, max));
    }
}

/// The player of another run, who is drawn beside this one's. No frame has them.
#[derive(Clone, Copy)]
pub struct Ghost {
    /// Their body in the ticks of [`ViewState::previous`] and [`ViewState::frame`].
    pub previous: Actor,
    pub body: Actor,
    /// The tool that they are working with.
    pub tool: Option<Tool>,
}

impl Ghost {
    /// The id of its body, which no actor of a frame has.
    pub const ID: ActorId = ActorId(u64::MAX);
}

/// Its positions are counted from the world's origin. [`Self::place`] adds `--origin` to them.
#[derive(Resource, Clone, Default)]
pub struct ViewState {
    /// The level's chunks. The simulation keeps its own, so nothing that the view loads can reach it.
    pub store: Arc<ChunkStore>,
    pub origin: Origin,
    pub switches: Switches,
    pub previous: Arc<Frame>,
    pub frame: Arc<Frame>,
    /// How far the moment shown is from `previous` to `frame`, from 0 to 1.
    pub blend: f32,
    pub eye: Eye,
    /// Whether the eye is the player's own.
    pub is_first_person: bool,
    pub ghost: Option<Ghost>,
    /// Places where the eye may soon be, so that streaming can load them early.
    pub future: Vec<WorldPosition>,
    /// The wind in metres a second, without the gusts that would make smoke jerk. It is that of the
    /// whole level, before any hill bends it.
    pub wind: Vec3,
    /// The seconds undone in each second. It is zero unless time runs backward.
    pub rewind_speed: f32,
}

impl ViewState {
    /// The moment between two consecutive frames, through the player's eyes.
    pub fn between(recording: &Recording, [previous, frame]: [Arc<Frame>; 2], blend: f32) -> Self {
        let (store, origin) = (Arc::clone(&recording.store), recording.header.origin);
        let switches = frame.switches;
        let mut view = Self { store, origin, switches, previous, frame, blend, ..default() };
        view.is_first_person = true;
        let status = &view.frame.status;
        let toward = facing(vec2(status.weather.mean_wind_degrees.to_radians(), 0.0));
        // Sessions before version 3 of the rules store the wind at the ground. Later ones on a
        // landscape store a forecast's wind, at 10 m.
        let is_forecast =
            recording.header.landscape.is_some() && recording.header.rules_version > 2;
        let share = if is_forecast { SURFACE_WIND_SHARE } else { 1.0 };
        view.wind = toward * Vec3::NEG_Z * (status.weather.mean_wind_metres_per_second * share);
        let (from, to) = (view.previous.player.look, view.frame.player.look);
        let turn = (to - from).with_x((to.x - from.x + PI).rem_euclid(TAU) - PI);
        view.eye = Eye { position: view.feet() + Vec3::Y * EYE_METRES, look: from + turn * blend };
        view
    }

    /// The moment at a fractional tick of a recording that is being played at `speed` times real time.
    pub fn at(recording: &mut Recording, tick: f64, speed: f64) -> Self {
        let mut frame = |tick: f64| recording.track.frame(tick as u64);
        let ahead = (speed != 0.0).then(|| frame(tick + LOOK_AHEAD_TICKS.copysign(speed)));
        let future = ahead.iter().map(|frame| frame.player.feet).collect();
        let frames = [tick.floor(), tick.ceil()].map(frame);
        let rewind_speed = (-speed).max(0.0) as f32;
        Self { future, rewind_speed, ..Self::between(recording, frames, tick.fract() as f32) }
    }

    /// From 0 when time runs forward, toward 1 for the fastest rewind.
    pub fn rewind_strength(&self) -> f32 {
        self.rewind_speed.sqrt() / (self.rewind_speed.sqrt() + 1.5)
    }

    pub fn disable(&mut self, switches: &[Switch]) {
        switches.iter().for_each(|switch| self.switches.set(*switch, false));
    }

    pub fn look_from(&mut self, eye: Eye) {
        (self.eye, self.is_first_person) = (eye, false);
    }

    /// The absolute position at which a place in the world is drawn.
    pub fn place(&self, position: WorldPosition) -> WorldPosition {
        self.origin.place(position)
    }

    /// The same place in render space.
    pub fn to_render(&self, origin: &RenderOrigin, position: WorldPosition) -> Vec3 {
        origin.to_render(self.place(position))
    }

    /// The wind at a place, as the land there bends it.
    pub fn wind_at(&self, position: WorldPosition) -> Vec3 {
        let blueprint = self.store.blueprint();
        let sampler = blueprint.sampler().filter(|_| blueprint.spread.terrain_wind);
        let terrain = sampler.map(|mut sampler| sampler.terrain_wind(Cell::containing(position)));
        terrain.unwrap_or_default().bend(self.wind.xz()).extend(0.0).xzy()
    }

    pub fn feet(&self) -> WorldPosition {
        self.blended(self.previous.player.feet, self.frame.player.feet)
    }

    /// An actor of the current frame as it was in the previous one, or as it is now if it is new.
    pub fn before<'a>(&'a self, actor: &'a Actor) -> &'a Actor {
        match &self.ghost {
            Some(ghost) if actor.id == Ghost::ID => &ghost.previous,
            _ => self.previous.actor(actor.id).unwrap_or(actor),
        }
    }

    /// The position and rotation of an actor of the current frame, at the moment shown.
    pub fn pose(&self, actor: &Actor) -> (WorldPosition, Quat) {
        let before = self.before(actor);
        let position = self.blended(before.position, actor.position);
        (position, before.rotation.slerp(actor.rotation, self.blend))
    }

    /// The points of a hose or a cloth at the moment shown, as vectors from the eye.
    pub fn points(&self, before: Option<&[WorldPosition]>, now: &[WorldPosition]) -> Vec<Vec3> {
        let pairs =
            before.filter(|before| before.len() == now.len()).unwrap_or(now).iter().zip(now);
        pairs.map(|(from, to)| self.eye.to(self.blended(*from, *to))).collect()
    }

    fn blended(&self, from: WorldPosition, to: WorldPosition) -> WorldPosition {
        if (to - from).length() > LEAP_METRES { to } else { from.lerp(to, self.blend) }
    }

    pub fn seconds(&self) -> f64 {
        (self.previous.tick as f64).lerp(self.frame.tick as f64, self.blend.into())
            / TICKS_PER_SECOND as f64
    }

    /// The fire's own clock, which stands still while the fire is switched off.
    pub fn fire_seconds(&self) -> f64 {
        let [from, to] = [&self.previous, &self.frame].map(|frame| frame.fire.ticks as f64);
        from.lerp(to, self.blend.into()) / TICKS_PER_SECOND as f64
    }
}
