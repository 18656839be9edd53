//! The game's assets: shaders, scenarios, scripts and the kinds that a level can place.
//!
//! Everything in `assets/` is embedded in the program, and a file of the same name under `--assets`
//! overrides it. An [`AssetFolder`] finds and decodes them, and commands with no window use that
//! directly. [`GameAssetPlugin`] connects it to Bevy's asset server, and reloads a file when it is
//! saved.
//!
//! Saves are noticed by comparing the stamp of each file that the server has wanted, five times a second.
//! Bevy's own watcher is not used, since it follows whole trees, and a scenario may lie in the home folder.

mod folder;
mod reader;

use bevy::asset::io::{AssetSourceBuilder, AssetSourceId, Reader};
use bevy::asset::{AssetLoader, AsyncReadExt, LoadContext, UnapprovedPathMode};
use bevy::prelude::*;
use bevy::time::common_conditions::on_real_timer;

pub use self::folder::{AssetFolder, user_file};
use self::reader::{FolderReader, POLL_INTERVAL, WatchedFiles, reload_saved_files};

/// The decoded contents of any text asset.
#[derive(Asset, TypePath)]
pub struct TextFile(pub String);

#[derive(TypePath)]
struct TextLoader;

impl AssetLoader for TextLoader {
    type Asset = TextFile;
    type Settings = ();
    type Error = std::io::Error;

    async fn load(
        &self,
        file: &mut dyn Reader,
        _: &(),
        _: &mut LoadContext<'_>,
    ) -> std::io::Result<TextFile> {
        let mut text = String::new();
        file.read_to_string(&mut text).await.map(|_| TextFile(text))
    }
}

/// Adds Bevy's `AssetPlugin`, set up to read from an [`AssetFolder`].
pub struct GameAssetPlugin(pub AssetFolder);

impl Plugin for GameAssetPlugin {
    fn build(&self, app: &mut App) {
        let watched = WatchedFiles::default();
        for source in [AssetSourceId::Default, folder::USER_SOURCE.into()] {
            let (folder, watched) = (self.0.clone(), watched.clone());
            let reader = FolderReader { source: source.clone(), folder, watched };
            let builder = AssetSourceBuilder::new(move || Box::new(reader.clone()));
            app.register_asset_source(source, builder);
        }
        let mut server = AssetPlugin { watch_for_changes_override: Some(false), ..default() };
        server.unapproved_path_mode = UnapprovedPathMode::Deny;
        app.add_plugins(server)
            .insert_resource(self.0.clone())
            .insert_resource(watched)
            .init_asset::<TextFile>()
            .register_asset_loader(TextLoader)
            .add_systems(First, reload_saved_files.run_if(on_real_timer(POLL_INTERVAL)));
    }
}
