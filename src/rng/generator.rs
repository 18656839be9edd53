//! [`HashRng`], a counter-based generator, and the ranges, floats and shuffles that it draws.

use std::convert::Infallible;
use std::ops::Range;

use bevy::prelude::{Component, Reflect, ReflectComponent};
#[cfg(feature = "serialize")]
use bevy::prelude::{ReflectDeserialize, ReflectSerialize};
use rand::{SeedableRng, TryRng};

use super::{IndexHash, Mix64, Stream};

/// A cursor in one stream of random numbers.
///
/// Its whole state is [`seed`](Self::seed), [`stream`](Self::stream) and [`index`](Self::index).
/// The index wraps, so a stream may be walked backward from zero.
#[derive(Component, Reflect, Clone, Debug, PartialEq, Eq)]
// It is opaque because `hash` is worked out from the seed and the stream, and must agree with them.
#[reflect(opaque, Component, Clone)]
#[cfg_attr(feature = "serialize", reflect(Serialize, Deserialize))]
#[doc(alias("PRNG", "counter-based RNG", "deterministic random"))]
pub struct HashRng<H: IndexHash = Mix64> {
    hash: H,
    seed: u64,
    stream: Stream,
    index: u64,
}

/// What is serialised of a [`HashRng`].
#[cfg(feature = "serialize")]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(rename = "HashRng")]
struct Parts {
    seed: u64,
    stream: Stream,
    index: u64,
}

#[cfg(feature = "serialize")]
impl<H: IndexHash> serde::Serialize for HashRng<H> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Parts { seed: self.seed, stream: self.stream, index: self.index }.serialize(serializer)
    }
}

#[cfg(feature = "serialize")]
impl<'de, H: IndexHash> serde::Deserialize<'de> for HashRng<H> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Parts::deserialize(deserializer).map(|it| Self::from_parts(it.seed, it.stream, it.index))
    }
}

impl HashRng {
    /// A cursor at index zero, with the default hash.
    #[inline]
    pub fn new(seed: u64, stream: Stream) -> Self {
        Self::from_parts(seed, stream, 0)
    }
}

impl<H: IndexHash> HashRng<H> {
    /// A cursor at any index, with any hash. This restores a saved one.
    #[inline]
    pub fn from_parts(seed: u64, stream: Stream, index: u64) -> Self {
        Self { hash: H::keyed(seed, stream.to_bits()), seed, stream, index }
    }

    /// The seed it was made with.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The stream it walks.
    pub fn stream(&self) -> Stream {
        self.stream
    }

    /// The index of the next draw.
    pub fn index(&self) -> u64 {
        self.index
    }

    /// Moves to `index`.
    pub fn seek(&mut self, index: u64) {
        self.index = index;
    }

    /// Moves by `draws`, in either direction.
    pub fn jump(&mut self, draws: i64) {
        self.index = self.index.wrapping_add_signed(draws);
    }

    /// The draw at `index`, without moving.
    #[inline]
    pub fn peek(&self, index: u64) -> u64 {
        self.hash.hash(index)
    }

    /// Draws and steps forward.
    #[inline]
    pub fn draw(&mut self) -> u64 {
        let value = self.peek(self.index);
        self.index = self.index.wrapping_add(1);
        value
    }

    /// Steps back and gives that draw again: the inverse of [`draw`](Self::draw).
    #[inline]
    pub fn draw_back(&mut self) -> u64 {
        self.index = self.index.wrapping_sub(1);
        self.peek(self.index)
    }

    /// A number in `0..bound`, or zero if `bound` is zero.
    ///
    /// Rejection would use a varying count of draws, so there is none. The bias is under
    /// `bound` / 2^64.
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        scale(self.draw(), bound)
    }

    /// A number in `range`, or its start if it is empty.
    #[inline]
    pub fn range(&mut self, range: Range<i64>) -> i64 {
        let span = range.end.max(range.start).abs_diff(range.start);
        range.start.wrapping_add_unsigned(self.below(span))
    }

    /// True `times` out of `out_of`.
    #[inline]
    pub fn chance(&mut self, times: u64, out_of: u64) -> bool {
        self.below(out_of) < times
    }

    /// A float in `0.0..1.0`, from the draw's top 24 bits.
    #[inline]
    pub fn unit_f32(&mut self) -> f32 {
        (self.draw() >> 40) as f32 / (1u32 << 24) as f32
    }

    /// A float in `0.0..1.0`, from the draw's top 53 bits.
    #[inline]
    pub fn unit_f64(&mut self) -> f64 {
        (self.draw() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A float from `low` to `high`.
    #[inline]
    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.unit_f32()
    }

    /// Does a Fisher-Yates shuffle, with one draw for each item after the first.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last as u64 + 1) as usize);
        }
    }

    /// Undoes the [`shuffle`](Self::shuffle) that ended at this index, and steps back over it.
    pub fn unshuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, scale(self.draw_back(), last as u64 + 1) as usize);
        }
    }
}

