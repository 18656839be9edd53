//! The one map widget, which the minimap, the briefing, the debrief, the view from the air and the
//! streaming panel all use.
//!
//! A [`Map`] is an area of the screen and a projection from the ground onto it. Its user paints the
//! land underneath, and the map then draws the people, the player, the north arrow and the scale in
//! the same way everywhere. [`MissionMap`] keeps the picture of a whole mission, and `markers` has
//! the symbols. [`Lens`] projects onto the 3D picture instead.

mod lens;
pub mod markers;
mod mission_map;
mod widget;

pub use self::lens::Lens;
pub use self::mission_map::{MissionMap, room_for_map};
pub use self::widget::Map;
