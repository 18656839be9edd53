//! The scenario's `[[lesson]]` entries: the cards that teach a mission. The simulation never reads them.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::sim::level::Seconds;
use crate::world::Metres;

/// Something to try, shown until it has been done.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    pub say: String,
    pub until: Option<LessonGoal>,
    /// It shows only while all of these are so. Meanwhile, the lessons after it can show.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub when: Vec<LessonCondition>,
    /// For how long `until` must be done.
    pub seconds: Option<Seconds>,
    /// It shows no sooner than the first of these, and is dropped at the second.
    #[serde(default)]
    pub at: Seconds,
    pub by: Option<Seconds>,
    /// While it shows, a rewind goes no further than this.
    pub back_to: Option<Seconds>,
    /// The same, counted back from when it first shows.
    pub back_by: Option<Seconds>,
    /// A place to point out.
    pub x: Option<Metres>,
    pub z: Option<Metres>,
}

impl Lesson {
    /// Whether it needs `x` and `z`.
    pub fn is_about_a_place(&self) -> bool {
        use LessonCondition::{Burning, Far, Open};
        use LessonGoal::{Arrive, Burnt, Dug, Quenched};
        matches!(self.until, Some(Arrive | Quenched | Dug | Burnt))
            || self.when.iter().any(|condition| matches!(condition, Burning | Open | Far))
    }

    /// Whether nothing could ever end it.
    pub(super) fn is_endless(&self) -> bool {
        match self.is_about_a_place() {
            true => self.x.is_none() || self.z.is_none(),
            false => self.until.is_none() && self.by.is_none() && self.when.is_empty(),
        }
    }
}

/// What must be so for a lesson's words to be true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub enum LessonCondition {
    /// There are flames near its place.
    Burning,
    /// Fire has a way to a house that passes near its place.
    Open,
    /// The player is a long run from its place.
    Far,
    /// The player's tank is empty.
    Empty,
    /// There is an echo.
    Echo,
    /// There is none.
    Alone,
    /// The mission has a task that is not done yet.
    Unfinished,
    /// It has none.
    Finished,
}

/// What the player must do to pass a lesson.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, VariantArray)]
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
    /// A crew or a bulldozer has been ordered.
    Line,
    Firing,
    Airdrop,
}
