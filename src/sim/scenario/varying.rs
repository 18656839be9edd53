//! The scenario's `[vary]` table: what a seed does to the wind and the fires of a level that keeps its ground.

use serde::{Deserialize, Serialize};

use crate::files::toml_file::Within;
use crate::rng::{HashRng, Stream};
use crate::sim::{Outbreak, WindAt};

/// The ground stays as one seed makes it, and any other seed changes the weather and the fires.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Variation {
    /// It is required, since any default would change the ground of most levels.
    pub ground_seed: Within<0, { u32::MAX as i64 }>,
    /// Each is the most by which it may differ, either way.
    #[serde(default)]
    pub wind_degrees: Within<0, 180>,
    #[serde(default)]
    pub wind_percent: Within<0, 100>,
    #[serde(default)]
    pub fire_metres: Within<0, 1000>,
}

impl Variation {
    pub(super) fn apply(self, seed: u64, winds: &mut [WindAt], fires: &mut [Outbreak]) {
        let mut rng = HashRng::new(seed, Stream::named("variation"));
        let mut up_to = |most: f64| most * rng.range(-1000..1001) as f64 / 1000.0;
        let (turn, gain) = (up_to(self.wind_degrees.0), up_to(self.wind_percent.0) / 100.0);
        for wind in winds {
            wind.toward.0 = (wind.toward.0 + turn).rem_euclid(360.0);
            wind.speed = Within::nearest(wind.speed.0 * (1.0 + gain));
        }
        for fire in fires {
            for (from, to) in [(&mut fire.x, &mut fire.to_x), (&mut fire.z, &mut fire.to_z)] {
                let shift = up_to(self.fire_metres.0).round();
                to.iter_mut().chain([from]).for_each(|end| *end = Within::nearest(end.0 + shift));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::sim::Scenario;

    #[test]
    fn another_seed_turns_the_wind_and_moves_the_fire_within_bounds_on_the_same_ground() {
        let text =
            "seed = 4\nwind = [{ speed = 2, toward = 90 }]\nfire = [{ x = 0, z = 9, to_x = 30 }]
            vary = { ground_seed = 4, wind_degrees = 10, wind_percent = 25, fire_metres = 6 }";
        let written = Scenario::parse("a", text).unwrap();
        assert_eq!(written.varied(), written);
        let days = (5..45).map(|seed| Scenario { seed, ..written.clone() }.varied());
        let seen: Vec<_> = days
            .map(|day| (day.blueprint().seed(), day.weather.wind[0], day.wildfire.fire[0]))
            .collect();
        for (ground, wind, fire) in &seen {
            assert!((80.0..=100.0).contains(&wind.toward.0) && (1.5..=2.5).contains(&wind.speed.0));
            assert_eq!((*ground, fire.span(), fire.x.0.abs() <= 6.0), (4, (30.0, 0.0), true));
        }
        assert!(seen.windows(2).all(|pair| pair[0].1 != pair[1].1));
        assert!(seen.iter().any(|(.., fire)| fire.z.0 != 9.0));
    }
}
