//! Finds which houses and villagers a session lost, where and when, and words that for the debrief.

use crate::frame::Mood;
use crate::position::WorldPosition;
use crate::session::{MarkKind, Recording};
use crate::ui::widgets::clock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    HouseFell,
    /// It was ablaze when the rain came, which counts as lost.
    HouseAblaze,
    VillagerDied,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Loss {
    pub tick: u64,
    pub place: WorldPosition,
    pub cause: Cause,
}

/// In order of time.
pub(super) fn losses(recording: &mut Recording) -> Vec<Loss> {
    let Recording { store, track, .. } = recording;
    let is_loss = |kind| matches!(kind, MarkKind::HouseLost | MarkKind::VillagerLost);
    let marks = track.marks().iter().filter(|mark| is_loss(mark.kind));
    let mut standing: Vec<_> = store.blueprint().houses().collect();
    let (mut dead, mut losses) = (Vec::new(), Vec::new());
    for tick in marks.map(|mark| mark.tick).collect::<Vec<_>>() {
        let frame = track.frame(tick);
        standing.retain(|house| {
            let cause = if !frame.burn.is_standing(house.key, &house.thing) {
                Cause::HouseFell
            } else if frame.weather.rain > 0.0 && frame.burn.is_ablaze(house.key, &house.thing) {
                Cause::HouseAblaze
            } else {
                return true;
            };
            losses.push(Loss { tick, place: house.position(), cause });
            false
        });
        for villager in &frame.actors {
            if villager.mood() == Some(Mood::Dead) && !dead.contains(&villager.id) {
                dead.push(villager.id);
                losses.push(Loss { tick, place: villager.position, cause: Cause::VillagerDied });
            }
        }
    }
    losses
}

/// A line for each loss. Where one cause has more than `lines`, neighbouring losses share a line.
/// Each line comes with its first loss.
pub(super) fn summary(losses: &[Loss], lines: usize) -> Vec<(Loss, String)> {
    let mut rows = Vec::new();
    for (cause, one, many) in [
        (Cause::HouseFell, "A house fell", "houses fell"),
        (Cause::HouseAblaze, "The rain found a house ablaze", "houses were ablaze in the rain"),
        (Cause::VillagerDied, "A villager died", "villagers died"),
    ] {
        let all: Vec<&Loss> = losses.iter().filter(|loss| loss.cause == cause).collect();
        for group in all.chunks(all.len().div_ceil(lines).max(1)) {
            let [first, last] = [0, group.len() - 1].map(|n| clock(group[n].tick));
            let words = match group.len() {
                1 => format!("{one} at {first}"),
                count if first == last => format!("{count} {many} at {first}"),
                count => format!("{count} {many} from {first} to {last}"),
            };
            rows.push((*group[0], words));
        }
    }
    rows.sort_by_key(|(loss, _)| loss.tick);
    rows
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
                .map(|tick| live.recording.track.frame(tick).houses.standing);
            assert_eq!((before, at), (houses + 1, houses));
        }
        let [first, last] = [0, 1].map(|n| clock(lost[n].tick));
        assert!(
            summary(&lost, 1)
                .into_iter()
                .map(|row| row.1)
                .eq([format!("2 houses fell from {first} to {last}")])
        );
    }

    #[test]
    fn a_house_that_the_rain_finds_ablaze_is_listed_as_such() {
        let text = "home_village = false\nmaterials.grass.fuel = 0\ngoal.rain_at = 14
            fire = [{ x = 38, to_x = 42, z = 0 }]\nplace = [{ kind = 'house', x = 40, z = 0 }]";
        let start = Start { scenario: Scenario::parse("a", text).unwrap(), ..Start::default() };
        let script = Script::parse("a", "wait 14").unwrap();
        let lost = losses(&mut script.play(LiveSession::new(&start, None), |_, _| true).recording);
        assert!(
            summary(&lost, 4)
                .into_iter()
                .map(|row| row.1)
                .eq(["The rain found a house ablaze at 0:06"])
        );
    }
}
