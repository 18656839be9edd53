//! Wildfire as a cellular automaton, in integers, on an endless grid of one-metre cells.
//!
//! A fire that hops from cell to cell grows diamonds. This one moves heat instead: cells conduct
//! it to their eight neighbours, boil off their water, and above their flashpoint turn fuel into
//! more heat. Wind stretches and tilts the conduction, which is what makes the front the ellipse
//! that fire modellers expect. Slopes lean it uphill, and embers fly ahead.
//!
//! ```
//! use backburn::fire::{Cell, FireField, Ground, MaterialId, Weather, Wind};
//!
//! let mut field = FireField::new(|_| Ground::flat(MaterialId::GRASS));
//! let weather = Weather::from(Wind::new(3.0, 0.0));
//! field.ignite(Cell::new(0, 0));
//! for _ in 0..200 {
//!     field.step(&weather, 7, None);
//! }
//! assert!(field.cell(Cell::new(15, 0)).has_burnt);
//! assert!(!field.cell(Cell::new(-15, 0)).has_burnt);
//! ```
//!
//! In an app, add [`FirePlugin`] and insert a [`FireField`]. A clone of a field is a snapshot: it
//! shares every tile with the original until one of them changes it.
//!
//! Materials have the shapes of real fire, at speeds that suit a game. For the speeds that fire
//! science predicts, lay the standard [`FuelModel`]s in a field from [`FireField::with_fuel_models`].
//! Neither is a tool for safety decisions.

mod cell;
mod changes;
mod embers;
mod field;
mod material;
mod plugin;
mod rules;
mod save;
mod scalar;
mod simd;
mod spread;
mod step;
mod summed;
#[cfg(test)]
mod tests;
mod tile;
mod transient;
mod weather;

pub use cell::{Cell, CellState, Ground, Terrain};
pub use embers::Ember;
pub use field::FireField;
pub use material::{FireMaterial, MaterialId, Materials};
pub use plugin::{FireClock, FirePlugin, FireSettings, FireStats, FireSystems, fire_step_is_due};
pub use spread::{COARSE_METRES, Conditions, FuelModel, HeadFire, RegionKey, WindHeight};
pub use summed::FireLoadError;
pub use tile::{TILE_CELLS, TILE_SIDE, TileKey, TileView};
pub use weather::{Weather, Wind};
