//! Lights even ground at its centre and prints when each cell caught, as CSV.
//!
//! `cargo run --example burn -- --wind 3 --toward 45 --size 201` burns the game's grass, and
//! `--fuel 102 --slope 20 --moisture 6` burns a standard fuel model at its real rate.

use std::io::Write;
use std::time::Duration;

use backburn::fire::{Cell, Conditions, FireField, FuelModel, Ground, MaterialId, Materials};
use backburn::fire::{TILE_CELLS, Weather, Wind};
use bevy::math::{Vec2, vec2};
use clap::Parser;

/// Prints when each cell of a square metre caught, or -1, as the fire first touches an edge.
///
/// The time is in steps, or with --fuel in seconds of real fire.
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
struct Arguments {
    /// Wind speed at midflame height in metres a second, from 0 to 30.
    #[arg(long, default_value_t = 0.0, value_parser = |text: &str| number(text, 0.0, 30.0))]
    wind: f32,
    /// Where the wind blows to and the ground rises, in degrees: 0 is the first row, 90 the last column.
    #[arg(long, default_value_t = 0.0, value_parser = |text: &str| number(text, -720.0, 720.0))]
    toward: f32,
    /// Cells along each side.
    #[arg(long, default_value_t = 201, value_parser = clap::value_parser!(i64).range(3..=4001))]
    size: i64,
    /// The code of a standard fuel model, such as 1 or 102.
    #[arg(long, value_name = "CODE", value_parser = fuel_code)]
    fuel: Option<u8>,
    /// The ground's rise, from 0 to 200.
    #[arg(long, value_name = "PERCENT", default_value_t = 0.0, requires = "fuel", value_parser = |text: &str| number(text, 0.0, 200.0))]
    slope: f32,
    /// The water in all dead fuel, from 0 to 100. Live fuel has 90.
    #[arg(long, value_name = "PERCENT", default_value_t = 6.0, requires = "fuel", value_parser = |text: &str| number(text, 0.0, 100.0))]
    moisture: f32,
}

fn number(text: &str, least: f32, most: f32) -> Result<f32, String> {
    let value = text.parse().ok().filter(|value| (least..=most).contains(value));
    value.ok_or_else(|| format!("expected a number from {least} to {most}"))
}

fn fuel_code(text: &str) -> Result<u8, String> {
    let is_known =
        |code: &u8| FuelModel::from_code(*code).is_some() || matches!(code, 91..=93 | 98 | 99);
    text.parse().ok().filter(is_known).ok_or_else(|| {
        "expected a standard fuel model: 1-13, 91-93, 98, 99, 101-109, 121-124, 141-149, 161-165, 181-189 or 201-204".into()
    })
}

fn is_at_edge(cell: Cell, size: i64) -> bool {
    cell.x.min(cell.z) <= 0 || cell.x.max(cell.z) >= size - 1
}

fn burn_grass(weather: &Weather, size: i64) -> Vec<f64> {
    let mut field = FireField::new(|_| Ground::flat(MaterialId::GRASS));
    field.ignite(Cell::new(size / 2, size / 2));
    let mut ignition = vec![-1.0; (size * size) as usize];
    let mut at_edge = false;
    while !at_edge && (field.steps() == 0 || field.live_tiles() > 0) {
        let step = field.steps() as f64;
        field.step(weather, 0, None);
        for key in field.take_changed_tiles() {
            let Some(tile) = field.tile(key) else { continue };
            for index in (0..TILE_CELLS).filter(|index| tile.cell(*index).has_burnt) {
                let Cell { x, z } = key.cell(index);
                at_edge |= is_at_edge(key.cell(index), size);
                if x.min(z) >= 0 && x.max(z) < size && ignition[(z * size + x) as usize] < 0.0 {
                    ignition[(z * size + x) as usize] = step;
                }
            }
        }
    }
    ignition
}

/// It is `None` for what will not burn.
fn burn_fuel(
    code: u8,
    gradient: Vec2,
    conditions: Conditions,
    weather: &Weather,
    size: i64,
) -> Option<Vec<f64>> {
    let fuel = FuelModel::from_code(code)?;
    let head = fuel.head_fire(conditions, gradient)?;
    let mut field =
        FireField::with_fuel_models(move |_| Ground::wild(fuel, gradient), Materials::default());
    field.set_conditions(conditions);
    // The times do not depend on this, which only says how often we look.
    field.set_step_duration(Duration::from_secs_f32(4.0 * 60.0 / head.metres_per_minute));
    field.ignite(Cell::new(size / 2, size / 2));
    let cells = || (0..size * size).map(|n| Cell::new(n % size, n / size));
    let edge: Vec<Cell> = cells().filter(|cell| is_at_edge(*cell, size)).collect();
    let end = loop {
        let before = field.elapsed();
        field.step(weather, 0, None);
        let first = edge.iter().filter_map(|cell| field.arrival(*cell)).min();
        if let Some(end) = first.or((field.elapsed() == before).then_some(before)) {
            break end;
        }
    };
    let seconds = |cell| {
        field.arrival(cell).filter(|time| *time <= end).map_or(-1.0, |time| time.as_secs_f64())
    };
    Some(cells().map(seconds).collect())
}

fn main() {
    let Arguments { wind, toward, size, fuel, slope, moisture } = Arguments::parse();
    let (sin, cos) = toward.to_radians().sin_cos();
    let mut weather = Weather::from(Wind::new(wind * sin, -wind * cos));
    weather.embers = false;
    let mut conditions = Conditions::from(weather.wind);
    conditions.dead_moisture_permille = (moisture * 10.0).round() as u16;

    let ignition = match fuel {
        None => burn_grass(&weather, size),
        Some(code) => burn_fuel(code, vec2(sin, -cos) * slope / 100.0, conditions, &weather, size)
            .unwrap_or_else(|| vec![-1.0; (size * size) as usize]),
    };
    let mut output = std::io::stdout().lock();
    for row in ignition.chunks(size as usize) {
        let row: Vec<String> =
            row.iter().map(|time| ((time * 100.0).round() / 100.0).to_string()).collect();
        if writeln!(output, "{}", row.join(",")).is_err() {
            return;
        }
    }
}
