//! Tests of the scheduler under random demand and failing loads, checking its accounting every frame.

use std::collections::BTreeMap;
use std::time::Duration;

use proptest::prelude::*;

use super::{LevelSizes, Order, Scheduler};
use crate::rng::{HashRng, Stream};
use crate::streaming::{StreamingSettings, Want};

/// A scheduler with a loader that is slow, fails, and finishes out of order. It keeps its own
/// books, and checks them against the budget in every frame.
struct Rig {
    scheduler: Scheduler<u32>,
    rng: HashRng,
    frame: u32,
    failure_percent: u64,
    unreadable: Option<u32>,
    in_flight: Vec<(u32, u8)>,
    held: BTreeMap<u32, u8>,
    dying: Vec<(u32, u64)>,
    too_large: Vec<u32>,
}

fn bytes(key: u32, level: u8) -> u64 {
    (10 + u64::from(key % 7)) << (2 * level)
}

impl Rig {
    fn new(seed: u64, budget_bytes: u64) -> Self {
        Self {
            scheduler: Scheduler::new(StreamingSettings {
                budget_bytes,
                ..StreamingSettings::default()
            }),
            rng: HashRng::new(seed, Stream::default()),
            frame: 0,
            failure_percent: 0,
            unreadable: None,
            in_flight: Vec::new(),
            held: BTreeMap::new(),
            dying: Vec::new(),
            too_large: Vec::new(),
        }
    }

    fn run(&mut self, frames: u32, prods: &[(u32, f32, u8)]) {
        for _ in 0..frames {
            for &(key, priority, level) in prods {
                self.scheduler.prod(&key, Want::new(priority, level), || {
                    LevelSizes::new((0..4).map(|level| bytes(key, level))).pinned(key >= 1000)
                });
            }
            self.end_frame();
        }
    }

    fn end_frame(&mut self) {
        let rng = &mut self.rng;
        for (key, level) in self.in_flight.extract_if(.., |_| rng.chance(1, 4)).collect::<Vec<_>>()
        {
            let result = Some(bytes(key, level)).filter(|_| {
                !self.rng.chance(self.failure_percent, 100) && self.unreadable != Some(key)
            });
            if self.scheduler.finish(&key, result) {
                self.dying
                    .extend(self.held.insert(key, level).map(|old| (self.frame, bytes(key, old))));
            }
        }
        self.frame += 1;
        for order in self.scheduler.update(Duration::from_millis(50) * self.frame) {
            match order {
                Order::Load(key, level) => self.in_flight.push((key, level)),
                Order::Evict(key) => {
                    self.dying.push((self.frame, bytes(key, self.held.remove(&key).unwrap())))
                }
                Order::TooLarge(key, _) => self.too_large.push(key),
            }
        }
        self.dying.retain(|(frame, _)| self.frame < frame + 3);
        let alive = self
            .held
            .iter()
            .map(|(key, level)| (*key, *level))
            .chain(self.in_flight.iter().copied());
        let total = alive.map(|(key, level)| bytes(key, level)).sum::<u64>()
            + self.dying.iter().map(|lot| lot.1).sum::<u64>();
        assert_eq!(total, self.scheduler.stats().total_bytes());
        assert!(
            total <= self.scheduler.settings.budget_bytes.max(self.scheduler.stats().peak_bytes)
        );
        assert!(self.in_flight.len() <= 20);
    }
}

