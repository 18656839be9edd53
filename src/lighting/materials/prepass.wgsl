// Depth, normals and motion for `ShMaterial`, with its cut-outs, so that shadows have them too.
#import bevy_pbr::{prepass_io, pbr_prepass_functions}
#import backburn::surface

#ifdef VISIBILITY_RANGE_DITHER
#import bevy_pbr::pbr_functions::visibility_range_dither
#endif

fn discard_unseen(in: prepass_io::VertexOutput) {
#ifdef VISIBILITY_RANGE_DITHER
    visibility_range_dither(in.position, in.visibility_range_dither);
#endif
#ifdef CUT_OUT
    var color = vec4(1.0);
    var uv = vec2(0.0);
#ifdef VERTEX_COLORS
    color = in.color;
#endif
#ifdef VERTEX_UVS_A
    uv = in.uv;
#endif
#ifdef SECOND_UV_SET
    uv = in.uv_b;
#endif
    let kept = surface::albedo(color, uv);
#endif
}

#ifdef PREPASS_FRAGMENT
@fragment
fn fragment(in: prepass_io::VertexOutput) -> prepass_io::FragmentOutput {
    discard_unseen(in);
    var out: prepass_io::FragmentOutput;
#ifdef UNCLIPPED_DEPTH_ORTHO_EMULATION
    out.frag_depth = in.unclipped_depth;
#endif
#ifdef NORMAL_PREPASS
    out.normal = vec4((normalize(in.world_normal) + 1.0) / 2.0, 1.0);
#endif
#ifdef MOTION_VECTOR_PREPASS
    out.motion_vector = pbr_prepass_functions::calculate_motion_vector(in.world_position, in.previous_world_position);
#endif
    return out;
}
#else
@fragment
fn fragment(in: prepass_io::VertexOutput) {
    discard_unseen(in);
}
#endif
