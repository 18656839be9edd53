//! Turns a level's entries into chunks.
//!
//! A level file lists `entries`: strokes that shape and paint the ground, placements of things, and
//! `layouts` that expand into whole villages. The [`Catalogue`] turns each placement into a thing,
//! and each stroke is cut into `segments`. A [`Blueprint`] sorts all of these by the chunks that
//! they touch. To make a chunk, it takes the natural ground, and `grading` applies that chunk's
//! entries to it. `collision_groups` holds the level's rules for what collides with what.
//!
//! A thing is all integers and carries its own traits, so the simulation, the view and a session need nothing
//! else to use it. One that overlaps several chunks is listed in each, and owned by the chunk that holds its
//! centre.

mod blueprint;
mod catalogue;
mod collision_groups;
mod entries;
mod grading;
mod layouts;
mod segments;
#[cfg(test)]
mod tests;
mod village_blocks;

pub use self::blueprint::{Blueprint, BlueprintSource, Refuge};
pub use self::catalogue::{Catalogue, Placed};
pub use self::collision_groups::{Filters, Group};
pub use self::entries::{
    Degrees, Kind, Layout, LayoutName, LevelError, MaterialName, Metres, Placement, SpreadModels,
    Stroke, StrokeKind,
};
