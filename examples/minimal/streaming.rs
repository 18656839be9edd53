//! Four maps in a budget that cannot hold them all in full, so the most wanted get the detail.

use backburn::streaming::{LoadError, Source, Streamer, StreamingPlugin, Want};
use bevy::prelude::*;

struct Maps;

impl Source for Maps {
    type Key = u8;
    type Data = Vec<u8>;

    fn level_bytes(&self, _: &u8) -> Vec<u64> {
        vec![100, 400, 1600]
    }

    fn load(&self, _: &u8, level: u8) -> Result<Vec<u8>, LoadError> {
        Ok(vec![0; 100 << (2 * level)])
    }
}

fn main() -> AppExit {
    let streaming = StreamingPlugin::new(Maps).with_budget(4000);
    App::new().add_plugins((MinimalPlugins, streaming)).add_systems(Update, want_maps).run()
}

fn want_maps(mut maps: ResMut<Streamer<Maps>>, time: Res<Time>, mut exit: MessageWriter<AppExit>) {
    for map in 0..4 {
        maps.prod(&map, Want::new(10f32.powi(-i32::from(map)), 2));
    }
    // A game keeps what is loaded here, and drops what is evicted.
    maps.changes().for_each(|change| println!("{change:?}"));
    if time.elapsed_secs() > 1.0 {
        println!("{} of 4000 bytes are in use", maps.stats().total_bytes());
        exit.write(AppExit::Success);
    }
}