proptest! {
    #![proptest_config(crate::seeded(60))]
    #[test]
    fn it_never_passes_the_budget_starves_or_leaks(seed: u64, budget in 1500u64..9000, prioritised: bool) {
        let mut rig = Rig::new(seed, budget);
        (rig.failure_percent, rig.scheduler.settings.prioritised) = (20, prioritised);
        for _ in 0..40 {
            let rng = &mut rig.rng;
            let prods: Vec<_> = (0..rng.below(60)).map(|_| (rng.below(150) as u32, rng.between(0.01, 50.0), rng.below(4) as u8)).collect();
            rig.run(8, &prods);
        }
        prop_assert!(rig.scheduler.stats().peak_bytes <= budget);

        // However lowly, a set that fits arrives once the rest is no longer wanted.
        rig.failure_percent = 0;
        let modest: Vec<_> = (140..160).map(|key| (key, 0.001, 1)).take(budget as usize / 150).collect();
        rig.run(1500, &modest);
        prop_assert!(modest.iter().all(|(key, ..)| rig.held.get(key) >= Some(&1)), "{:?}", rig.held);

        rig.run(1800, &[]);
        let stats = rig.scheduler.stats();
        prop_assert_eq!((stats.total_bytes(), stats.known, rig.scheduler.victims.len()), (0, 0, 0));
    }

    #[test]
    fn steady_demand_beyond_the_budget_settles_with_nothing_missing(seed: u64) {
        let mut rig = Rig::new(seed, 4000);
        let prods: Vec<_> = (0..30).map(|key| (key, rig.rng.between(1.0, 8.0), 3)).collect();
        rig.run(300, &prods);
        let loads = rig.scheduler.stats().loads;
        rig.run(300, &prods);
        prop_assert_eq!((rig.scheduler.stats().loads, rig.held.len()), (loads, 30));
    }
}

#[test]
fn under_pressure_detail_goes_before_things_do() {
    let mut rig = Rig::new(1, 2000);
    rig.run(60, &[(0, 1.0, 3), (7, 1.0, 3)]);
    assert_eq!(rig.held, BTreeMap::from([(0, 3), (7, 3)]));
    rig.run(100, &[(0, 1.0, 3), (7, 2.0, 3), (14, 40.0, 3)]);
    assert_eq!(rig.held, BTreeMap::from([(0, 2), (7, 3), (14, 3)]));
}

#[test]
fn the_most_important_load_starts_first() {
    let mut rig = Rig::new(1, 100_000);
    rig.run(1, &(0..100).map(|key| (key, key as f32 + 1.0, 0)).collect::<Vec<_>>());
    assert!(rig.in_flight.iter().map(|(key, _)| *key).eq((80..100).rev()));
}

#[test]
fn a_level_larger_than_the_budget_is_reported_once_and_a_coarser_one_serves() {
    let mut rig = Rig::new(1, 500);
    rig.run(100, &[(0, 1.0, 3)]);
    assert_eq!((rig.too_large, rig.held[&0]), (vec![0], 2));
}

#[test]
fn a_pinned_resource_keeps_its_tiny_version() {
    let mut rig = Rig::new(1, 2000);
    rig.run(60, &[(1001, 1.0, 3)]);
    rig.run(2000, &[(0, 9.0, 3), (7, 9.0, 3), (14, 9.0, 3)]);
    assert_eq!(rig.held[&1001], 0);
}

#[test]
fn lowering_the_budget_sheds_the_excess() {
    let (mut rig, prods) = (Rig::new(1, 9000), (0..8).map(|key| (key, 1.0, 3)).collect::<Vec<_>>());
    rig.run(100, &prods);
    rig.scheduler.settings.budget_bytes = 2000;
    rig.run(200, &prods);
    assert!(rig.scheduler.stats().total_bytes() <= 2000 && rig.held.len() == 8, "{:?}", rig.held);
}

#[test]
fn pinned_resources_coarsen_when_the_budget_is_lowered() {
    let (mut rig, prods) =
        (Rig::new(1, 9000), (1000..1008).map(|key| (key, 1.0, 3)).collect::<Vec<_>>());
    rig.run(100, &prods);
    rig.scheduler.settings.budget_bytes = 2000;
    rig.run(60, &prods);
    assert!(rig.scheduler.stats().total_bytes() <= 2000 && rig.held.len() == 8, "{:?}", rig.held);
}

#[test]
fn a_pinned_resource_that_cannot_be_read_blocks_nothing() {
    let mut rig = Rig::new(1, 1750);
    rig.run(60, &[(1001, 1.0, 3), (0, 2.0, 3)]);
    rig.unreadable = Some(1001);
    rig.run(100, &[(7, 50.0, 3)]);
    assert_eq!(rig.held.get(&7), Some(&3));
}
