//! Looks up the scenarios and scripts that come with the game, by name. It also derives the seed of
//! the day from the date in UTC.

use std::path::Path;

use bevy::asset::AssetPath;

use crate::files::assets::AssetFolder;
use crate::files::{BadInput, text};
use crate::platform::storage;
use crate::sim::Scenario;

/// In the order in which they are meant to be played.
pub const MISSIONS: [&str; 7] =
    ["farm", "village", "lanes", "fronts", "canyon", "heath", "mountain"];
const OTHERS: [&str; 2] = ["sandbox", "tutorial"];

/// The error says which name may have been meant.
pub fn scenario_asset(name: &str) -> Result<AssetPath<'static>, String> {
    let names = [&MISSIONS[..], &OTHERS].concat();
    Ok(format!("scenarios/{}.toml", names[text::choose("scenario", name, &names)?]).into())
}

/// As it is built into the game, and only read: its world is not made.
pub fn outline(name: &str) -> Option<Scenario> {
    let text = AssetFolder::default().text(&scenario_asset(name).ok()?).ok()?;
    Some(Scenario::read(name, &text).ok()?.tidy())
}

/// What follows `demo` in a path that names a bundled script: nothing, or a colon and a mission.
fn after_demo(path: &Path) -> Option<&str> {
    let (word, rest) = path.to_str()?.split_at_checked("demo".len())?;
    // A file may have such a name too.
    let is_mission = rest.starts_with(':') && !storage::exists(path);
    (word.eq_ignore_ascii_case("demo") && (rest.is_empty() || is_mission)).then_some(rest)
}

/// Whether this names a bundled script, in place of a script or a session.
pub fn is_demo(path: &Path) -> bool {
    after_demo(path).is_some()
}

pub(super) fn script_asset(path: &Path) -> Option<Result<AssetPath<'static>, BadInput>> {
    let name = match after_demo(path)?.strip_prefix(':') {
        Some(mission) => text::choose("mission", mission, &MISSIONS).map(|index| MISSIONS[index]),
        None => Ok("demo"),
    };
    Some(name.map(|name| format!("scripts/{name}.txt").into()).map_err(BadInput::plain))
}

/// Whether it is that of today or of a day gone by.
pub fn is_seed_of_a_day(seed: u64) -> bool {
    (20_000_101..=seed_of_today()).contains(&seed)
}

/// The date as a number, such as 20270131. It is the date in UTC, so that all players share it.
pub fn seed_of_today() -> u64 {
    let date = jiff::Timestamp::now().to_zoned(jiff::tz::TimeZone::UTC).date();
    (i64::from(date.year()) * 10_000 + i64::from(date.month()) * 100 + i64::from(date.day())) as u64
}
