use backburn::lighting::{Sh, ShLight, ShLit, ShMaterial, Sky};
use bevy::camera::ScalingMode;
use bevy::prelude::*;

use crate::offscreen::Offscreen;

#[test]
#[ignore = "draws"]
fn a_rendered_sphere_matches_the_cpu_with_a_yellow_top_and_a_blue_underside() {
    let lens = OrthographicProjection {
        scaling_mode: ScalingMode::Fixed { width: 2.0, height: 2.0 },
        ..OrthographicProjection::default_3d()
    };
    let mut stage = Offscreen::new(
        UVec2::splat(128),
        (Projection::from(lens), Transform::from_xyz(0.0, 0.0, 5.0)),
        DefaultPlugins.build(),
    );
    let world = stage.app.world_mut();
    world.insert_resource(Sky(Sh::directional(vec3(0.6, 0.0, 0.8), vec3(0.1, 0.05, 0.05))));
    // Far off, so that a real light's direction is the same all over the sphere.
    for n in 0..12u8 {
        let (y, color) = if n % 2 == 0 {
            (900.0, LinearRgba::rgb(1.0, 1.0, 0.0))
        } else {
            (-900.0, LinearRgba::BLUE)
        };
        let place = (Vec2::from_angle(f32::from(n)) * 300.0).extend(y).xzy();
        let light = ShLight::focus(color * (0.08 + f32::from(n) * 0.008), 1000.0, 2000.0)
            .with_radius(f32::from(n) * 10.0);
        world.spawn((light, Transform::from_translation(place)));
    }
    let mut matte = ShMaterial::default();
    matte.specular = 0.0;
    let (mesh, material) = (
        world.add_asset::<Mesh>(Sphere::new(1.0).mesh().uv(96, 48)),
        world.add_asset::<ShMaterial>(matte),
    );
    let sphere = world.spawn((Mesh3d(mesh), MeshMaterial3d(material), ShLit::new(1.0))).id();

    let picture = stage.picture();
    let lighting = stage.app.world().get::<ShLit>(sphere).unwrap().lighting();
    let drawn = |x: u32, y: u32| picture.get_color_at(x, y).unwrap().to_linear().to_vec3();
    for (x, y) in (0..128 * 128).map(|n| (n % 128, n / 128)) {
        let at = (uvec2(x, y).as_vec2() + 0.5 - 64.0) / vec2(64.0, -64.0);
        if at.length() < 0.95 {
            let expected = lighting.diffuse(at.extend((1.0 - at.length_squared()).sqrt()));
            assert!(
                drawn(x, y).abs_diff_eq(expected, 0.012),
                "at {x}, {y}: {} is not {expected}",
                drawn(x, y)
            );
        }
    }
    let (top, underside) = (drawn(64, 4), drawn(64, 123));
    assert!(
        top.x.min(top.y) > 5.0 * top.z && underside.z > 5.0 * underside.x.max(underside.y),
        "{top} and {underside}"
    );
}
