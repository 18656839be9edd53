//! Dynamic resolution: while frames are slow, the scene is drawn smaller than the window and stretched.

use bevy::prelude::*;
use bevy::window::PrimaryWindow;

use super::current::Stages;
use crate::render::draws::SceneScale;

/// A frame that takes longer than this is slow.
const SLOW_SECONDS: f32 = 1.0 / 30.0;
/// The scale grows by this factor, and only if frames would then still take less than `EASY_SECONDS`.
const GROWTH: f32 = 1.12;
const EASY_SECONDS: f32 = SLOW_SECONDS * 0.9;
/// The median of this many frames decides, so that one hitch changes nothing.
const FRAMES: usize = 11;

/// It assumes that a frame's time is proportional to its pixels. That overstates both the gain of
/// shrinking and the cost of growing, so the scale settles without oscillating.
fn next_scale(scale: f32, seconds: f32, least: f32) -> f32 {
    let factor = match seconds {
        slow if slow > SLOW_SECONDS * 1.05 => (EASY_SECONDS / slow).sqrt(),
        easy if easy * GROWTH * GROWTH < EASY_SECONDS => GROWTH,
        _ => 1.0,
    };
    (scale * factor).max(least).min(1.0)
}

/// A picture with no window is always drawn whole, so that it does not depend on the machine.
pub fn adapt(
    time: Res<Time<Real>>,
    stages: Res<Stages>,
    mut scale: ResMut<SceneScale>,
    window: Single<&Window, With<PrimaryWindow>>,
    mut recent: Local<Vec<f32>>,
) {
    let min_height = stages.plan().and_then(|plan| plan.listing.min_height);
    let least =
        min_height.map_or(1.0, |lines| lines as f32 / window.physical_height().max(1) as f32);
    recent.push(time.delta_secs());
    scale.0 = scale.0.max(least).min(1.0);
    if recent.len() == FRAMES {
        recent.sort_by(f32::total_cmp);
        scale.0 = next_scale(scale.0, recent[FRAMES / 2], least);
        recent.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The scales on a machine that takes `fixed` seconds, and `full` more for a whole window.
    fn settle(start: f32, fixed: f32, full: f32) -> Vec<f32> {
        let next = |scale: &f32| Some(next_scale(*scale, fixed + full * scale * scale, 0.25));
        std::iter::successors(Some(start), next).take(30).collect()
    }

    #[test]
    fn the_scale_settles_where_frames_are_fast_enough() {
        let scales = settle(1.0, 0.008, 0.1);
        assert!(scales[8..].iter().all(|scale| *scale == scales[8]));
        assert!((0.025..0.0351).contains(&(0.008 + 0.1 * scales[8] * scales[8])));
    }

    #[test]
    fn it_keeps_to_its_limits() {
        assert_eq!(settle(1.0, 0.05, 0.1)[29], 0.25);
        assert_eq!(settle(0.25, 1.0 / 60.0, 0.0)[29], 1.0);
    }
}
