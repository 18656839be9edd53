// Particles, as soft discs. Colours are premultiplied, so one blend serves for sparks, which add, and smoke, which covers.
#import backburn::{stage, smoke_maps, common, common::lens}

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) corner: vec3<f32>,
    @location(1) @interpolate(flat) color: vec4<f32>,
#ifdef READS_DEPTH
    // Its clip position, since the target need not be the size of the depth.
    @location(2) on_screen: vec3<f32>,
#endif
}

@vertex
fn vertex(
    @location(0) from_eye: vec4<f32>,
    // The place within the particle, and how hard its edge is.
    @location(1) corner: vec4<f32>,
    @location(2) color: vec4<f32>,
) -> Varyings {
    var out: Varyings;
    let position = lens.position + from_eye.xyz;
    out.clip = lens.clip_from_world * vec4(position, 1.0);
    out.corner = corner.xyz;
    out.color = color;
#ifdef PARTICLES
    let haze = smoke_maps::fog(position, out.clip);
    out.color = vec4(mix(color.rgb, haze.rgb * color.a, haze.a * haze.a), color.a);
#endif
#ifdef GLOW
    // Only what gives more light than it covers glows. The rest shrinks to nothing.
    out.color = vec4(color.rgb * stage::strength, 0.0);
    out.clip *= f32(color.r > 1.2 * color.a);
#endif
#ifdef READS_DEPTH
    out.on_screen = out.clip.xyw;
#endif
    return out;
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    var cover = saturate((1.0 - dot(in.corner.xy, in.corner.xy)) * in.corner.z);
    cover *= cover;
#ifdef READS_DEPTH
    // It fades as it nears whatever is behind it, so no hard line shows where they cross.
    cover *= saturate(common::metres_behind(in.on_screen) * in.corner.z);
#endif
    return in.color * cover;
}
