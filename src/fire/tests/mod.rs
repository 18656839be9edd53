//! Tests of whole fields, and the terrains and helpers that those of wild fuel share.

mod coarse;
mod crowns;
mod materials;
mod saving;
mod spread;
mod weather;

use std::time::Duration;

use bevy::math::{Vec2, vec2};

use crate::fire::{Cell, Conditions, FireField, FuelModel, Ground, MaterialId};
use crate::fire::{Materials, RegionKey, Terrain, TileKey, Weather, Wind};

const SHORT_GRASS: u8 = 102;
const CHAPARRAL: u8 = 4;
const ORIGIN: Cell = Cell::new(0, 0);

fn model(code: u8) -> FuelModel {
    FuelModel::from_code(code).unwrap()
}

fn wind(velocity: Vec2) -> Conditions {
    Wind::new(velocity.x, velocity.y).into()
}

/// Ground that may be coarse anywhere.
struct Wide<F>(F);

impl<F: Fn(Cell) -> Ground + Send + Sync + 'static> Terrain for Wide<F> {
    fn ground(&self, cell: Cell) -> Ground {
        self.0(cell)
    }

    fn may_be_coarse(&self, _: TileKey) -> bool {
        true
    }
}

fn level(code: u8) -> impl Fn(Cell) -> Ground + Copy {
    move |_| Ground::wild(model(code), Vec2::ZERO)
}

/// Patches of several fuels and of rock, on slopes that vary.
fn mosaic(cell: Cell) -> Ground {
    let gradient = vec2((cell.x % 41) as f32, (cell.z % 29) as f32) / 80.0;
    let code =
        [1, 102, 145, 0, 122, 4, 104][(cell.x / 5 * 3 + cell.z / 7 * 5).rem_euclid(7) as usize];
    FuelModel::from_code(code).map_or_else(Ground::default, |fuel| Ground::wild(fuel, gradient))
}

fn unlit(terrain: impl Terrain, velocity: Vec2) -> FireField {
    let mut field = FireField::with_fuel_models(terrain, Materials::default());
    field.set_conditions(wind(velocity));
    field
}

fn run(field: &mut FireField, steps: u32, seconds: f32) {
    let weather = Weather { embers: false, ..Weather::default() };
    field.set_step_duration(Duration::from_secs_f32(seconds / steps as f32));
    for _ in 0..steps {
        field.step(&weather, 0, None);
        (0..9).for_each(|_| field.catch_up());
    }
}

fn metres_per_second(code: u8, velocity: Vec2) -> f32 {
    model(code).head_fire(wind(velocity), Vec2::ZERO).unwrap().metres_per_minute / 60.0
}

fn burnt(field: &FireField, radius: i64) -> impl Iterator<Item = Vec2> {
    let cells = ORIGIN.disc(radius).filter(|cell| field.arrival(*cell).is_some());
    cells.map(|cell| vec2(cell.x as f32, cell.z as f32))
}

fn bytes(field: &FireField) -> Vec<u8> {
    let mut bytes = Vec::new();
    field.save(&mut bytes).unwrap();
    bytes
}
