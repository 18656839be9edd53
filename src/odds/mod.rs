//! Fires that nobody fights, run by the hundred on a landscape, to find the chance that each place burns.
//!
//! A [`Study`] is a level, and how its wind and its ignition vary from fire to fire. Each fire has a
//! number, from which alone it is drawn. So the fires can run in any order on any thread, and two
//! levels can be compared on the same ones. [`Odds`] adds them up, in integers, so that the order
//! leaves no trace.
//!
//! It is the game's own fire and weather, but in cells of 16 m, with no people and no heat. So a house
//! does not burn here: it is *reached* when the fire comes within 30 m of it.

mod study;
mod tally;
#[cfg(test)]
mod tests;

pub use self::study::{Ignition, Study, Trial, Uncertainty};
pub use self::tally::{Odds, Tally};

/// It goes on every picture and card that shows a fire on real land.
pub const DISCLAIMER: &str = "This is a game, and not a tool for safety decisions.";
