//! The scenario's `[[lesson]]` entries: the cards that teach a mission. The simulation never reads them.

use serde::{Deserialize, Serialize};

use crate::sim::level::Seconds;
use crate::world::Metres;

/// Something to try, shown until it has been done.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    pub say: String,
    pub until: Option<LessonGoal>,
    /// For how long that must be done.
    pub seconds: Option<Seconds>,
    /// It shows no sooner than the first of these, and is dropped at the second.
    #[serde(default)]
    pub at: Seconds,
    pub by: Option<Seconds>,
    /// While it shows, a rewind goes no further than this.
    pub back_to: Option<Seconds>,
    /// A place to point out.
    pub x: Option<Metres>,
    pub z: Option<Metres>,
}

impl Lesson {
    /// Whether nothing could ever end it.
    pub(super) fn is_endless(&self) -> bool {
        use LessonGoal::{Arrive, Burnt, Dug, Quenched};
        match self.until {
            Some(Arrive | Quenched | Dug | Burnt) => self.x.is_none() || self.z.is_none(),
            until => until.is_none() && self.by.is_none(),
        }
    }
}

/// What the player must do to pass a lesson.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LessonGoal {
    Arrive,
    Water,
    Refill,
    Shovel,
    Torch,
    Axe,
    Quenched,
    Dug,
    Burnt,
    Hose,
    Cart,
    Follow,
    Work,
    Shelter,
    Rewind,
    Echo,
    Air,
}
