//! The game's assets, through Bevy's asset server: embedded, read from `--assets`, reloaded on save.

mod folder;
mod reader;

use bevy::asset::io::{AssetSourceBuilder, AssetSourceId, Reader};
use bevy::asset::{AssetLoader, AsyncReadExt, LoadContext, UnapprovedPathMode};
use bevy::prelude::*;
use bevy::time::common_conditions::on_real_timer;

pub use self::folder::{AssetFolder, user_file};
use self::reader::{FolderReader, SETTLING, Watched, reload_saved_files};

/// Any text asset, decoded.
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

/// Takes the place of Bevy's `AssetPlugin`.
pub struct GameAssetPlugin(pub AssetFolder);

impl Plugin for GameAssetPlugin {
    fn build(&self, app: &mut App) {
        let watched = Watched::default();
        for source in [AssetSourceId::Default, folder::USER_SOURCE.into()] {
            let reader = FolderReader(source.clone(), self.0.clone(), watched.clone());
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
            .add_systems(First, reload_saved_files.run_if(on_real_timer(SETTLING)));
    }
}
