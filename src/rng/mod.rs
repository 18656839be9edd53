//! A counter-based random number generator, which can step backward as cheaply as forward.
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
//! one draw for each value, and those never change.
//!
//! # When to pick something else
//!
//! If nothing rewinds and no two systems share a generator, any of `rand`'s will do. None of this is
//! fit for cryptography.
//!
//! # Why is my ... not ...?
//!
//! - **Why is my number not changing between frames?** [`RngSeed::rng`] always starts at the
//!   beginning of a stream. Key the stream by the tick with [`Stream::with`], or keep the
//!   [`HashRng`] as a component.
//! - **Why are my entities not getting different numbers?** They share a stream. Key it by an id of
//!   each that stays the same between runs.
//! - **Why is my rewind not landing on the same numbers?** A distribution from `rand` may use several
//!   draws for a value. Keep the [`index`](HashRng::index), and [`seek`](HashRng::seek) to it.

mod generator;
mod hash;
mod plugin;
mod stream;

pub use self::generator::HashRng;
pub use self::hash::{IndexHash, Mix64, Murmur2};
pub use self::plugin::{ReversibleRngPlugin, RngSeed};
pub use self::stream::Stream;
