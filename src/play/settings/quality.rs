//! Choosing the quality by measured frame time, while the player has chosen none.
//!
//! Waiting for the display hides how much time a frame has to spare, so `low` cannot tell whether
//! `high` would do. The game therefore starts at `high`, and steps down if frames stay slow. It
//! steps back up only if that gained nothing, and so changes at most three times.

use std::time::Duration;

use bevy::prelude::*;
use bevy::window::{Monitor, PrimaryWindow};

use super::values::Settings;
use crate::render::Stages;
use crate::view::{Graphics, Quality};

/// Forty frames a second: clear of both 60 and 30, which are all that a 60 Hz display allows.
const SLOW_FRAME: Duration = Duration::from_millis(25);
/// One time is longer than another only by more than this factor, which jitter does not reach.
const MARGIN: f32 = 1.2;
/// Frames are judged in batches of at least this long and this many. Only a batch's median counts,
/// so hitches have no effect.
const BATCH_TIME: Duration = Duration::from_secs(2);
const MIN_FRAMES: usize = 5;
/// A verdict takes this many batches in a row, which outlasts the loading of a level.
const BATCHES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Trial {
    /// At `high`, until frames are slow.
    High,
    /// At `low`, to see whether that is quicker than `high` was.
    Low { high_took: Duration },
    /// At `high` again, since something else held frames to this time: a cap, or the CPU.
    Capped { at: Duration },
    /// At `low` for good.
    Over,
}

/// The state of the automatic choice. It is absent when the command line has named a quality.
#[derive(Resource, Debug)]
pub struct AutomaticQuality {
    highest: Quality,
    trial: Trial,
    frames: Vec<Duration>,
    /// The median frame time of each recent batch, oldest first.
    medians: Vec<Duration>,
}

impl AutomaticQuality {
    /// It starts at `highest`, and never goes above it.
    pub fn new(highest: Quality) -> Self {
        let trial = if highest == Quality::High { Trial::High } else { Trial::Over };
        Self { highest, trial, frames: Vec::new(), medians: Vec::new() }
    }

    fn quality(&self) -> Quality {
        match self.trial {
            Trial::High | Trial::Capped { .. } => Quality::High,
            Trial::Low { .. } | Trial::Over => Quality::Low,
        }
    }

    /// Forgets what has been measured. It is called for a frame whose time says nothing of the
    /// quality.
    fn interrupt(&mut self) {
        self.frames.clear();
        self.medians.clear();
    }

    /// Takes one frame's time. `refresh` is the display's refresh interval, which no frame can
    /// beat.
    fn record(&mut self, frame: Duration, refresh: Duration) {
        self.frames.push(frame);
        if self.frames.len() < MIN_FRAMES || self.frames.iter().sum::<Duration>() < BATCH_TIME {
            return;
        }
        self.frames.sort();
        self.medians.push(self.frames[self.frames.len() / 2]);
        self.frames.clear();
        if self.medians.len() < BATCHES {
            return;
        }
        let best = self.medians.iter().copied().min().unwrap_or_default();
        self.medians.remove(0);
        let is_slower_than = |time: Duration| best > time.mul_f32(MARGIN);
        let next = match self.trial {
            Trial::High if best > SLOW_FRAME && is_slower_than(refresh) => {
                Trial::Low { high_took: best }
            }
            Trial::Low { high_took } if high_took > best.mul_f32(MARGIN) => Trial::Over,
            Trial::Low { high_took } => Trial::Capped { at: high_took },
            Trial::Capped { at } if is_slower_than(at) => Trial::Over,
            unchanged => unchanged,
        };
        if std::mem::replace(&mut self.trial, next) != next {
            self.interrupt();
        }
    }
}

pub(super) fn choose(
    mut automatic: If<ResMut<AutomaticQuality>>,
    settings: Res<Settings>,
    time: Res<Time<Real>>,
    stages: Res<Stages>,
    window: Single<&Window, With<PrimaryWindow>>,
    monitors: Query<&Monitor>,
    mut graphics: ResMut<Graphics>,
) {
    if settings.quality.is_some() {
        **automatic = AutomaticQuality::new(automatic.highest);
        return;
    }
    // A window in the background may be held to any rate, and pipelines are built on the same
    // cores.
    if window.focused && stages.is_ready() {
        let slowest = monitors.iter().filter_map(|monitor| monitor.refresh_rate_millihertz).min();
        let refresh = slowest.and_then(|rate| Duration::from_secs(1000).checked_div(rate));
        automatic.record(time.delta(), refresh.unwrap_or_default());
    } else {
        automatic.interrupt();
    }
    if graphics.quality != automatic.quality() {
        graphics.set_quality(automatic.quality());
    }
}

#[cfg(test)]
mod tests {
    use Quality::{High, Low};

    use super::*;

