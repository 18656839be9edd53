//! A jet of water, whoever holds it: an arc that the wind bends, which pushes light things and soaks the ground.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::flammable::{Burning, Flammable};
use super::hoses::Hose;
use super::soil::Soil;
use super::{Body, Id, Level, Physics, TICK_SECONDS};
use crate::fire::{Cell, FireField, Weather};
use crate::position::WorldPosition;
use crate::world::Group;

/// It is followed in this many straight parts.
const PARTS: u8 = 4;
/// The wind carries it this many seconds' worth, for each square metre of its length.
const DRIFT: f32 = 0.0012;
/// A dose lands every third tick, on ground that is not yet this wet.
const DOSE: u16 = 7000;
const SOAKED: u16 = 18_000;
/// From a tank, and from a hose: its force in newtons, and the tenths of a millimetre that a dose leaves lying.
const STRENGTH: [(f32, u16); 2] = [(260.0, 4), (520.0, 8)];

/// Both its ends are from one place, such as its holder's feet.
#[derive(Clone, Copy, Debug)]
pub struct Jet {
    pub from: Vec3,
    /// Where it would land in a calm.
    aim: Vec3,
    drift: Vec3,
}

impl Jet {
    fn drift(metres: Vec3, wind: Vec2) -> Vec3 {
        wind.extend(0.0).xzy() * DRIFT * metres.length_squared()
    }

    pub(super) fn aimed(from: Vec3, aim: Vec3, wind: Vec2) -> Self {
        Self { from, aim, drift: Self::drift(aim - from, wind) }
    }

    /// The one that ends at `to`.
    pub fn landing(from: Vec3, to: Vec3, wind: Vec2) -> Self {
        let drift = Self::drift(to - from, wind);
        Self { from, aim: to - drift, drift }
    }

    /// From 0 at the nozzle to 1 where it lands.
    pub fn point(&self, along: f32) -> Vec3 {
        let arch = Vec3::Y * along * (1.0 - along) * 0.3 * self.from.distance(self.aim);
        self.from.lerp(self.aim, along) + arch + self.drift * along * along
    }

    /// The first thing that `group` meets: its id, a point just within it, and the way that the water goes.
    fn hit(
        &self,
        physics: &Physics,
        group: Group,
        feet: WorldPosition,
    ) -> Option<(Id, Vec3, Vec3)> {
        (0..PARTS).find_map(|part| {
            let [from, to] =
                [part, part + 1].map(|part| self.point(f32::from(part) / f32::from(PARTS)));
            let way = (to - from).try_normalize()?;
            physics
                .cast(group, feet + from, way, from.distance(to))
                .map(|(metres, id)| (id, from + way * (metres + 0.3), way))
        })
    }
}

#[derive(SystemParam)]
pub(super) struct Jets<'w, 's> {
    commands: Commands<'w, 's>,
    level: Res<'w, Level>,
    weather: Res<'w, Weather>,
    pub field: ResMut<'w, FireField>,
    soil: ResMut<'w, Soil>,
    physics: ResMut<'w, Physics>,
    things: Query<
        'w,
        's,
        (Entity, &'static Id, &'static WorldPosition, &'static Body, Has<Burning>),
        With<Flammable>,
    >,
    hoses: Query<'w, 's, &'static mut Hose>,
}

impl Jets<'_, '_> {
    /// One tick of spraying at `aim` from `feet`, with the hose of `holder` or else from a tank. It
    /// gives where the water lands.
    pub fn spray(
        &mut self,
        feet: WorldPosition,
        aim: Vec3,
        holder: Option<Id>,
        ticks_in_use: u32,
    ) -> Vec3 {
        for mut hose in
            self.hoses.iter_mut().filter(|hose| holder.is_some() && hose.holder == holder)
        {
            hose.is_pressurised = true;
        }
        let (mut landing, (newtons, depth)) = (aim, STRENGTH[usize::from(holder.is_some())]);
        if self.level.scenario.physical {
            let jet = Jet::aimed(Vec3::Y * 1.3, aim, self.weather.wind.velocity());
            landing = jet
                .hit(&self.physics, Group::Tool, feet)
                .map_or(jet.point(1.0), |(_, point, _)| point);
            if let Some((id, _, way)) = jet.hit(&self.physics, Group::Hand, feet)
                && let Some((.., body, _)) = self.things.iter().find(|row| *row.1 == id)
            {
                self.physics
                    .push(body, way.with_y(0.0).normalize_or_zero() * newtons * TICK_SECONDS);
            }
        }
        if ticks_in_use % 3 == 1 {
            for cell in Cell::containing(feet + landing).disc(2) {
                let room = SOAKED.saturating_sub(self.field.cell(cell).moisture);
                self.field.add_water(cell, room.min(DOSE));
                if self.level.scenario.physical {
                    self.soil.pour(cell, depth);
                }
            }
            for (entity, ..) in
                self.things.iter().filter(|row| row.4 && (*row.2 - (feet + landing)).length() < 2.5)
            {
                self.commands.entity(entity).remove::<Burning>();
            }
        }
        landing
    }
}
