//! What a jet of water does, whoever holds it: it pushes light props, soaks the ground, and puts out what it lands on.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::flammable::{Burning, Flammable};
use super::hoses::Hose;
use super::soil::Soil;
use super::{Body, Physics};
use crate::fire::{Cell, FireField, Weather};
use crate::frame::{TICK_SECONDS, WaterJet};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::world::Group;

/// It is followed in this many straight parts.
const PARTS: u8 = 4;
/// A dose lands every third tick, on ground that is not yet this wet.
const DOSE: u16 = 7000;
const SOAKED: u16 = 18_000;
/// From a tank, and from a hose: its force in newtons, and the tenths of a millimetre that a dose leaves lying.
const STRENGTH: [(f32, u16); 2] = [(260.0, 4), (520.0, 8)];

/// The first thing that `group` meets: its id, a point just within it, and the way that the water goes.
fn hit(
    jet: &WaterJet,
    physics: &Physics,
    group: Group,
    feet: WorldPosition,
) -> Option<(RewindId, Vec3, Vec3)> {
    (0..PARTS).find_map(|part| {
        let [from, to] = [part, part + 1].map(|part| jet.point(f32::from(part) / f32::from(PARTS)));
        let way = (to - from).try_normalize()?;
        physics
            .cast(group, feet + from, way, from.distance(to))
            .map(|(metres, id)| (id, from + way * (metres + 0.3), way))
    })
}

/// Wets a cell by up to `dose`, unless it is soaked already.
pub(super) fn soak(field: &mut FireField, cell: Cell, dose: u16) {
    field.add_water(cell, SOAKED.saturating_sub(field.cell(cell).moisture).min(dose));
}

#[derive(SystemParam)]
pub(super) struct Sprayer<'w, 's> {
    commands: Commands<'w, 's>,
    weather: Res<'w, Weather>,
    pub field: ResMut<'w, FireField>,
    soil: ResMut<'w, Soil>,
    physics: ResMut<'w, Physics>,
    things: Query<
        'w,
        's,
        (Entity, &'static RewindId, &'static WorldPosition, &'static Body, Has<Burning>),
        With<Flammable>,
    >,
    hoses: Query<'w, 's, &'static mut Hose>,
}

impl Sprayer<'_, '_> {
    /// One tick of spraying at `aim` from `feet`, with the hose of `holder` or else from a tank. It
    /// gives where the water lands.
    pub fn spray(
        &mut self,
        feet: WorldPosition,
        aim: Vec3,
        holder: Option<RewindId>,
        ticks_in_use: u32,
    ) -> Vec3 {
        for mut hose in
            self.hoses.iter_mut().filter(|hose| holder.is_some() && hose.holder == holder)
        {
            hose.is_pressurised = true;
        }
        let (newtons, depth) = STRENGTH[usize::from(holder.is_some())];
        let jet = WaterJet::aimed(Vec3::Y * 1.3, aim, self.weather.wind.velocity());
        let landing = hit(&jet, &self.physics, Group::Tool, feet)
            .map_or(jet.point(1.0), |(_, point, _)| point);
        if let Some((id, _, way)) = hit(&jet, &self.physics, Group::Hand, feet)
            && let Some((.., body, _)) = self.things.iter().find(|row| *row.1 == id)
        {
            self.physics.push(body, way.with_y(0.0).normalize_or_zero() * newtons * TICK_SECONDS);
        }
        if ticks_in_use % 3 == 1 {
            for cell in Cell::containing(feet + landing).disc(2) {
                soak(&mut self.field, cell, DOSE);
                self.soil.pour(cell, depth);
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