/// Maps a draw onto `0..bound`, by taking the high half of their product.
#[inline]
fn scale(draw: u64, bound: u64) -> u64 {
    ((u128::from(draw) * u128::from(bound)) >> 64) as u64
}

impl<H: IndexHash> TryRng for HashRng<H> {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.draw() >> 32) as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.draw())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        for word in bytes.chunks_mut(8) {
            word.copy_from_slice(&self.draw().to_le_bytes()[..word.len()]);
        }
        Ok(())
    }
}

impl<H: IndexHash> SeedableRng for HashRng<H> {
    type Seed = [u8; 8];

    fn from_seed(seed: [u8; 8]) -> Self {
        Self::seed_from_u64(u64::from_le_bytes(seed))
    }

    fn seed_from_u64(seed: u64) -> Self {
        Self::from_parts(seed, Stream::default(), 0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::RngExt;

    use super::{HashRng, Stream};

    proptest! {
        #![proptest_config(crate::seeded(128))]
        #[test]
        fn drawing_back_retraces_every_draw(seed: u64, index: u64) {
            let start: HashRng = HashRng::from_parts(seed, Stream::named("test"), index);
            let mut rng = start.clone();
            let forward: Vec<u64> = (0..20).map(|_| rng.draw()).collect();
            for value in forward.into_iter().rev() {
                prop_assert_eq!(rng.draw_back(), value);
            }
            prop_assert_eq!(rng, start);
        }

        #[test]
        fn unshuffling_restores_items_and_cursor(seed: u64, items: Vec<u8>) {
            let (mut rng, mut shuffled) = (HashRng::new(seed, Stream::default()), items.clone());
            rng.shuffle(&mut shuffled);
            rng.unshuffle(&mut shuffled);
            prop_assert_eq!((shuffled, rng.index()), (items, 0));
        }

        #[test]
        fn a_range_holds_its_draw(seed: u64, a: i64, b: i64) {
            let value = HashRng::new(seed, Stream::default()).range(a..b);
            prop_assert!((a..b).contains(&value) || (a >= b && value == a));
        }
    }

    #[test]
    fn published_values_never_change() {
        let mut rng = HashRng::new(1, Stream::named("sparks").at(-3, 4));
        let mut items = [0, 1, 2, 3, 4, 5];
        let values = (rng.draw(), rng.range(-50..50), rng.unit_f32(), rng.unit_f64());
        rng.shuffle(&mut items);
        assert_eq!(
            (values, items),
            (
                (15_991_955_232_994_303_802, -1, 0.703_441_3, 0.122_947_285_615_731_87),
                [2, 4, 0, 1, 5, 3]
            )
        );
    }

    #[test]
    fn it_serves_rands_distributions() {
        let mut rng = HashRng::new(1, Stream::default());
        let sixes = (0..6000).filter(|_| rng.random_range(1..=6) == 6).count();
        assert!((900..1100).contains(&sixes), "{sixes}");
    }

    #[cfg(feature = "game")]
    #[test]
    fn it_goes_on_alike_after_a_trip_through_reflection_and_serde() {
        use bevy::reflect::serde::{ReflectDeserializer, ReflectSerializer};
        use serde::de::DeserializeSeed;
        let (mut rng, mut types) =
            (HashRng::new(7, Stream::from_bits(8)), bevy::reflect::TypeRegistry::new());
        types.register::<HashRng>();
        rng.jump(9);
        let text = serde_json::to_string(&ReflectSerializer::new(&rng, &types)).unwrap();
        assert!(text.ends_with(r#"{"seed":7,"stream":8,"index":9}}"#), "{text}");
        let read = ReflectDeserializer::new(&types)
            .deserialize(&mut serde_json::Deserializer::from_str(&text));
        assert_eq!(read.unwrap().try_take::<HashRng>().unwrap().draw(), rng.draw());
    }
}
