use std::hint::black_box;

use backburn::rng::{HashRng, Murmur2, Stream};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::measure::{best, ratio, seconds};

fn per_draw(rng: impl Rng) -> f64 {
    const DRAWS: u32 = 1_000_000;
    let mut rng = black_box(rng);
    seconds(|| (0..DRAWS).for_each(|_| _ = black_box(rng.next_u64()))) / f64::from(DRAWS)
}

pub fn run() {
    let [ours, small, murmur] = best(200, |n| match n {
        0 => per_draw(HashRng::new(1, Stream::default())),
        1 => per_draw(SmallRng::seed_from_u64(1)),
        _ => per_draw(HashRng::<Murmur2>::seed_from_u64(1)),
    });
    ratio("a draw / one from SmallRng", [ours, small]);
    ratio("a Murmur2 draw / one from SmallRng", [murmur, small]);
}
