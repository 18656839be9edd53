//! The whole state, saved in memory and restored bit for bit.

use bevy::prelude::*;

use super::mission::Mission;
use super::physics::Physics;
use super::player::Player;
use super::props::{Prop, Stock};
use super::publish::Published;
use super::villagers::Villager;
use super::weather::Climate;
use super::wildfire::Wildfire;
use super::{Clock, Id, Simulation};
use crate::position::WorldPosition;

type Entities<Kind> = Vec<(Id, WorldPosition, Kind)>;

pub struct Snapshot {
    clock: Clock,
    physics: Physics,
    fire: Wildfire,
    climate: Climate,
    mission: Mission,
    stock: Stock,
    published: Published,
    players: Entities<Player>,
    villagers: Entities<Villager>,
    props: Entities<Prop>,
}

impl Snapshot {
    pub fn tick(&self) -> u64 {
        self.clock.tick
    }
}

impl Simulation {
    pub fn snapshot(&mut self) -> Snapshot {
        Snapshot {
            clock: self.copy(),
            physics: self.copy(),
            fire: self.copy(),
            climate: self.copy(),
            mission: self.copy(),
            stock: self.copy(),
            published: self.copy(),
            players: self.entities(),
            villagers: self.entities(),
            props: self.entities(),
        }
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        // With no `..`, a field that is saved cannot be left out here.
        let Snapshot {
            clock,
            physics,
            fire,
            climate,
            mission,
            stock,
            published,
            players,
            villagers,
            props,
        } = snapshot;
        self.put(clock);
        self.put(physics);
        self.put(fire);
        self.put(climate);
        self.put(mission);
        self.put(stock);
        self.put(published);
        self.respawn(players);
        self.respawn(villagers);
        self.respawn(props);
    }

    fn copy<R: Resource + Clone>(&self) -> R {
        self.world.resource::<R>().clone()
    }

    fn put<R: Resource + Clone>(&mut self, resource: &R) {
        self.world.insert_resource(resource.clone());
    }

    fn entities<Kind: Component + Clone>(&mut self) -> Entities<Kind> {
        let mut query = self.world.query::<(&Id, &WorldPosition, &Kind)>();
        query.iter(&self.world).map(|(id, position, kind)| (*id, *position, kind.clone())).collect()
    }

    fn respawn<Kind: Component + Clone>(&mut self, entities: &Entities<Kind>) {
        let old: Vec<Entity> =
            self.world.query_filtered::<Entity, With<Kind>>().iter(&self.world).collect();
        for entity in old {
            self.world.despawn(entity);
        }
        for entity in entities {
            self.world.spawn(entity.clone());
        }
    }
}
