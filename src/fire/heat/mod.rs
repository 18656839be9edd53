//! The cellular automaton that burns materials such as grass, thatch and oil.
//!
//! Each square metre holds heat, fuel and moisture. In a step it trades heat with its eight
//! neighbours, and then boils, burns and cools. `rules` has that physics for one cell. `scalar`
//! applies it to a tile in the plainest way, and `simd` gives the same bits faster. `step` chooses
//! the tiles that need it and shares them among threads, and `layer` stores them between steps.

mod embers;
mod layer;
pub(super) mod rules;
pub(super) mod scalar;
pub(super) mod simd;
mod step;
mod tile;

pub use self::embers::Ember;
pub(super) use self::embers::Embers;
pub(super) use self::layer::{HeatLayer, TileBudget};
pub use self::rules::CellState;
pub(super) use self::step::Kernel;
pub use self::tile::TileView;
pub(super) use self::tile::{Tile, TileGround, TileState};
