//! What a seed does to the wind and the fires of a level that keeps its ground.

use super::file::Scenario;
use crate::files::toml_file::Within;
use crate::rng::{HashRng, Stream};

impl Scenario {
    pub fn ground_seed(&self) -> u64 {
        self.vary.map_or(self.seed, |vary| vary.ground_seed.0 as u64)
    }

    /// As it is played. Under the seed of its ground, that is as it is written.
    pub fn varied(&self) -> Self {
        let mut varied = self.clone();
        let Some(vary) = self.vary.filter(|_| self.seed != self.ground_seed()) else {
            return varied;
        };
        let mut rng = HashRng::new(self.seed, Stream::named("variation"));
        let mut up_to = |most: f64| most * rng.range(-1000..1001) as f64 / 1000.0;
        let (turn, gain) = (up_to(vary.wind_degrees.0), up_to(vary.wind_percent.0) / 100.0);
        for wind in &mut varied.wind {
            wind.toward.0 = (wind.toward.0 + turn).rem_euclid(360.0);
            wind.speed = Within::nearest(wind.speed.0 * (1.0 + gain));
        }
        for fire in &mut varied.fire {
            for (from, to) in [(&mut fire.x, &mut fire.to_x), (&mut fire.z, &mut fire.to_z)] {
                let shift = up_to(vary.fire_metres.0).round();
                to.iter_mut().chain([from]).for_each(|end| *end = Within::nearest(end.0 + shift));
            }
        }
        varied
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_seed_turns_the_wind_and_moves_the_fire_within_bounds_on_the_same_ground() {
        let text =
            "seed = 4\nwind = [{ speed = 2, toward = 90 }]\nfire = [{ x = 0, z = 9, to_x = 30 }]
            vary = { ground_seed = 4, wind_degrees = 10, wind_percent = 25, fire_metres = 6 }";
        let written = Scenario::parse("a", text).unwrap();
        assert_eq!(written.varied(), written);
        let days = (5..45).map(|seed| Scenario { seed, ..written.clone() }.varied());
        let seen: Vec<_> =
            days.map(|day| (day.blueprint().seed(), day.wind[0], day.fire[0])).collect();
        for (ground, wind, fire) in &seen {
            assert!((80.0..=100.0).contains(&wind.toward.0) && (1.5..=2.5).contains(&wind.speed.0));
            assert_eq!((*ground, fire.span(), fire.x.0.abs() <= 6.0), (4, (30.0, 0.0), true));
        }
        assert!(seen.windows(2).all(|pair| pair[0].1 != pair[1].1));
        assert!(seen.iter().any(|(.., fire)| fire.z.0 != 9.0));
    }
}
