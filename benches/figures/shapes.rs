//! The shape of a grass fire in each wind and direction, beside Anderson's ellipse.

use backburn::fire::{Cell, FireField, Ground, MaterialId, Weather, Wind};
use bevy::math::{Vec2, ops, vec2};

/// A fire burns until its head has gone this far.
const RUN_METRES: i64 = 90;

/// The burnt ground's length along the wind, over its breadth.
fn length_to_breadth(speed: f32, downwind: Vec2) -> f32 {
    let (origin, head, wind) = (Cell::new(0, 0), downwind * RUN_METRES as f32, downwind * speed);
    let mut weather = Weather::from(Wind::new(wind.x, wind.y));
    weather.embers = false;
    let mut field = FireField::new(|_| Ground::flat(MaterialId::GRASS));
    field.ignite(origin);
    while !field.cell(Cell::new(head.x as i64, head.y as i64)).has_burnt {
        field.step(&weather, 1, None);
    }
    let extent = |along: Vec2| {
        let burnt = origin.disc(2 * RUN_METRES).filter(|cell| field.cell(*cell).has_burnt);
        let places = burnt.map(|cell| vec2(cell.x as f32, cell.z as f32).dot(along));
        let (least, most) =
            places.fold((0f32, 0f32), |(least, most), at| (least.min(at), most.max(at)));
        most - least + 1.0
    };
    extent(downwind) / extent(downwind.perp())
}

pub fn run() {
    for speed in [0.0, 1.0, 2.0, 3.0, 4.0] {
        let anderson = 0.936 * ops::exp(0.2566 * speed) + 0.461 * ops::exp(-0.1548 * speed) - 0.397;
        let directions =
            (0..=90u8).step_by(5).map(|degrees| Vec2::from_angle(f32::from(degrees).to_radians()));
        let mut found =
            Vec::from_iter(directions.map(|downwind| length_to_breadth(speed, downwind)));
        found.sort_by(f32::total_cmp);
        let (least, most) = (found[0], found[found.len() - 1]);
        println!(
            "  length / breadth at {speed} m/s: {least:.2} to {most:.2} (Anderson's is {anderson:.2})"
        );
    }
}
