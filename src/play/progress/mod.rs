//! The player's medals and best runs, which are kept between runs of the game.
//!
//! When a mission is won or lost, `record_result` decides whether the run counts, adds what it
//! earned to [`Progress`], and saves the session of a new best so that it can be raced as a ghost.
//! It leaves a [`MissionResult`] for the debrief to show.

mod file;

use bevy::prelude::*;

pub use self::file::{Progress, Run, Slot};
use super::playing::PlayingSystems;
use super::{Mode, Notices, Playing, remove_with_session};
use crate::frame::{Medal, Outcome};
use crate::session::{MarkKind, Unranked, bundled};
use crate::sim::RULES_VERSION;

/// What a decided mission has earned. Rewinding to before its end removes this.
#[derive(Resource, Clone, Debug, PartialEq)]
pub struct MissionResult {
    /// The tick at which the mission was decided.
    pub tick: u64,
    /// Why the run earns nothing, if that is so.
    pub why_unranked: Option<String>,
    pub medals: Vec<Medal>,
    /// The best score on this seed before this run.
    pub earlier_best: Option<u64>,
    /// Whether this run is the new best.
    pub is_best: bool,
    /// The best on this seed under earlier rules, which no run replaces.
    pub best_under_earlier_rules: Option<u64>,
}

pub(super) fn plugin(app: &mut App) {
    let record = record_result.after(PlayingSystems).run_if(in_state(Mode::Playing));
    app.init_resource::<Progress>()
        .add_plugins(remove_with_session::<MissionResult>)
        .add_systems(FixedUpdate, record);
}

fn record_result(
    mut commands: Commands,
    mut playing: ResMut<Playing>,
    known: Option<Res<MissionResult>>,
    mut progress: ResMut<Progress>,
    mut notices: ResMut<Notices>,
) {
    let status = playing.live.frame().status;
    match (status.mission.outcome, known.is_some()) {
        (Outcome::Playing, true) => return commands.remove_resource::<MissionResult>(),
        (Outcome::Playing, false) | (_, true) => return,
        _ => {}
    }
    let recording = &playing.live.recording;
    let (name, seed) = (recording.header.progress_key(), recording.header.seed);
    const ASSISTED: &str = "the editor began it, or a script or a replay played part of it";
    let why_unranked = recording.unranked().as_ref().map(Unranked::to_string);
    let why_unranked = why_unranked.or((!playing.is_own_work).then(|| ASSISTED.to_owned()));
    let medals = if why_unranked.is_none() { status.mission.medals.to_vec() } else { Vec::new() };
    let [earlier_best, under_earlier_rules] = progress.of(&name).bests(|run| run.seed == seed);
    let mut is_best = false;
    if !medals.is_empty() {
        let of_pack = recording.header.opened_from.as_ref().map(|pack| pack.seed);
        let slot = match of_pack.or_else(|| Some(bundled::outline(&name)?.seed)) {
            Some(usual) if usual == seed => Some(Slot::Usual),
            _ => bundled::is_seed_of_a_day(seed).then_some(Slot::Day),
        };
        let run =
            slot.map(|slot| Run { rules: RULES_VERSION, slot, seed, score: status.mission.score });
        let saved;
        (is_best, saved) =
            progress.add(&name, &medals, run, |path| playing.live.recording.save(path));
        notices.report(saved);
    }
    let mut marks = playing.live.recording.track.marks().iter();
    let end = marks.rfind(|mark| matches!(mark.kind, MarkKind::Won | MarkKind::Lost));
    commands.insert_resource(MissionResult {
        tick: end.map_or(0, |mark| mark.tick),
        why_unranked,
        medals,
        earlier_best: earlier_best.map(|run| run.score),
        is_best,
        best_under_earlier_rules: under_earlier_rules.map(|run| run.score),
    });
}
