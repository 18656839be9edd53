//! Lights flat, even grass at its centre and prints the step at which each cell caught, as CSV.
//!
//! `cargo run --example burn -- --wind 3 --toward 45 --size 201`

use std::io::Write;

use backburn::fire::{Cell, FireField, Ground, MaterialId, TILE_CELLS, Weather, Wind};
use clap::Parser;

/// Prints each cell's ignition step, or -1, as the fire first touches an edge.
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
struct Arguments {
    /// Wind speed in metres a second, from 0 to 30.
    #[arg(long, default_value_t = 0.0, value_parser = |text: &str| number(text, 0.0, 30.0))]
    wind: f32,
    /// Where the wind blows to, in degrees: 0 is the first row, 90 the last column.
    #[arg(long, default_value_t = 0.0, value_parser = |text: &str| number(text, -720.0, 720.0))]
    toward: f32,
    /// Cells along each side.
    #[arg(long, default_value_t = 201, value_parser = clap::value_parser!(i64).range(3..=4001))]
    size: i64,
}

fn number(text: &str, least: f32, most: f32) -> Result<f32, String> {
    let value = text.parse().ok().filter(|value| (least..=most).contains(value));
    value.ok_or_else(|| format!("expected a number from {least} to {most}"))
}

fn main() {
    let Arguments { wind, toward, size } = Arguments::parse();
    let (sin, cos) = toward.to_radians().sin_cos();
    let mut weather = Weather::default();
    weather.wind = Wind::new(wind * sin, -wind * cos);
    weather.embers = false;

    let mut field = FireField::new(|_| Ground::flat(MaterialId::GRASS));
    field.ignite(Cell::new(size / 2, size / 2));
    let mut ignition = vec![-1; (size * size) as usize];
    let mut at_edge = false;
    while !at_edge && (field.steps() == 0 || field.live_tiles() > 0) {
        let step = field.steps() as i64;
        field.step(&weather, 0, None);
        for key in field.take_changed_tiles() {
            let Some(tile) = field.tile(key) else { continue };
            for index in (0..TILE_CELLS).filter(|index| tile.cell(*index).has_burnt) {
                let Cell { x, z } = key.cell(index);
                at_edge |= x.min(z) <= 0 || x.max(z) >= size - 1;
                if x.min(z) >= 0 && x.max(z) < size && ignition[(z * size + x) as usize] < 0 {
                    ignition[(z * size + x) as usize] = step;
                }
            }
        }
    }

    let mut output = std::io::stdout().lock();
    for row in ignition.chunks(size as usize) {
        let row: Vec<String> = row.iter().map(i64::to_string).collect();
        if writeln!(output, "{}", row.join(",")).is_err() {
            return;
        }
    }
}
