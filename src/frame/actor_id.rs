//! The number by which frames refer to one moving object.

/// Names the same actor, hose or cloth from one frame to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct ActorId(pub u64);