    /// Ten minutes on a display of `hertz`, which holds each frame until its next refresh. `work`
    /// has the quality and the second, and gives a frame's milliseconds, or none while the window
    /// is in the background. Returns each change, with its second.
    fn changes(hertz: f64, work: impl Fn(Quality, f64) -> Option<f64>) -> Vec<(Quality, u32)> {
        let (mut automatic, mut changes, mut now) = (AutomaticQuality::new(High), Vec::new(), 0.0);
        while now < 600.0 {
            let quality = automatic.quality();
            let millis = work(quality, now);
            let seconds = (millis.unwrap_or(1000.0) / 1000.0 * hertz).ceil() / hertz;
            now += seconds;
            let [frame, refresh] = [seconds, 1.0 / hertz].map(Duration::from_secs_f64);
            match millis {
                Some(_) => automatic.record(frame, refresh),
                None => automatic.interrupt(),
            }
            changes.extend(
                Some((automatic.quality(), now.round() as u32)).filter(|it| it.0 != quality),
            );
        }
        changes
    }

    fn steady(high: f64, low: f64) -> impl Fn(Quality, f64) -> Option<f64> {
        move |quality, _| Some(if quality == High { high } else { low })
    }

    #[test]
    fn a_machine_that_keeps_up_with_its_display_stays_high() {
        for (hertz, millis) in [(60.0, 15.0), (120.0, 20.0), (30.0, 5.0), (24.0, 30.0)] {
            assert_eq!(changes(hertz, steady(millis, 3.0)), [], "{hertz} Hz");
        }
    }

    #[test]
    fn a_slow_machine_steps_down_once_however_quick_low_turns_out() {
        for (high, low) in [(20.0, 2.0), (45.0, 30.0), (400.0, 90.0)] {
            assert_eq!(changes(60.0, steady(high, low)), [(Low, 6)], "{high} ms");
        }
    }

    #[test]
    fn a_scene_that_grows_heavy_late_steps_down_and_does_not_come_back() {
        let blaze = |quality, second| {
            Some(if quality == High && (300.0..330.0).contains(&second) { 30.0 } else { 9.0 })
        };
        assert!(matches!(changes(60.0, blaze)[..], [(Low, 304..=308)]));
    }

    #[test]
    fn hitches_loading_and_time_in_the_background_change_nothing() {
        let compiles = |_, second: f64| Some(if second % 5.0 < 0.02 { 3000.0 } else { 8.0 });
        let stutters = |_, second: f64| Some(if second % 0.3 < 0.02 { 150.0 } else { 8.0 });
        let loads = |_, second: f64| Some(if second % 60.0 < 4.0 { 120.0 } else { 8.0 });
        let is_left = |_, second: f64| (second % 100.0 < 20.0).then_some(8.0);
        assert_eq!(changes(60.0, compiles), []);
        assert_eq!(changes(60.0, stutters), []);
        assert_eq!(changes(60.0, loads), []);
        assert_eq!(changes(60.0, is_left), []);
    }

    #[test]
    fn slow_batches_with_an_interruption_between_are_not_added_up() {
        let builds = |_, second: f64| (second % 6.0 < 5.0).then_some(40.0);
        assert_eq!(changes(60.0, builds), []);
    }

    #[test]
    fn under_a_cap_of_thirty_frames_high_comes_back_until_it_is_slower_still() {
        assert_eq!(changes(60.0, steady(33.0, 33.0)), [(Low, 6), (High, 12)]);
        let heavier =
            |quality, second| Some(if quality == High && second > 99.0 { 60.0 } else { 33.0 });
        assert!(matches!(changes(60.0, heavier)[..], [(Low, 6), (High, 12), (Low, 103..=108)]));
    }

    #[test]
    fn the_players_choice_stands_until_it_is_given_up() {
        let (mut app, mut settings) = (App::new(), Settings::default());
        settings.quality = Some(Low);
        let mut calm = Graphics::new(Low);
        calm.is_calm = true;
        app.add_plugins((MinimalPlugins, WindowPlugin::default()))
            .insert_resource(AutomaticQuality::new(High))
            .insert_resource(settings)
            .insert_resource(calm)
            .init_resource::<Stages>()
            .add_systems(Last, choose)
            .update();
        assert_eq!(*app.world().resource::<Graphics>(), calm);
        app.world_mut().resource_mut::<Settings>().quality = None;
        app.update();
        let graphics = app.world().resource::<Graphics>();
        assert!(graphics.quality == High && graphics.is_calm);
    }

    #[test]
    fn an_adapter_that_starts_low_stays_low() {
        let mut automatic = AutomaticQuality::new(Low);
        (0..1000).for_each(|_| automatic.record(Duration::from_millis(10), Duration::ZERO));
        assert_eq!(automatic.quality(), Low);
    }
}
