//! What the interface says of each objective: in the briefing, on the HUD, in the debrief and in
//! the editor.
//!
//! Each kind of objective has a file here, which gives all its words for one frame, and its part of
//! the editor's form. `table.rs` lists those files.

mod contain;
mod evacuate;
mod keep_houses;
mod keep_road;
mod marks;
mod planned_burn;
mod protect;
mod survive;
mod table;
mod words;

pub(super) use self::marks::draw_objectives;
pub(super) use self::table::{goal_form, words_for, words_of};
