// Colours are premultiplied, so one blend serves for sparks, which add, and smoke, which covers.
#import backburn::{stage, smoke_maps, common, common::lens}

struct Vertex {
    // From the eye.
    @location(0) position: vec4<f32>,
    // The place within the particle, and how hard its edge is.
    @location(1) corner: vec4<f32>,
    @location(2) color: vec4<f32>,
}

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
fn vertex(in: Vertex) -> Varyings {
    var out: Varyings;
    let position = lens.position + in.position.xyz;
    out.clip = lens.clip_from_world * vec4(position, 1.0);
    out.corner = in.corner.xyz;
    out.color = in.color;
#ifdef PARTICLES
    let haze = smoke_maps::veil(position, out.clip);
    out.color = vec4(mix(in.color.rgb, haze.rgb * in.color.a, haze.a * haze.a), in.color.a);
#endif
#ifdef GLOW
    // Only what gives more light than it covers glows. The rest shrinks to nothing.
    out.color = vec4(in.color.rgb * stage::strength, 0.0);
    out.clip *= f32(in.color.r > 1.2 * in.color.a);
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
