//! Defines `ObjectiveWords`, the interface text that each kind of objective must provide.

use bevy_egui::egui::Color32;

use crate::fire::Cell;

#[derive(Default)]
pub struct ObjectiveWords {
    /// A sentence that says what to do.
    pub briefing: String,
    /// A few words on how it stands now.
    pub hud: String,
    pub hud_color: Color32,
    /// A sentence that says how it ended.
    pub debrief: String,
    /// The debrief's title, if doing this won the mission before the rain.
    pub success: Option<&'static str>,
    /// A place to mark on the maps, and its name.
    pub place: Option<(Cell, &'static str)>,
    /// The debrief's title, if the mission is lost by this objective.
    pub failure: &'static str,
    /// What to try next time, in that case.
    pub advice: &'static str,
    /// The end of the editor's sentence "The player loses at 1:20, ...".
    pub forecast: &'static str,
}
