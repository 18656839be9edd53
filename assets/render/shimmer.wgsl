// Bends the scene by rising ripples, as far as the heat buffer says.
#import backburn::{stage, common::{globals, smooth_sampler}}

@fragment
fn fragment(@location(0) uv: vec2<f32>) -> @location(0) vec4<f32> {
    let heat = textureSampleLevel(stage::heat, smooth_sampler, uv, 0.0).r;
    let phases = vec2(uv.y * 34.0 + uv.x * 7.0, uv.x * 41.0 + uv.y * 19.0) + globals.seconds * vec2(2.5, 1.5);
    let ripple = abs(fract(phases) - 0.5) * 4.0 - 1.0;
    return textureSampleLevel(stage::scene, smooth_sampler, uv + ripple * heat * stage::strength, 0.0);
}
