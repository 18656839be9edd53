//! The sources of smoke along a landscape's distant front, where the fire has only coarse cells.

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::sources::SmokeSource;
use crate::fire::FireType;
use crate::frame::{ArrivalMap, Burn};
use crate::view::scene::ViewState;
use crate::world::landscape::{Layer, cover_of_fuel};
use crate::world::map::place_of;
use crate::world::{ChunkKey, chunks_apart};

/// A coarse cell of the front smokes as this many burning square metres do.
const POWER: f32 = 60.0;
/// One in the crowns smokes this many times as much.
const CROWN_FACTOR: f32 = 4.0;
/// The front is gathered in squares of at least this many chunks, and of about a quarter of their distance.
const MIN_CHUNKS: u64 = 4;
/// Only the ones that look largest are drawn.
const MAX_SOURCES: usize = 24;

#[derive(Resource, Default)]
pub struct FarSmokeSources {
    pub sources: Vec<(ChunkKey, SmokeSource)>,
    gathered_from: (ArrivalMap, ChunkKey),
}

pub fn gather(view: Res<ViewState>, mut far: ResMut<FarSmokeSources>) {
    let (frame, eye) = (&view.frame, view.eye.chunk());
    if far.gathered_from.0.is(&frame.arrivals) && far.gathered_from.1 == eye {
        return;
    }
    *far = FarSmokeSources { sources: Vec::new(), gathered_from: (frame.arrivals.clone(), eye) };
    let Some(mut sampler) = view.store.blueprint().sampler() else { return };
    let mut squares = BTreeMap::<ChunkKey, SmokeSource>::new();
    for cell in frame.arrivals.front() {
        let (own, _) = ChunkKey::locate(cell);
        if frame.burn.patch(own).is_none() {
            let side =
                (chunks_apart(own, eye) as u64 / 4).max(MIN_CHUNKS).next_power_of_two() as i64;
            let [x, z] = [own.x, own.z].map(|n| n - n.rem_euclid(side));
            let (key, (height, fuel)) =
                (ChunkKey { x, z }, sampler.bilinear_sample(Layer::Coarse, place_of(cell)));
            let place = (place_of(cell) - place_of(key.cell(0))).extend(height).xzy().as_vec3();
            let is_crowning = frame.arrivals.fire_type_near(cell) > Some(FireType::Surface);
            let power = POWER * if is_crowning { CROWN_FACTOR } else { 1.0 };
            let sum = squares.entry(key).or_default();
            *sum =
                *sum + SmokeSource::cell(Burn(2), cover_of_fuel(fuel), false, place).times(power);
        }
    }
    let size = |(key, source): &(ChunkKey, SmokeSource)| {
        source.power / (1 + chunks_apart(*key, eye)) as f32
    };
    far.sources.extend(squares);
    far.sources.sort_by(|a, b| size(b).total_cmp(&size(a)));
    far.sources.truncate(MAX_SOURCES);
}
