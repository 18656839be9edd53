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
//! # How materials burn
//!
//! Each square metre has heat, fuel and moisture, as 16-bit integers. In a step, heat is conducted to the eight
//! neighbours with nothing lost, water boils off, fuel above its flashpoint burns at a rate that rises and then
//! saturates, and the cell cools. A step reads the old state and writes a new one, so neither order nor threads can
//! change its result. The model follows Tom Forsyth's "Cellular Automata for Physical Modelling".
//!
//! A front's speed goes with the root of the diffusivity. Wind stretches the diffusion tensor by the square of Anderson's
//! length-to-breadth ratio, 0.936 e^(0.2566 U) + 0.461 e^(-0.1548 U) - 0.397, and tilts it downwind, so the fire grows as
//! that ellipse in any direction. A slope sends extra heat uphill by the square of its tangent, as in Rothermel's model.
//! Above 1.6 m/s, burning cells throw embers, drawn from the reversible generator.
//!
//! Cells live in tiles of 32 by 32, which are made when fire first nears them. Only the tiles that have heat, and those
//! that it touches, are stepped. The step uses AVX2 where the CPU has it, and [`FireField::step_scalar`] gives the same bits without.
//!
//! # How wild fuel burns
//!
//! The field works out Rothermel's surface model for Anderson's 13 fuels and Scott and Burgan's 40, from their published
//! figures, with its limit on wind. Wind and slope are added as vectors along the ground. The fire grows as Anderson's ellipse
//! from its rear focus, up to 8 times as long as wide. `FuelModel::head_fire` gives the rate, the shape and Byram's flame length.
//!
//! A wind is at half the height of the flames, unless `Conditions::wind_height` is `WindHeight::TenMetres`. It is then the wind
//! of a forecast, and each cell gets a share of it by the formulas of Andrews (2012, RMRS-GTR-266). That share is 0.24 to 0.48 in
//! the open, by the depth of the fuel. Under the trees that `Ground::under_canopy` describes it is about 0.1.
//!
//! Conducted heat cannot draw such ellipses, so wild fuel catches by another rule, after Finney's minimum travel time. A cell
//! that catches sends fire along straight lines: to its eight neighbours, by knight's moves, and up to 24 cells toward its head.
//! A line's time is summed over the cells that it crosses, and a cell catches at the earliest. Cells are taken in order of time
//! and then of place, on one thread. `arrival` gives the time, and `front` the cells that are still spreading.
//!
//! Once alight, a cell burns by heat, as one of three materials chosen by the length of its flames. So it lights houses, and they
//! light the fuel beside them. Flames leap a gap of 1.5 times their length. Water stops them up to 2.4 m.
//! `flames` gives the length of a cell's flames, and whether it burnt on the surface or in the crowns.
//!
//! **Crown fire.** Crowns that cover more than 40% of the ground catch at Van Wagner's (1977) threshold of intensity. The fire then has the
//! rate of Cruz, Alexander and Wakimoto (2005). It is active where the canopy is dense enough to carry it, and otherwise passive, with trees that torch
//! one by one. It runs with the wind. Where only a slope drives the flames into the crowns, the trees torch and the fire keeps its surface rate.
//!
//! **Spotting** is on when `Conditions::spotting` is. Flames of over 2.4 m in woody fuel throw firebrands in a wind of 2 m/s or more. Their distance is
//! lognormal, by Sardoy and others (2008). One lights dead fuel with Schroeder's (1969) probability, and the new fire starts 20 minutes later. The number of
//! brands, one for each 25 GJ released, is our own choice. Each is drawn from the field's seed and its cell, so it is the same after a rewind.
//!
//! **Terrain wind.** `TerrainWind::at` finds how the land round a place turns the wind and changes its speed. It is the mass-consistent
//! field for neutral air, solved to first order in the slope, and it changes the wind by at most 75%. Like any such model, it has no eddies behind a ridge
//! and no slope winds.
//!
//! # Large landscapes
//!
//! A `Terrain` can let tiles be coarse, with cells of 16 m. A tile has fine cells of
//! 1 m for one of three reasons:
//!
//! - The terrain says that it holds something other than wild fuel.
//! - It has a river or a road that coarse cells could miss. `Terrain::has_narrow_barrier` looks for those. A terrain can keep
//!   such a tile coarse by giving the road's width to `Ground::with_gaps`.
//! - Something has lit, dug or sprayed it.
//!
//! `keep_fine_near` says where people are. Round them the fire is shown metre by metre, with heat and flames, by interpolating between
//! the times of the coarse cells. That has no effect on the fire, so it is the same wherever anyone stands. Those tiles are freed
//! once they are cold and have been left.
//!
//! A step burns about 2,000 cells, so a very large fire can fall behind its clock. `catch_up` burns as many again, and
//! `catch_up_fully` all that is owed. The times of arrival are the same either way.
//!
//! # Bounding the cost
//!
//! A fire may be of any size. A step's time follows the length of the front, and a snapshot copies 6 kB for each tile
//! that has heat. A game that would rather have a bounded cost than a true fire can set a limit.
//!
//! | Call | At the limit |
//! |---|---|
//! | `set_live_tile_limit` | Tiles take turns, so the whole fire slows down alike and keeps its shape. |
//! | `set_warm_tile_limit` | The fire waits at its edge, and goes out there unless room comes free. |
//!
//! `waiting_tiles` counts what either held back, on the field and in `FireStats`, and the plugin logs one warning.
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
