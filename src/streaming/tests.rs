//! Tests of the streamer and its plugin.

use std::collections::BTreeMap;
use std::time::Duration;

use bevy::prelude::*;

use super::*;

/// Its one resource is the name of the thread that loaded it.
struct Witness;

impl Source for Witness {
    type Key = ();
    type Data = String;

    fn level_bytes(&self, (): &()) -> Vec<u64> {
        vec![1]
    }

    fn load(&self, (): &(), _: u8) -> Result<String, LoadError> {
        Ok(std::thread::current().name().unwrap_or_default().to_owned())
    }
}

#[test]
fn loads_run_on_none_of_bevys_pools() {
    let mut streamer = Streamer::new(Witness, StreamingSettings::default());
    let thread = loop {
        streamer.prod(&(), Want::new(1.0, 0));
        streamer.update(Duration::ZERO);
        if let Some(Change::Loaded { data, .. }) = streamer.changes().next() {
            break data;
        }
    };
    assert!(thread.starts_with("Streaming"), "{thread}");
}

/// Key 0 is a mesh that needs key 1. Key 2 is vast, and key 3 is broken.
struct Mixed;

impl Source for Mixed {
    type Key = u8;
    type Data = ();

    fn level_bytes(&self, key: &u8) -> Vec<u64> {
        vec![if *key == 2 { 1 << 40 } else { 10 }]
    }

    fn load(&self, key: &u8, _: u8) -> Result<(), LoadError> {
        if *key == 3 { Err("bad sector".into()) } else { Ok(()) }
    }

    fn dependencies(&self, key: &u8, _: Want) -> impl Iterator<Item = (u8, u8)> {
        (*key == 0).then_some((1, 0)).into_iter()
    }
}

#[test]
fn the_streamer_loads_dependencies_caps_uploads_and_explains_failures() {
    let settings = StreamingSettings {
        budget_bytes: 1000,
        upload_bytes_per_frame: 1,
        ..StreamingSettings::default()
    };
    let (mut streamer, mut log) = (Streamer::<Mixed>::new(Mixed, settings), BTreeMap::new());
    while log.len() < 4 {
        [0, 2, 3].iter().for_each(|key| streamer.prod(key, Want::new(1.0, 0)));
        let loads = streamer.stats().loads;
        streamer.update(Duration::ZERO);
        assert!(streamer.stats().loads <= loads + 1);
        log.extend(streamer.changes().map(|change| match change {
            Change::Loaded { key, .. } => (key, "loaded".to_owned()),
            Change::Evicted(key) => (key, "evicted".to_owned()),
            Change::Failed(key, error) => (key, error.to_string()),
        }));
        std::thread::yield_now();
    }
    let vast = "2 needs 1099511627776 bytes with the level it replaces, which a streaming budget of 1000 cannot hold: raise the budget or shrink it";
    assert_eq!(log.into_values().collect::<Vec<_>>(), ["loaded", "loaded", vast, "bad sector"]);
}

#[test]
fn an_inspector_can_change_the_budget() {
    let mut app = App::new();
    app.add_plugins(StreamingPlugin::new(Mixed));
    let registry = app.world().resource::<AppTypeRegistry>().clone();
    let id = std::any::TypeId::of::<Streamer<Mixed>>();
    assert!(registry.read().get_type_data::<ReflectComponent>(id).is_some());
    let mut streamer = app.world_mut().resource_mut::<Streamer<Mixed>>();
    *streamer.path_mut::<u64>("scheduler.settings.budget_bytes").unwrap() = 7;
    assert_eq!(streamer.settings().budget_bytes, 7);
}
