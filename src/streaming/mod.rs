//! Loading by priority, inside a fixed memory budget.
//!
//! Code that loads and frees by hand leaks, stalls, or forgets a case. Here systems only ask: each
//! frame, whoever wants a resource *prods* it with a priority and a level of detail. Priority
//! decays from the moment of the prod, so what nobody asks for sinks by itself, at no cost. The
//! [`Streamer`] loads what ranks highest and, when the budget is full, drops the detail that ranks
//! lowest.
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
//! Two more sources are ready made: [`AssetFiles`] loads whatever Bevy's `AssetServer` can, and
//! [`TextureLibrary`] reads single mip levels from KTX2 files. [`Scheduler`] is the policy alone,
//! for a loader of your own.
//!
//! If all of a game's assets fit in memory, Bevy's `AssetServer` is simpler.

mod assets;
mod entry;
mod flood;
#[cfg(feature = "gltf")]
mod gltf;
mod ktx;
mod lateness;
mod mips;
mod pace;
mod plugin;
mod pressure;
mod scheduler;
mod settings;
mod source;
mod streamer;
#[cfg(all(test, feature = "rng"))]
mod tests;
mod textures;

pub use assets::{AssetFiles, FileId};
pub use flood::{Doorway, flood};
#[cfg(all(feature = "gltf", feature = "occlusion"))]
pub(crate) use gltf::Awaited;
#[cfg(feature = "gltf")]
pub use gltf::{
    GltfLevel, GltfPiece, GltfSource, GltfStreamingPlugin, LuminanceMips, SceneDetail,
    StreamedScene, StreamedSceneState,
};
pub use ktx::Mips;
pub use lateness::{Lateness, Verdict};
pub use mips::{MipView, TexelDensity};
pub use plugin::{StreamingPlugin, StreamingSystems};
pub use scheduler::{LevelSizes, Order, Scheduler};
pub use settings::{StreamingSettings, StreamingStats, Want};
pub use source::{LoadError, Source};
pub use streamer::{Change, Streamer};
pub use textures::{TextureError, TextureId, TextureLibrary};
