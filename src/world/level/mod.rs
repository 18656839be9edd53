//! What a level adds to the generator's world: its entries as a file has them, and the chunks
//! that they make.

mod assembly;
mod block;
mod blueprint;
mod entries;
mod groups;
mod kinds;
mod layouts;
mod marks;
#[cfg(test)]
mod tests;

pub use self::blueprint::{Blueprint, Design, Refuge};
pub use self::entries::{
    Degrees, Flaw, Kind, Layout, LayoutName, MaterialName, Metres, Placement, Stroke, StrokeKind,
};
pub use self::groups::{Filters, Group};
pub use self::kinds::{Catalogue, Placed};
