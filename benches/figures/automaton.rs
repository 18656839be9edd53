use backburn::fire::{Cell, FireField, Ground, MaterialId, TILE_CELLS, Weather, Wind};
use bevy::math::Vec2;
use bevy::tasks::TaskPool;

use crate::measure::{best, ratio, seconds};

/// Strips of grass 32 m wide and 128 m apart, which have burnt for `length` and are still alight at the end.
fn strips(count: i64, length: i64, weather: &Weather) -> FireField {
    let is_grass = move |cell: Cell| {
        cell.z.rem_euclid(128) < 32 && (0..count * 128).contains(&cell.z) && cell.x >= 0
    };
    let mut field = FireField::new(move |cell| {
        Ground::flat(if is_grass(cell) { MaterialId::GRASS } else { MaterialId::BARE })
    });
    for (x, strip) in (0..=length).step_by(8).flat_map(|x| (0..count).map(move |strip| (x, strip)))
    {
        (0..32).for_each(|z| field.ignite(Cell::new(x, strip * 128 + z)));
    }
    (0..250).for_each(|_| field.step(weather, 1, None));
    field
}

pub fn run() {
    let (pool, mut weather) = (TaskPool::new(), Weather::default());
    weather.wind = Wind::new(2.0, 0.0);
    let mut field = FireField::new(|cell: Cell| {
        Ground::sloped(MaterialId::FOREST, Vec2::new((cell.z % 7) as f32, 3.0) * 0.05)
    });
    (0..124 * 124).for_each(|n| field.ignite(Cell::new(n % 124 * 8, n / 124 * 8)));
    (0..40).for_each(|_| field.step(&weather, 1, Some(&pool)));
    let [scalar, tuned, alone] = best(25, |n| match n {
        0 => seconds(|| field.step_scalar(&weather, 1)),
        _ => seconds(|| field.step(&weather, 1, (n == 1).then_some(&pool))),
    });
    ratio(
        &format!("scalar twin / tuned, at {} live cells", field.live_tiles() * TILE_CELLS),
        [scalar, tuned],
    );
    ratio("scalar twin / tuned on one thread", [scalar, alone]);

    weather.embers = false;
    let mut fields = [(8, 320), (8, 3200), (80, 320), (8, 320)]
        .map(|(count, length)| strips(count, length, &weather));
    for (world, tiles) in [(0, 1_000), (3, 10_000)] {
        (0..tiles).for_each(|n| {
            fields[world].add_water(Cell::new(n % 100 * 32, -9999 - n / 100 * 32), 1)
        });
    }
    let [usual, burnt, front, world] = best(60, |n| seconds(|| fields[n].step(&weather, 1, None)));
    ratio("a step with 10x the burnt area", [burnt, usual]);
    ratio("a step with 10x the world's stored tiles", [world, usual]);
    ratio("a step with 10x the front", [front, usual]);
}
