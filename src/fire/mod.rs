//! Wildfire that spreads as fire modellers expect, on an endless grid of one-metre cells.
//!
//! A fire that hops from cell to cell grows diamonds, whatever the wind. This one moves heat
//! instead, in a cellular automaton: cells conduct it to their eight neighbours, boil off their
//! water, and above their flashpoint turn fuel into more heat. Wind stretches the conduction, so
//! that the front is an ellipse. Slopes send heat uphill, and embers fly ahead. All of it is in
//! integers, so a step gives the same result on any CPU and any number of threads.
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
//! [`Materials`] burn at speeds that suit a game. For the speeds that fire science predicts, lay
//! *wild fuel*, which is any standard [`FuelModel`], in a field from
//! [`FireField::with_fuel_models`]. Given a forecast's wind, that fire also runs through the
//! [crowns of trees](Ground::under_crowns), throws firebrands, and feels how the
//! [terrain bends the wind](TerrainWind).
//!
//! # When to pick something else
//!
//! The field is flat and draws nothing. For flames that are only to be seen, use a particle system,
//! and for fire that climbs through a building, a grid in three dimensions. It is not a tool for
//! safety decisions.
//!
//! # Why is my ... not ...?
//!
//! - **Why is my fire not moving?** [`FirePlugin`] steps it in `FixedUpdate`, and only while there
//!   is a [`FireField`] resource and [`FireSettings::enabled`] is true.
//! - **Why is my wild fuel not catching?** [`Ground::wild`] burns only in a field
//!   [`with_fuel_models`](FireField::with_fuel_models), and only where it is dry enough:
//!   [`FuelModel::head_fire`] is `None` where it is not.
//! - **Why is my wild fire not spreading visibly?** It burns in real time, which may be under a
//!   metre a minute. Speed it up with [`FireField::set_step_duration`].
//! - **Why is my forest not crowning or spotting?** Both need [`Conditions::wind_height`] to be
//!   [`WindHeight::TenMetres`]. [`Ground::head_fire`] says which [`FireType`] to expect.
//! - **Why is my wild fire not showing flames?** On ground that [may be coarse](Terrain::may_be_coarse),
//!   it has them only near the places given to [`FireField::keep_fine_near`].
//! - **Why is my memory not being freed?** Burnt tiles are kept until [`FireField::retain_tiles`]
//!   drops them.

// The folders, each of which uses only those before it:
//
// - `behaviour`: how fast wild fuel burns at one place, by Rothermel's model.
// - `heat`: the cellular automaton that burns materials.
// - `spread`: when fire reaches each cell of wild fuel, by minimum travel time.
// - `wildland`: joins `spread` to `heat`, so that each can light the other.
// - `save`: the file format.

mod behaviour;
mod changes;
mod coordinates;
mod field;
mod heat;
mod material;
mod plugin;
mod save;
mod scratch;
mod spread;
mod terrain;
#[cfg(test)]
mod tests;
mod weather;
mod wild_fuel;
mod wildland;

pub use self::behaviour::{
    Conditions, FireType, Flames, FuelModel, HeadFire, TerrainWind, WindHeight,
};
pub use self::coordinates::{COARSE_METRES, Cell, RegionKey, TILE_CELLS, TILE_SIDE, TileKey};
pub use self::field::FireField;
pub use self::heat::{CellState, Ember, TileView};
pub use self::material::{FireMaterial, MaterialId, Materials};
pub use self::plugin::{
    FireClock, FirePlugin, FireSettings, FireStats, FireSystems, fire_step_is_due,
};
pub use self::save::FireLoadError;
pub use self::terrain::{Ground, Terrain};
pub use self::weather::{Weather, Wind};
