//! Where each person's feet are planted. The view poses the legs from that.
//!
//! The feet take turns in a gait cycle, whose rate follows the speed. A planted foot stays where it is until
//! its part of the cycle ends or the body has left it behind. It then swings, and lands a little ahead.

use bevy::prelude::*;
use serde::Serialize;

use super::walker::Walker;
use crate::frame::{self, Foot, Imprint, TICK_SECONDS, foot_landing};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::soil::{MUD_HINDRANCE, Soil};
use crate::sim::{Health, Level, Physics, Player, sorted};
use crate::world::Group;

/// The body passes over a planted foot by no more than the first of these, and lifts it at once past the second.
const STANCE_METRES: [f32; 2] = [0.66, 0.47];
/// The share of a cycle for which a foot is down, at a walk. At a run it is less than half.
const WALKING_DUTY: f32 = 0.6;
const RADIANS_PER_SECOND: f32 = 9.0;

#[derive(Component, Clone, Serialize)]
pub struct Footsteps {
    /// Left, and right.
    pub feet: [Foot; 2],
    pub facing: Vec2,
    /// Eased, so that a walk blends into a run.
    pub velocity: Vec2,
    /// Of the left foot, which lands at 0. The right is half a cycle on.
    phase: f32,
    last: WorldPosition,
}

impl Footsteps {
    pub fn stride(&self) -> frame::Stride {
        frame::Stride { feet: self.feet, velocity: self.velocity }
    }

    fn standing(at: WorldPosition, facing: Vec2) -> Self {
        let foot = |n| Foot {
            foothold: at + foot_landing(n, facing, Vec2::ZERO).extend(0.0).xzy(),
            toward: facing,
            swing: 0.0,
        };
        Self { feet: [0, 1].map(foot), facing, velocity: Vec2::ZERO, phase: 0.0, last: at }
    }

    fn is_settled(&self, at: WorldPosition) -> bool {
        let is_home = |(n, foot): (usize, &Foot)| {
            let stray =
                (foot.foothold - at).as_vec3().xz() - foot_landing(n, self.facing, Vec2::ZERO);
            foot.swing == 0.0 && stray.length() < 0.07 && foot.toward.dot(self.facing) > 0.85
        };
        self.velocity == Vec2::ZERO && self.feet.iter().enumerate().all(is_home)
    }

    /// `land` is given where a foot comes down, and says what it stands on.
    fn advance(
        &mut self,
        at: WorldPosition,
        heading: Vec2,
        mut land: impl FnMut(WorldPosition) -> WorldPosition,
    ) {
        let moved = (at - std::mem::replace(&mut self.last, at)).as_vec3().xz();
        if moved.length() > 2.0 {
            *self = Self::standing(at, heading);
            return self.feet.iter_mut().for_each(|foot| foot.foothold = land(foot.foothold));
        }
        self.velocity = self.velocity.move_towards(moved / TICK_SECONDS, 14.0 * TICK_SECONDS);
        self.facing = self
            .facing
            .rotate_towards(heading, RADIANS_PER_SECOND * TICK_SECONDS)
            .normalize_or(heading);
        if self.is_settled(at) {
            return;
        }
        let speed = self.velocity.length();
        let cycles_per_second = if speed < 0.2 { 1.6 } else { 0.9 + 0.17 * speed };
        let (step, duty) = (
            cycles_per_second * TICK_SECONDS,
            WALKING_DUTY.min(STANCE_METRES[0] * cycles_per_second / speed.max(0.1)),
        );
        for (n, foot) in self.feet.iter_mut().enumerate() {
            let phase = (self.phase + n as f32 / 2.0).fract();
            if phase + step >= 1.0 && foot.swing > 0.0 {
                let foothold =
                    land(at + foot_landing(n, self.facing, self.velocity).extend(0.0).xzy());
                *foot = Foot { foothold, toward: self.facing, swing: 0.0 };
            } else if foot.swing > 0.0
                || phase >= duty
                || (foot.foothold - at).length() as f32 > STANCE_METRES[1]
            {
                foot.swing += (1.0 - foot.swing) * step / (1.0 - phase).max(2.0 * step);
            }
        }
        self.phase = (self.phase + step).fract();
    }
}

pub(super) fn take_steps(
    mut commands: Commands,
    level: Res<Level>,
    physics: Res<Physics>,
    mut soil: ResMut<Soil>,
    mut people: Query<(
        Entity,
        &RewindId,
        &WorldPosition,
        &Health,
        Option<&mut Footsteps>,
        AnyOf<(&mut Walker, &mut Player)>,
    )>,
) {
    for (entity, _, at, _, stride, (walker, player)) in
        sorted(people.iter_mut().filter(|row| row.3.0 > 0), |row| *row.1)
    {
        let hindrance = MUD_HINDRANCE * f32::from(soil.is_mud(*at));
        let heading = match (walker, player) {
            (Some(mut walker), _) => {
                walker
                    .reborrow()
                    .map_unchanged(|walker| &mut walker.hindrance)
                    .set_if_neq(hindrance);
                walker.heading
            }
            (_, Some(mut player)) => {
                player.hindrance = hindrance;
                (player.heading() * Vec3::NEG_Z).xz()
            }
            _ => continue,
        };
        // A step, a crate or rubble, if there is one within a stride's height.
        let land = |place: WorldPosition| {
            const ABOVE_METRES: f32 = 0.45;
            let hit = physics.cast(
                Group::Villager,
                place + Vec3::Y * ABOVE_METRES,
                Vec3::NEG_Y,
                2.0 * ABOVE_METRES,
            );
            let ground = || {
                ((level.store.ground(place) - place).y as f32).clamp(-ABOVE_METRES, ABOVE_METRES)
            };
            soil.tread(place, Imprint::Feet, heading);
            place
                + Vec3::Y
                    * hit
                        .filter(|(metres, _)| *metres > 0.0)
                        .map_or_else(ground, |(metres, _)| ABOVE_METRES - metres)
        };
        match stride {
            Some(stride)
                if stride.last == *at
                    && stride.facing.dot(heading) > 0.9999
                    && stride.is_settled(*at) => {}
            Some(mut stride) => stride.advance(*at, heading, land),
            None => {
                let (mut stride, mut land) = (Footsteps::standing(*at, heading), land);
                stride.feet.iter_mut().for_each(|foot| foot.foothold = land(foot.foothold));
                commands.entity(entity).insert(stride);
            }
        }
    }
}
