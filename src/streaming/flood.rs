//! Spreading priority from the rooms in view to the rooms behind their doors, so that those are
//! loaded before the player walks in.
//!
//! It is a breadth-first flood fill over a graph of rooms and portals. Each doorway divides the
//! priority, and a room is visited again only if a later route brings it more.

use std::hash::Hash;

use bevy::platform::collections::HashMap;

/// How easily the player gets from one room to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias("portal"))]
pub enum Doorway {
    /// The next room gets half the priority.
    Open,
    /// It gets a quarter.
    Closed,
    /// It gets a sixteenth.
    Locked,
}

/// Spreads priority from the `visible` rooms through up to `steps` doorways.
///
/// Each room reached is given once, with the best priority that any route brings it. A room is
/// any place: a cell, a chunk, a street.
#[doc(alias("prefetch", "flood fill"))]
pub fn flood<Room: Clone + Eq + Hash, Doors: IntoIterator<Item = (Room, Doorway)>>(
    visible: impl IntoIterator<Item = (Room, f32)>,
    steps: u32,
    doors: impl Fn(&Room) -> Doors,
) -> Vec<(Room, f32)> {
    let mut reached: Vec<(Room, f32)> = Vec::new();
    let mut indices: HashMap<Room, usize> = HashMap::new();
    let mut frontier: Vec<(Room, f32)> = visible.into_iter().collect();
    for step in 0..=steps {
        for (room, priority) in std::mem::take(&mut frontier) {
            let index = *indices.entry(room.clone()).or_insert_with(|| {
                reached.push((room.clone(), 0.0));
                reached.len() - 1
            });
            if priority <= reached[index].1 {
                continue;
            }
            reached[index].1 = priority;
            if step < steps {
                frontier.extend(doors(&room).into_iter().map(|(next, doorway)| match doorway {
                    Doorway::Open => (next, priority / 2.0),
                    Doorway::Closed => (next, priority / 4.0),
                    Doorway::Locked => (next, priority / 16.0),
                }));
            }
        }
    }
    reached
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_room_takes_its_best_route_and_the_flood_stops() {
        let doors = |room: &u8| match room {
            0 => vec![(1, Doorway::Open), (2, Doorway::Locked)],
            1 => vec![(2, Doorway::Closed), (0, Doorway::Open)],
            other => vec![(other + 1, Doorway::Open)],
        };
        assert_eq!(flood([(0, 32.0)], 2, doors), [(0, 32.0), (1, 16.0), (2, 4.0), (3, 1.0)]);
    }
}
