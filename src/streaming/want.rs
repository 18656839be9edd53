//! A request to stream a resource, with its priority and level of detail. It is also called a *prod*.

/// One prod: how much a resource is wanted, and in how much detail.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias("request", "LOD"))]
pub struct Want {
    /// Any positive number. Only ratios matter, and they hold as priorities decay.
    pub priority: f32,
    /// The ideal level, from 0 for the coarsest. Any past the finest means the finest.
    pub level: u8,
    /// The distance to the nearest point of the thing, from which its dependencies choose a level.
    pub distance_metres: f32,
}

impl Want {
    /// A priority for what must be there now, such as the ground underfoot.
    pub const TOP_PRIORITY: f32 = 1e9;

    /// A prod from no particular distance.
    pub fn new(priority: f32, level: u8) -> Self {
        Self { priority, level, distance_metres: 0.0 }
    }

    /// The prod from this distance.
    #[must_use]
    pub fn at(self, distance_metres: f32) -> Self {
        Self { distance_metres, ..self }
    }
}
