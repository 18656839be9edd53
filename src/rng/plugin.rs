//! The Bevy plugin, which gives an app one seed for all of its streams.

use bevy::prelude::*;

use super::{HashRng, Murmur2, Stream};

/// Inserts the [`RngSeed`] resource.
#[derive(Debug, Default)]
#[doc(alias = "random")]
pub struct ReversibleRngPlugin {
    seed: u64,
}

impl ReversibleRngPlugin {
    /// The plugin with a seed other than zero.
    pub fn seeded(seed: u64) -> Self {
        Self { seed }
    }
}

impl Plugin for ReversibleRngPlugin {
    fn build(&self, app: &mut App) {
        app.insert_resource(RngSeed(self.seed));
        // A simulation that is built on `App::empty` has no registry.
        if app.world().contains_resource::<AppTypeRegistry>() {
            app.register_type::<RngSeed>()
                .register_type::<HashRng>()
                .register_type::<HashRng<Murmur2>>();
        }
    }
}

/// The app's seed. Systems only read it, so they draw in parallel and in any order.
#[derive(Resource, Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Resource, Default)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[doc(alias("world seed", "random seed"))]
pub struct RngSeed(pub u64);

impl RngSeed {
    /// A cursor at the start of `stream`. It is also a component, for an entity to keep.
    pub fn rng(self, stream: Stream) -> HashRng {
        HashRng::new(self.0, stream)
    }
}
