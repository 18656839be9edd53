//! The forecast and the odds: what a level's fire does if nobody fights it.
//!
//! Each runs in the `background`, and starts again after each edit. On generated land the forecast is
//! a `prediction` by the real simulation. On a landscape a fire may take days to arrive, so it is an
//! `outlook` by the quicker fire of [`crate::odds`]. A `comparison` runs many such fires, with the
//! level's fuel breaks and without them. Both of those are shown as a `fire_map`.

mod background;
mod comparison;
mod fire_map;
mod following;
mod outlook;
mod prediction;

pub use self::comparison::{Comparison, Question};
pub use self::fire_map::FireMap;
pub use self::following::Forecast;
pub(super) use self::following::plugin;
pub use self::outlook::{Ending, Outlook};
pub use self::prediction::time_color;
