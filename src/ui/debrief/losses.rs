//! What a session lost, where and when.

use crate::position::WorldPosition;
use crate::session::{MarkKind, Recording};
use crate::sim::Mood;
use crate::ui::widgets::clock;

#[derive(Clone, Copy, Debug)]
pub(super) struct Loss {
    pub tick: u64,
    pub place: WorldPosition,
    pub is_person: bool,
}

/// In order of time.
pub(super) fn losses(recording: &mut Recording) -> Vec<Loss> {
    let Recording { store, track, .. } = recording;
    let marks = track
        .marks()
        .iter()
        .filter(|mark| matches!(mark.kind, MarkKind::HouseLost | MarkKind::VillagerLost));
    let mut standing: Vec<_> = store.blueprint().houses().collect();
    let (mut dead, mut losses) = (Vec::new(), Vec::new());
    for tick in marks.map(|mark| mark.tick).collect::<Vec<_>>() {
        let frame = track.frame(tick);
        let fallen =
            standing.extract_if(.., |house| !frame.burn.is_standing(house.key, &house.thing));
        losses.extend(fallen.map(|house| Loss { tick, place: house.position(), is_person: false }));
        for villager in frame.villagers().filter(|villager| villager.mood() == Mood::Dead) {
            if !dead.contains(&villager.id) {
                dead.push(villager.id);
                losses.push(Loss { tick, place: villager.position(), is_person: true });
            }
        }
    }
    losses
}

/// A line for each, or where there are more than `lines` of a kind, for each run of them.
pub(super) fn summary(losses: &[Loss], lines: usize) -> Vec<String> {
    let (people, houses): (Vec<&Loss>, Vec<&Loss>) = losses.iter().partition(|loss| loss.is_person);
    let mut rows = Vec::new();
    for (all, one, many) in
        [(houses, "A house fell", "houses fell"), (people, "A villager died", "villagers died")]
    {
        for group in all.chunks(all.len().div_ceil(lines).max(1)) {
            let [first, last] = [0, group.len() - 1].map(|n| clock(group[n].tick));
            let words = match group.len() {
                1 => format!("{one} at {first}"),
                count => format!("{count} {many} from {first} to {last}"),
            };
            rows.push((group[0].tick, words));
        }
    }
    rows.sort();
    rows.into_iter().map(|(_, words)| words).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::{LiveSession, Script, Start};
    use crate::sim::Scenario;

    #[test]
    fn each_house_is_lost_once_at_its_place_in_the_order_that_it_burnt() {
        let text = "home_village = false\nmaterials.grass.fuel = 0\nfire = [{ x = 40, z = 0 }, { at = 20, x = -40, z = 0 }]
            place = [{ kind = 'house', x = -40, z = 0 }, { kind = 'house', x = 0, z = 50 }, { kind = 'house', x = 40, z = 0 }]";
        let start = Start { scenario: Scenario::parse("a", text).unwrap(), ..Start::default() };
        let mut live = Script::parse("a", "wait 100")
            .unwrap()
            .play(LiveSession::new(&start, None), |_, _| true);
        let lost = losses(&mut live.recording);
        assert!(lost.iter().map(|loss| loss.place.whole_metres().x).eq([40, -40]), "{lost:?}");
        for (loss, houses) in lost.iter().zip([2, 1]) {
            let [before, at] = [loss.tick - 1, loss.tick]
                .map(|tick| live.recording.track.frame(tick).gauges.houses);
            assert_eq!((before, at), (houses + 1, houses));
        }
        let [first, last] = [0, 1].map(|n| clock(lost[n].tick));
        assert_eq!(summary(&lost, 1), [format!("2 houses fell from {first} to {last}")]);
    }
}
