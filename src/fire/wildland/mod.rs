//! Joins the two fire models. Wild fuel, which is vegetation with a standard fuel model, catches at
//! a computed arrival time. Materials such as thatch catch when a cellular automaton has heated
//! them enough.
//!
//! The times of arrival alone decide when wild fuel catches. A cell that has caught is then turned
//! into a burning material, so that it gives off heat, lights houses and can be sprayed, and a
//! burning house lights the wild fuel beside it in turn. `flames` does both. Heat is too dear to
//! keep over a whole landscape, so `watching` adds it only where someone is near. `layer` holds
//! the weather and the clock of wild fuel, and `step` puts all of this in order.

mod flames;
mod layer;
mod step;
mod watching;

pub(super) use self::flames::add_wild_materials;
pub(super) use self::layer::{DEFAULT_STEP, Wildland};
