//! The light that a ring of a hundred lamps gives one object. With `DefaultPlugins`, a mesh and a
//! `ShMaterial`, the same entities are drawn.

use backburn::lighting::{ShLight, ShLightingPlugin, ShLit};
use bevy::prelude::*;

fn main() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, TransformPlugin, ShLightingPlugin::default()));
    for hue in (0..100u8).map(|n| f32::from(n) * 3.6) {
        let color = Color::hsv(hue, 1.0, 0.2).to_linear();
        let place = (Vec2::from_angle(hue.to_radians()) * 5.0).extend(2.0).xzy();
        app.world_mut()
            .spawn((ShLight::focus(color, 6.0, 10.0), Transform::from_translation(place)));
    }
    let statue = app.world_mut().spawn(ShLit::new(1.0)).id();
    app.update();
    if let Some(lit) = app.world().get::<ShLit>(statue) {
        for normal in [Vec3::X, Vec3::NEG_X, Vec3::Y] {
            println!("facing {normal}, white shows as {:.2}", lit.lighting().diffuse(normal));
        }
    }
}
