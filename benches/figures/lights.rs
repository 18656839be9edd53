use backburn::lighting::{LightingStats, ShLight, ShLit, ShMaterial};
use backburn::rng::{HashRng, Stream};
use bevy::prelude::*;

use crate::clustered::{Clustered, ClusteredPlugin, mean_light, tune_clusters};
use crate::measure::{best, ratio, seconds};
use crate::offscreen::Offscreen;

#[derive(Component)]
struct Drifts;

#[derive(Clone, Copy, PartialEq)]
enum Shading {
    Ours,
    /// Bevy's point lights, shaded as `ShMaterial` shades a real light.
    Clustered,
}

/// 2,500 boxes under lights that all move in every frame, at 960x540.
fn scene(lights: u32, reach_metres: f32, shading: Shading) -> Offscreen {
    let mut stage = Offscreen::new(
        uvec2(960, 540),
        Transform::from_xyz(0.0, 45.0, 75.0).looking_at(Vec3::Z * 10.0, Vec3::Y),
        DefaultPlugins.build().add(ClusteredPlugin),
    );
    let world = stage.app.world_mut();
    let mesh = world.add_asset::<Mesh>(Cuboid::from_length(1.4));
    let (ours, lean) = (world.add_asset(ShMaterial::default()), world.add_asset(Clustered {}));
    for n in 0..2500u16 {
        let mut entity = world.spawn((
            Mesh3d(mesh.clone()),
            Transform::from_xyz(
                f32::from(n % 50) * 2.0 - 49.0,
                0.0,
                f32::from(n / 50) * 2.0 - 49.0,
            ),
        ));
        match shading {
            Shading::Clustered => entity.insert(MeshMaterial3d::<Clustered>(lean.clone())),
            Shading::Ours => {
                entity.insert((MeshMaterial3d::<ShMaterial>(ours.clone()), ShLit::new(1.0)))
            }
        };
    }
    let mut rng = HashRng::new(1, Stream::default());
    for _ in 0..lights {
        let color = LinearRgba::rgb(rng.unit_f32(), rng.unit_f32(), rng.unit_f32());
        let mut entity = world.spawn((
            Drifts,
            Transform::from_xyz(rng.between(-50.0, 50.0), 2.5, rng.between(-50.0, 50.0)),
        ));
        match shading {
            Shading::Clustered => entity.insert(PointLight {
                color: color.into(),
                range: reach_metres,
                // Bevy hands the shader this over four pi.
                intensity: 0.1 * 4.0 * std::f32::consts::PI,
                ..default()
            }),
            Shading::Ours => entity.insert(ShLight::focus(color * 0.1, 2.0, reach_metres)),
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
    // Ten lights that reach 10 m leave most boxes with none. Ten that reach all give each its three.
    let mut scenes = [(1000, 10.0), (10, 10.0), (10, 150.0)]
        .map(|(lights, reach)| scene(lights, reach, Shading::Ours));
    let [many, few, few_everywhere] = best(80, |n| seconds(|| scenes[n].draw()));
    ratio("a frame with 1,000 lights / 10 that reach every box", [many, few_everywhere]);
    ratio("a frame with 1,000 lights / 10 of the same reach", [many, few]);
    ratio(
        "the CPU's gathering of 1,000 / that frame",
        [scenes[0].app.world().resource::<LightingStats>().cost.as_secs_f64(), many],
    );
    for (lights, ours) in [1000, 10].into_iter().zip(&mut scenes) {
        let mut bevys = scene(lights, 10.0, Shading::Clustered);
        tune_clusters(&mut bevys);
        println!(
            "  mean of the picture: {:.1} by Bevy, {:.1} by ours",
            mean_light(&mut bevys),
            mean_light(ours)
        );
        let times = best(20, |n| seconds(|| if n == 0 { bevys.draw() } else { ours.draw() }));
        ratio(&format!("{lights} of Bevy's point lights with the same shading / ours"), times);
    }
}
