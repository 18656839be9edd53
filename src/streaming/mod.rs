//! Loading by priority, inside a fixed memory budget.
//!
//! A large world does not fit in memory, and code that loads and frees its parts by hand leaks,
//! stalls, or forgets a case.
//!
//! Here systems only ask. In each frame, whoever wants a resource sends a request, called a *prod*,
//! with a priority and a level of detail. Priority decays from that moment, so what nobody asks for
//! sinks by itself. The [`Streamer`] loads what ranks highest and, when the budget is full, evicts
//! the detail that ranks lowest.
//!
//! # Example
//!
//! For a glTF scene, the cargo feature `gltf` does all of that: add `GltfStreamingPlugin` and spawn
//! a `StreamedScene`. For anything else, write a [`Source`]:
//!
//! ```
//! use backburn::streaming::{Change, LoadError, Source, Streamer, StreamingPlugin, Want};
//! use bevy::prelude::*;
//!
//! /// Maps by number, each at 16, 64 and 256 bytes.
//! struct Maps;
//!
//! impl Source for Maps {
//!     type Key = u32;
//!     type Data = Vec<u8>;
//!
//!     fn level_bytes(&self, _: &u32) -> Vec<u64> {
//!         vec![16, 64, 256]
//!     }
//!
//!     fn load(&self, _: &u32, level: u8) -> Result<Vec<u8>, LoadError> {
//!         Ok(vec![0; 16 << (2 * level)])
//!     }
//! }
//!
//! fn use_maps(mut maps: ResMut<Streamer<Maps>>) {
//!     maps.prod(&7, Want::new(1.0, 2));
//!     for change in maps.changes() {
//!         if let Change::Loaded { key, data, .. } = change {
//!             info!("map {key} now has {} bytes", data.len());
//!         }
//!     }
//! }
//!
//! App::new().add_plugins((MinimalPlugins, StreamingPlugin::new(Maps))).add_systems(Update, use_maps).update();
//! ```
//!
//! Two sources are ready made: [`AssetFiles`] loads whatever Bevy's `AssetServer` can, and
//! [`TextureLibrary`] reads single mip levels from KTX2 files.
//!
//! # How it decides
//!
//! The scheme follows Tom Forsyth's "Streaming resource overview" and "Knowing which mipmap levels are needed".
//!
//! - Priority halves every half second from the time of the prod. It is stored as a logarithm plus that time, so ratios
//!   hold and idle resources cost nothing. A prod sorts nothing.
//! - Each level below the ideal ranks four times as high, and each above a quarter as high. Level 0 ranks sixteen
//!   times as high again. What is absent first gets the level below its ideal. The old level stays until the new one is ready.
//! - At most 20 loads are in flight, and no more bytes than the loader finishes in a quarter of a second. They start
//!   in order of `Source::locality`, and hand-overs are capped each frame.
//! - Resident, in-flight and dying bytes together never pass the budget. Evicted bytes count for three more frames.
//! - Under pressure the lowest-ranked detail goes first, and only for something 2.8 times as important. A sixteenth of the
//!   budget is kept free so that a coarser level can load before the finer is dropped.
//! - A failed load is reported once, gets the source's placeholder, and is tried again after a wait that doubles. A level
//!   that can never fit is reported once.
//! - Loads run on threads of their own, so a slow disk holds up nothing on Bevy's pools.
//! - A resource whose `Source::revision` changes is evicted and loaded anew. `Streamer::forget` does the same on request.
//!
//! With `prioritised` off, it loads in the order of asking, and evicts what was least recently used.
//!
//! # When to pick something else
//!
//! If all of a game's assets fit in memory, Bevy's `AssetServer` is simpler. If you have a loader
//! of your own, [`Scheduler`] is the policy alone.
//!
//! # Why is my ...
//!
//! - **... resource not loading?** Prod it in every frame that you want it, with a priority above
//!   zero. Look for a [`Change::Failed`], which is sent only once.
//! - **... resource not at the level that I asked for?** A coarser level comes first. If the finer
//!   one never follows, the budget is full of things that rank higher: see [`Streamer::stats`].
//! - **... memory not within the budget?** The data is yours once it is handed over, so drop it on
//!   [`Change::Evicted`]. The budget counts only the bytes that the source reports.

mod asset_files;
mod file_stamp;
mod flood;
#[cfg(feature = "gltf")]
mod gltf;
mod ktx;
mod lateness;
mod mip_selection;
mod plugin;
mod scheduler;
mod settings;
mod source;
mod streamer;
#[cfg(test)]
mod tests;
mod texture_library;
mod want;

pub use self::asset_files::{AssetFiles, FileId};
pub use self::flood::{Doorway, flood};
#[cfg(feature = "gltf")]
pub use self::gltf::{
    GltfLevel, GltfPiece, GltfSource, GltfStreamingPlugin, LuminanceMips, SceneDetail,
    StreamedScene, StreamedSceneState, coarser_levels,
};
#[cfg(all(feature = "gltf", feature = "occlusion"))]
pub(crate) use self::gltf::{OccludedMeshes, Pending};
pub use self::ktx::Mips;
pub use self::lateness::{Lateness, Verdict};
pub use self::mip_selection::{MipView, TexelDensity};
pub use self::plugin::{StreamingPlugin, StreamingSystems};
pub use self::scheduler::{LevelSizes, Order, Scheduler};
pub use self::settings::{StreamingSettings, StreamingStats};
pub use self::source::{LoadError, Source};
pub use self::streamer::{Change, Streamer};
pub use self::texture_library::{TextureError, TextureId, TextureLibrary};
pub use self::want::Want;
