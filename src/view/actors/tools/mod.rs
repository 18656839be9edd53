//! How each tool looks: its mesh, how it is held, and what it sprays. Each tool is a file with a
//! [`ToolLook`]. Its rules are in `sim/tools`.

mod axe;
mod hand;
mod look;
mod shovel;
mod torch;
mod water;

use self::look::ToolLook;
pub use self::look::{Spray, SpraySource};
use crate::frame::Tool;

impl Tool {
    pub(crate) fn icon(self) -> &'static str {
        self.look().icon
    }

    pub(in crate::view) fn look(self) -> &'static ToolLook {
        match self {
            Self::Water => &water::LOOK,
            Self::Shovel => &shovel::LOOK,
            Self::Torch => &torch::LOOK,
            Self::Hand => &hand::LOOK,
            Self::Axe => &axe::LOOK,
        }
    }
}
