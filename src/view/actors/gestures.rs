//! What a person does with their arms, which tells the player from afar what they are about.

use bevy::prelude::*;

use crate::frame::{Actor, ActorKind, Mood, Order, Outcome, Tool, Villager};
use crate::view::scene::ViewState;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    /// The arms swing against the legs.
    None,
    Working(Tool),
    /// A member of the crew carries a shovel at their side.
    Ready,
    /// Their hands are over their head.
    Fleeing,
    /// They are safe, and wave to say so.
    Waving,
    Cheering,
}

/// In radians: forward from hanging down, and away from the body.
pub struct Arm {
    pub raised: f32,
    pub outward: f32,
}

impl Gesture {
    /// `tool` is the one that they are working with.
    pub fn of(view: &ViewState, actor: &Actor, tool: Option<Tool>) -> Self {
        let ActorKind::Villager(Villager { mood, order, .. }) = actor.kind else {
            return tool.map_or(Self::None, Self::Working);
        };
        match (tool, mood, order) {
            _ if view.frame.mission.outcome == Outcome::Won => Self::Cheering,
            (Some(tool), ..) => Self::Working(tool),
            (_, Mood::Fleeing, _) => Self::Fleeing,
            (.., Some(Order::Follow | Order::Dig)) => Self::Ready,
            (_, Mood::Safe, _) if (view.seconds() as u64 / 3 + actor.id.0).is_multiple_of(3) => {
                Self::Waving
            }
            _ => Self::None,
        }
    }

    /// `stroke` swings between -1 and 1, `side` is -1 for the left arm and 1 for the right, and `lead` is how
    /// far ahead the foot on that side is.
    pub fn arm(self, seconds: f64, stroke: f32, side: f32, lead: f32, running: f32) -> Arm {
        let breath = ops::sin((seconds % 600.0) as f32 * 1.6) * 0.025;
        let (raised, outward) = match self {
            Self::Working(tool) => (tool.look().grip.arms.radians(stroke), -0.3),
            Self::Ready if side > 0.0 => (0.3, 0.15),
            Self::Fleeing => (2.7 - lead * 0.5, -0.3),
            Self::Waving if side > 0.0 => (2.9, 0.4 + 0.3 * stroke),
            Self::Cheering => (2.8, 0.45 + 0.15 * stroke),
            _ => (-lead * (1.1 + 0.8 * running) + 0.35 * running, 0.1 + breath),
        };
        Arm { raised, outward }
    }

    /// The tool in the right hand, and how far it tilts up from pointing ahead.
    pub fn tool(self, stroke: f32) -> Option<(Tool, f32)> {
        match self {
            Self::Working(tool) => Some((tool, tool.look().grip.tilt.radians(stroke))),
            Self::Ready => Some((Tool::Shovel, -0.45)),
            _ => None,
        }
    }
}
