//! Random numbers that run backward as easily as forward.
//!
//! An ordinary generator is a state that each draw destroys, so a game that rewinds must store it,
//! and two systems that share one shift each other's numbers. Here a draw is a hash of a seed, a
//! [`Stream`] and an index. Stepping back is subtracting one, a jump costs the same as a step, and
//! a stream keyed by purpose, entity, cell or tick is untouched by what any other stream does.
//!
//! ```
//! use backburn::rng::{HashRng, Stream};
//!
//! const SPARKS: Stream = Stream::named("sparks");
//! let mut rng = HashRng::new(7, SPARKS.with(42));
//! let first = rng.draw();
//! rng.jump(1_000_000);
//! rng.jump(-1_000_000);
//! assert_eq!(rng.draw_back(), first);
//! ```
//!
//! [`HashRng`] implements `rand`'s traits, but `rand`'s distributions may change between its
//! releases and may use several draws for a value. The methods on [`HashRng`] itself use exactly
//! one draw for each value, and those never change. None of this is fit for cryptography.

mod generator;
mod hash;
mod plugin;
mod stream;

pub use generator::HashRng;
pub use hash::{IndexHash, Mix64, Murmur2};
pub use plugin::{ReversibleRngPlugin, RngSeed};
pub use stream::Stream;
