// Bloom: what is bright goes into a small target, is blurred there, and is added to the scene.
#import backburn::{stage, common::smooth_sampler}

@fragment
fn fragment(@location(0) uv: vec2<f32>) -> @location(0) vec4<f32> {
    var sum = vec3(0.0);
#ifdef GATHERS
    // Four samples, each between four pixels, cover a texel of a target a quarter as wide.
    let pixel = 1.0 / vec2<f32>(textureDimensions(stage::scene));
    for (var corner = 0u; corner < 4u; corner++) {
        let offset = vec2(f32(corner & 1u), f32(corner >> 1u)) * 2.0 - 1.0;
        let color = textureSampleLevel(stage::scene, smooth_sampler, uv + offset * pixel, 0.0).rgb;
        let brightness = max(color.r, max(color.g, color.b));
        sum += color * smoothstep(stage::threshold, 1.0, brightness) * stage::strength / 4.0;
    }
#else ifdef BLURS
    // A tent along `reach`, which is a share of the picture's height.
    let size = vec2<f32>(textureDimensions(stage::glow));
    let stride = stage::reach * vec2(size.y / size.x, 1.0) / 5.0;
    for (var index = -4; index <= 4; index++) {
        let color = textureSampleLevel(stage::glow, smooth_sampler, uv + stride * f32(index), 0.0).rgb;
        sum += color * f32(5 - abs(index)) / 25.0;
    }
#else
    sum = textureSampleLevel(stage::glow, smooth_sampler, uv, 0.0).rgb;
#endif
    return vec4(sum, 0.0);
}
