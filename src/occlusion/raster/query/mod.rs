//! Testing bounding boxes against the depth buffer.
//!
//! [`queries`] projects and tests them, and gives a [`Sighting`] for each. If the boxes are
//! projected before anything is drawn, [`occludee_depths`] tells the drawing where it need not go.

mod occludee_depths;
mod queries;
mod sighting;

pub use self::queries::Queries;
pub use self::sighting::Sighting;
