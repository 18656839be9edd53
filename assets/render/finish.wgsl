// What solid things share: the look of wetness and of shining, and the last step of their colour in each view.
#define_import_path backburn::finish

#import backburn::{sh, common, common::globals}

// How many times its colour a face gives off, if it shines by itself.
const SHINE: f32 = 2.2;

// The factor on the colour of a wall, from dry at 0 to soaked at 1.
fn wetted(wetness: f32) -> vec3<f32> {
    return mix(vec3(1.0), vec3(0.4, 0.44, 0.52), saturate(wetness * 3.0 - 0.6));
}

// What becomes of light that has left a surface.
fn seen(color: vec3<f32>, haze: vec4<f32>) -> vec3<f32> {
#ifdef FOR_EYE
    return common::tone(mix(color, haze.rgb, haze.a));
#else ifdef FOR_TREES
    // Over the light that `impostors.wgsl` gives a whole plant.
    return color / (sh::sky_light(vec3(0.0, 1.0, 0.0)) + globals.sunlight * 0.5 + 1e-4);
#else
    return color / common::PICTURE_RANGE;
#endif
}
