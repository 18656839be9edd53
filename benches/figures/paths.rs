use bevy::math::{IVec2, ivec2};

use crate::measure::{best, ratio, seconds};
use backburn::internals::Grid;
use backburn::rng::{HashRng, Stream};

pub fn run() {
    // Open ground with a tenth of it under buildings of up to 24 cells a side.
    let mut rng = HashRng::new(1, Stream::default());
    let mut cell = |side: u64| ivec2(rng.below(side) as i32, rng.below(side) as i32);
    let buildings: Vec<(IVec2, IVec2)> = (0..30).map(|_| (cell(256), cell(20) + 5)).collect();
    let grid = Grid::new(256, |at| {
        !buildings
            .iter()
            .any(|(corner, size)| at.cmpge(*corner).all() && at.cmplt(corner + size).all())
    });
    let trips: Vec<[IVec2; 2]> = (0..300)
        .map(|_| [cell(256), cell(256)])
        .filter(|ends| ends.iter().all(|end| grid.is_open(*end)))
        .collect();
    let search = |n, [from, to]: &[IVec2; 2]| {
        if n == 0 {
            grid.plain_cost(*from, *to)
        } else {
            grid.path(*from, *to).map(|(_, cost)| cost)
        }
    };
    let times = best(10, |n| {
        seconds(|| trips.iter().filter_map(|trip| search(n, trip)).sum::<u32>())
            / trips.len() as f64
    });
    ratio("A* / jump point search", times);
}
