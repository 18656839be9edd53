//! The smoke of a landscape's fire where it has only coarse cells.

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::hearths::Hearth;
use crate::frame::{ArrivalMap, Burn};
use crate::view::ViewState;
use crate::world::landscape::{Layer, cover_of_fuel};
use crate::world::map::place_of;
use crate::world::{ChunkKey, chunks_apart};

/// A coarse cell of the front smokes as this many burning square metres do.
const POWER: f32 = 60.0;
/// The front is gathered in squares of at least this many chunks, and of about a quarter of their distance.
const MIN_CHUNKS: u64 = 4;
/// Only the ones that look largest are drawn.
const MAX_HEARTHS: usize = 24;

#[derive(Resource, Default)]
pub struct FarHearths {
    pub hearths: Vec<(ChunkKey, Hearth)>,
    surveyed: (ArrivalMap, ChunkKey),
}

pub fn survey(view: Res<ViewState>, mut far: ResMut<FarHearths>) {
    let (frame, eye) = (&view.frame, view.eye.chunk());
    if far.surveyed.0.is(&frame.arrivals) && far.surveyed.1 == eye {
        return;
    }
    *far = FarHearths { hearths: Vec::new(), surveyed: (frame.arrivals.clone(), eye) };
    let Some(mut real) = view.store.blueprint().sampler() else { return };
    let mut squares = BTreeMap::<ChunkKey, Hearth>::new();
    for cell in frame.arrivals.front() {
        let (own, _) = ChunkKey::locate(cell);
        if frame.burn.patch(own).is_none() {
            let side =
                (chunks_apart(own, eye) as u64 / 4).max(MIN_CHUNKS).next_power_of_two() as i64;
            let [x, z] = [own.x, own.z].map(|n| n - n.rem_euclid(side));
            let (key, (height, fuel)) =
                (ChunkKey { x, z }, real.bilinear_sample(Layer::Coarse, place_of(cell)));
            let place = (place_of(cell) - place_of(key.cell(0))).extend(height).xzy().as_vec3();
            let sum = squares.entry(key).or_default();
            *sum = *sum + Hearth::cell(Burn(2), cover_of_fuel(fuel), false, place).times(POWER);
        }
    }
    let size =
        |(key, hearth): &(ChunkKey, Hearth)| hearth.power / (1 + chunks_apart(*key, eye)) as f32;
    far.hearths.extend(squares);
    far.hearths.sort_by(|a, b| size(b).total_cmp(&size(a)));
    far.hearths.truncate(MAX_HEARTHS);
}
