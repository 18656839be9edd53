//! Formats times, directions and names as the interface shows them.

use crate::frame::{ActorId, Frame, TICKS_PER_SECOND, ticks};

/// The point of the compass that is nearest to so many degrees right of north.
pub fn compass(degrees: f64) -> &'static str {
    let points =
        ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];
    points[(degrees / 45.0).round().rem_euclid(8.0) as usize]
}

/// Minutes and seconds, as in `2:05`.
pub fn clock(ticks: u64) -> String {
    let seconds = ticks / TICKS_PER_SECOND;
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

/// Gives `None` if no rain is coming.
pub fn time_to_rain(frame: &Frame) -> Option<String> {
    Some(match frame.weather.rain_tick?.saturating_sub(frame.tick) {
        0 => "Rain".to_owned(),
        left => format!("Rain in {}", countdown(left)),
    })
}

pub fn hours_and_minutes(seconds: u32) -> String {
    match (seconds / 3600, seconds / 60 % 60) {
        (0, minutes) => format!("{minutes} min"),
        (hours, 0) => format!("{hours} h"),
        (hours, minutes) => format!("{hours} h {minutes} min"),
    }
}

/// Like [`clock`], but rounded up, so that it shows zero only when no time is left.
pub fn countdown(ticks: u64) -> String {
    clock(ticks + TICKS_PER_SECOND - 1)
}

/// Like [`clock`], from seconds.
pub fn clock_at(seconds: impl Into<f64>) -> String {
    clock(ticks(seconds.into()))
}

/// Villagers are named in the order of their ids, which no rewind changes.
pub fn name_of(frame: &Frame, villager: ActorId) -> String {
    const NAMES: [&str; 16] = [
        "Marta", "Owen", "Ines", "Tobias", "Sefa", "Ruth", "Anders", "Lucia", "Pim", "Noor",
        "Caleb", "Yuna", "Bram", "Odile", "Joss", "Hana",
    ];
    const FAMILIES: [&str; 10] =
        ["", " Ash", " Birch", " Ford", " Heath", " Marsh", " Reed", " Stone", " Vale", " Wells"];
    let number = frame.villager_actors().take_while(|(actor, _)| actor.id != villager).count();
    NAMES[number % NAMES.len()].to_owned() + FAMILIES[number / NAMES.len() % FAMILIES.len()]
}
