//! What the interface says of each objective: in the briefing, on the HUD and in the debrief.
//!
//! Each kind of objective has a file here, which gives all its words for one frame.

mod keep_houses;
mod survive;
mod table;
mod words;

pub(super) use self::table::words_of;
