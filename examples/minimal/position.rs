//! A rock a millimetre to the side, seven billion kilometres from zero.

use backburn::position::{FixedPointPlugin, OriginFocus, OutOfRange, WorldPosition};
use bevy::prelude::*;

fn main() -> Result<(), OutOfRange> {
    let mut app = App::new();
    app.add_plugins((TransformPlugin, FixedPointPlugin));
    let pluto = WorldPosition::from_metres(7_400_000_000_000, 0, 0)?;
    app.world_mut().spawn((OriginFocus, pluto));
    let rock = app.world_mut().spawn(pluto + vec3(0.001, 0.0, -5.0)).id();
    app.update();
    if let Some(transform) = app.world().get::<GlobalTransform>(rock) {
        println!("the rock is drawn at {:.4}", transform.translation());
    }
    Ok(())
}
