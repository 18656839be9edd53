// The triangle that covers the screen for every full-screen stage, and the game's own uses of it.
#import backburn::{stage, common}

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    // From 0 at the top left to 1 at the bottom right.
    @location(0) uv: vec2<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let uv = vec2(f32(index >> 1u), f32(index & 1u)) * 2.0;
    return Varyings(vec4(common::clip_of(uv), 0.0, 1.0), uv);
}

@fragment
fn fragment(@location(0) uv: vec2<f32>) -> @location(0) vec4<f32> {
#ifdef COPIES
    return vec4(textureSampleLevel(stage::source, common::smooth_sampler, uv, 0.0).rgb, 1.0);
#else ifdef SHOWS_ID
    let id = textureLoad(stage::source, common::texel_at(uv, textureDimensions(stage::source)), 0).x;
    return vec4(fract(f32(id & 0xffffu) * vec3(0.318, 0.271, 0.141)), 1.0);
#else ifdef SHOWS_DEPTH
    let depth = textureLoad(stage::source, common::texel_at(uv, textureDimensions(stage::source)), 0);
    return vec4(vec3(sqrt(depth)), 1.0);
#else
    return vec4(0.0);
#endif
}
