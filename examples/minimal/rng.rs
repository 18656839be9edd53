//! Three throws of a die, and the same three again after going back.

use backburn::rng::{ReversibleRngPlugin, RngSeed, Stream};
use bevy::prelude::*;

fn main() {
    App::new().add_plugins(ReversibleRngPlugin::seeded(7)).add_systems(Update, throw).update();
}

fn throw(seed: Res<RngSeed>) {
    let mut rng = seed.rng(Stream::named("dice"));
    for _ in 0..2 {
        println!("{:?}", [(); 3].map(|()| rng.range(1..7)));
        rng.jump(-3);
    }
}
