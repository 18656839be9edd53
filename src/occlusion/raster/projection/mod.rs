//! Projects geometry from world space to screen space for the occlusion rasterizer.
//!
//! [`view`] has the camera's matrices, and [`local_view`] the same in one occluder's space.
//! [`boxes`] projects and frustum-culls bounding boxes, which gives a [`ScreenBox`] for each.

mod boxes;
mod local_view;
mod screen_box;
mod view;

pub use self::boxes::{Boxes, ScreenBoxes, list_in_frustum};
pub use self::local_view::LocalView;
pub use self::screen_box::ScreenBox;
pub use self::view::{MARGIN, PADDING, View};
