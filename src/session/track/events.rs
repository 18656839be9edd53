//! What happened in a session, for its timeline. It is found by comparing each frame with the one before.

use crate::frame::{ActorId, Frame, MAX_ECHOES, Outcome, Status, Tool};

/// Only this many of the latest echoes are looked at for one that is still there.
const RECENT_ECHOES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkKind {
    Outbreak,
    Torch,
    Burst,
    HouseLost,
    VillagerLost,
    Travel,
    Switch,
    Won,
    Lost,
}

/// An event worth showing on a timeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub tick: u64,
    pub kind: MarkKind,
}

/// The time for which an echo was there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EchoSpan {
    pub lane: u8,
    /// The first frame to have it, and the last, or the tick at which it is due to fade.
    pub first: u64,
    pub last: u64,
    id: ActorId,
}

#[derive(Default)]
pub(super) struct Events {
    pub marks: Vec<Mark>,
    pub echoes: Vec<EchoSpan>,
}

impl Events {
    pub fn note_changes(&mut self, tick: u64, before: &Status, now: &Status) {
        let has_lit_torch =
            now.player.tool == Tool::Torch && now.player.is_using && !before.player.is_using;
        let is_won = now.mission.outcome == Outcome::Won;
        let ending = if is_won { MarkKind::Won } else { MarkKind::Lost };
        let events = [
            (now.fire.outbreaks > before.fire.outbreaks, MarkKind::Outbreak),
            (has_lit_torch, MarkKind::Torch),
            (now.fire.bursts > before.fire.bursts, MarkKind::Burst),
            (now.houses.standing < before.houses.standing, MarkKind::HouseLost),
            (now.villagers.alive < before.villagers.alive, MarkKind::VillagerLost),
            (now.player.travels > before.player.travels, MarkKind::Travel),
            (now.switches != before.switches, MarkKind::Switch),
            (now.mission.outcome != before.mission.outcome, ending),
        ];
        let happened = events.into_iter().filter(|(happened, _)| *happened);
        self.marks.extend(happened.map(|(_, kind)| Mark { tick, kind }));
    }

    /// Brings the spans up to date with the latest frame.
    pub fn note_echoes(&mut self, frame: &Frame) {
        let tick = frame.tick;
        for span in self.echoes.iter_mut().rev().take(RECENT_ECHOES) {
            if span.last >= tick && frame.actor(span.id).is_none() {
                span.last = tick - 1;
            }
        }
        for (actor, echo) in frame.echo_actors().take(MAX_ECHOES.into()) {
            let (id, last) = (actor.id, echo.last_tick.max(tick));
            match self.echoes.iter_mut().rev().take(RECENT_ECHOES).find(|span| span.id == id) {
                Some(span) => span.last = last,
                None => self.echoes.push(EchoSpan { lane: echo.lane, first: tick, last, id }),
            }
        }
    }

    /// Forgets what came after this frame.
    pub fn cut(&mut self, last: &Frame) {
        self.marks.retain(|mark| mark.tick <= last.tick);
        self.echoes.retain(|span| span.first <= last.tick);
        self.note_echoes(last);
    }
}
