//! Shows the lesson that is due, and lets the player skip it.

use bevy::prelude::*;

use super::card::GuideCard;
use crate::play::{ButtonNames, Lessons, Playing};

pub(super) fn show(
    card: GuideCard,
    names: ButtonNames,
    playing: Res<Playing>,
    mut lessons: If<ResMut<Lessons>>,
) {
    let all = &playing.scenario().lesson;
    let Some(number) = lessons.due().filter(|_| playing.ending().is_none()) else { return };
    let keys = "Enter: skip this card     Backspace: skip them all";
    match card.show(None, names.fill(&all[number].say), keys) {
        [_, true] => lessons.skip(all.len()),
        [true, _] => lessons.skip(number),
        _ => {}
    }
}
