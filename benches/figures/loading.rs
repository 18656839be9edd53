use std::collections::VecDeque;
use std::time::Duration;

use backburn::streaming::{LevelSizes, Order, Scheduler, StreamingSettings, Want};
use bevy::math::{IVec2, Vec2, ivec2};

use crate::measure::{best, ratio, seconds};

const FRAMES_PER_SECOND: u32 = 30;
const LEVEL_BYTES: [u64; 4] = [8 << 10, 32 << 10, 128 << 10, 512 << 10];
const DISK_BYTES_PER_SECOND: u64 = 4 << 20;
/// In squares of the grid, each of which holds one resource.
const SIGHT: i32 = 9;

/// Forty seconds of running, then a spin on the spot, then a journey that was known a second ahead.
fn camera(frame: u32) -> (Vec2, Vec2) {
    let (leg, time) = (
        frame / (48 * FRAMES_PER_SECOND),
        (frame % (48 * FRAMES_PER_SECOND)) as f32 / FRAMES_PER_SECOND as f32,
    );
    let place =
        Vec2::new(time.min(40.0) * 0.8, leg as f32 * 100.0 + (time.min(40.0) * 0.2).sin() * 2.0);
    (place, Vec2::from_angle((time - 40.0).max(0.0) * 2.4 + (time * 0.7).sin() * 0.6))
}

/// Each resource in range, with its distance, its ideal level, and whether it is in view.
fn surroundings((place, ahead): (Vec2, Vec2)) -> impl Iterator<Item = (IVec2, f32, u8, bool)> {
    let squares = (-SIGHT..=SIGHT).flat_map(|x| (-SIGHT..=SIGHT).map(move |z| ivec2(x, z)));
    squares.map(move |square| square + place.round().as_ivec2()).filter_map(move |key| {
        let (offset, distance) = (key.as_vec2() - place, key.as_vec2().distance(place));
        let level = [2.0, 4.0, 6.5].iter().filter(|limit| distance < **limit).count() as u8;
        let is_seen = offset.dot(ahead) + 1.0 > distance * 0.7 && distance < SIGHT as f32 - 1.0;
        (distance < SIGHT as f32).then_some((key, distance, level, is_seen))
    })
}

/// A way to use a scheduler. Each policy is given whichever suits it best.
#[derive(Clone, Copy, Debug)]
struct Tactics {
    fetch_queue: usize,
    /// Whether to ask for what will be needed in a second.
    looks_ahead: bool,
    looks_behind: bool,
    /// Whether to ask for the level below first, as the prioritised policy does by itself.
    coarse_first: bool,
}

fn all_tactics() -> impl Iterator<Item = Tactics> {
    (0..24).map(|n| Tactics {
        fetch_queue: [2, 6, 20][n / 8],
        looks_ahead: n & 1 != 0,
        looks_behind: n & 2 != 0,
        coarse_first: n & 4 != 0,
    })
}

/// The frames in which something in view is missing, or more than one level too coarse, when the
/// level asked for is `under_ideal` below the ideal.
fn bad_frames(
    prioritised: bool,
    tactics: Tactics,
    under_ideal: u8,
    budget_bytes: u64,
    frames: u32,
) -> u32 {
    let mut settings = StreamingSettings::default();
    (settings.prioritised, settings.budget_bytes) = (prioritised, budget_bytes);
    settings.fetch_queue = tactics.fetch_queue;
    let (mut scheduler, mut disk, mut read, mut bad) =
        (Scheduler::new(settings), VecDeque::new(), 0, 0);
    for frame in 0..frames {
        let ahead = tactics.looks_ahead.then_some((frame + FRAMES_PER_SECOND, 0.7));
        for (moment, share) in [(frame, 1.0)].into_iter().chain(ahead) {
            let near = surroundings(camera(moment));
            for (key, distance, ideal, is_seen) in
                near.filter(|(.., is_seen)| *is_seen || tactics.looks_behind)
            {
                let enough = ideal.saturating_sub(1);
                let is_lacking = tactics.coarse_first && scheduler.level(&key) < Some(enough);
                let level = if is_lacking { enough } else { ideal.saturating_sub(under_ideal) };
                let priority = share * if is_seen { 1.0 } else { 0.2 } / (distance + 1.0);
                scheduler.prod(&key, Want::new(priority, level), || LevelSizes::new(LEVEL_BYTES));
            }
        }
        for order in scheduler.update(Duration::from_secs(1) * (frame + 1) / FRAMES_PER_SECOND) {
            if let Order::Load(key, level) = order {
                disk.push_back((key, LEVEL_BYTES[usize::from(level)]));
            }
        }
        read = if disk.is_empty() {
            0
        } else {
            read + DISK_BYTES_PER_SECOND / u64::from(FRAMES_PER_SECOND)
        };
        while let Some((key, bytes)) = disk.pop_front_if(|(_, bytes)| *bytes <= read) {
            read -= bytes;
            scheduler.finish(&key, Some(bytes));
        }
        bad += u32::from(surroundings(camera(frame)).any(|(key, _, level, is_seen)| {
            is_seen && scheduler.level(&key) < Some(level.saturating_sub(1))
        }));
    }
    bad
}

/// One frame of 2,000 prods that slide through a full budget of `known` resources.
fn crowded(known: u32) -> impl FnMut() -> f64 {
    let mut settings = StreamingSettings::default();
    (settings.budget_bytes, settings.fetch_queue, settings.idle_limit) =
        (u64::from(known) * 1060, usize::MAX, Duration::MAX);
    let (mut scheduler, mut frame) = (Scheduler::new(settings), 0);
    let mut play = move |keys: u32| {
        frame += 1;
        for key in (frame * 10 + known - keys..frame * 10 + known).rev() {
            scheduler.prod(&key, Want::new(1.0 + (key % 7) as f32, 0), || LevelSizes::new([1000]));
        }
        for order in scheduler.update(Duration::from_millis(16) * frame) {
            if let Order::Load(key, _) = order {
                scheduler.finish(&key, Some(1000));
            }
        }
    };
    play(known);
    (0..700).for_each(|_| play(2000));
    move || seconds(|| (0..10).for_each(|_| play(2000))) / 10.0
}

pub fn run() {
    let frames = 4 * 48 * FRAMES_PER_SECOND;
    for (under_ideal, asked) in [(0, "the ideal level"), (1, "the least that will do")] {
        for megabytes in [16, 24, 48] {
            let [ours, plain] = [true, false].map(|prioritised| {
                let count = |tactics| {
                    bad_frames(prioritised, tactics, under_ideal, megabytes << 20, frames)
                };
                all_tactics().map(count).min().unwrap()
            });
            println!(
                "  asked for {asked} in {megabytes} MB, bad frames / those of FIFO and LRU: {:.2}x ({ours} / {plain}, of {frames})",
                f64::from(ours) / f64::from(plain)
            );
        }
    }
    let mut schedulers = [100_000, 10_000].map(crowded);
    ratio("a frame with 100,000 known / 10,000", best(40, |n| schedulers[n]()));
}
