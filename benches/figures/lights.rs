use backburn::lighting::{ShLight, ShLit, ShMaterial};
use backburn::rng::{HashRng, Stream};
use bevy::prelude::*;

use crate::measure::{best, ratio, seconds};
use crate::offscreen::Offscreen;

const REACH_METRES: f32 = 10.0;

#[derive(Component)]
struct Drifts;

/// 2,500 boxes under lights that all move in every frame, at 960x540.
fn scene(lights: u32, is_standard: bool) -> Offscreen {
    let mut stage = Offscreen::new(
        uvec2(960, 540),
        Transform::from_xyz(0.0, 45.0, 75.0).looking_at(Vec3::Z * 10.0, Vec3::Y),
    );
    let world = stage.app.world_mut();
    let mesh = world.add_asset::<Mesh>(Cuboid::from_length(1.4));
    let (ours, standard) =
        (world.add_asset(ShMaterial::default()), world.add_asset(StandardMaterial::default()));
    for n in 0..2500u16 {
        let mut entity = world.spawn((
            Mesh3d(mesh.clone()),
            Transform::from_xyz(
                f32::from(n % 50) * 2.0 - 49.0,
                0.0,
                f32::from(n / 50) * 2.0 - 49.0,
            ),
        ));
        match is_standard {
            true => entity.insert(MeshMaterial3d::<StandardMaterial>(standard.clone())),
            false => entity.insert((MeshMaterial3d::<ShMaterial>(ours.clone()), ShLit::new(1.0))),
        };
    }
    let mut rng = HashRng::new(1, Stream::default());
    for _ in 0..lights {
        let color = LinearRgba::rgb(rng.unit_f32(), rng.unit_f32(), rng.unit_f32());
        let mut entity = world.spawn((
            Drifts,
            Transform::from_xyz(rng.between(-50.0, 50.0), 2.5, rng.between(-50.0, 50.0)),
        ));
        match is_standard {
            true => entity.insert(PointLight {
                color: color.into(),
                range: REACH_METRES,
                intensity: 20_000.0,
                ..default()
            }),
            false => entity.insert(ShLight::focus(color * 0.1, 2.0, REACH_METRES)),
        };
    }
    stage.app.add_systems(Update, |mut lights: Query<&mut Transform, With<Drifts>>| {
        lights.iter_mut().for_each(|mut light| light.translation.x += 0.01)
    });
    stage.picture();
    (0..4).for_each(|_| stage.draw());
    stage
}

pub fn run() {
    let mut scenes = [scene(1000, false), scene(10, false), scene(1000, true)];
    let [many, few] = best(60, |n| seconds(|| scenes[n].draw()));
    ratio("a frame with 1,000 lights / 10", [many, few]);
    ratio(
        "StandardMaterial and 1,000 point lights / ours",
        best(5, |n| seconds(|| scenes[2 - 2 * n].draw())),
    );
}
