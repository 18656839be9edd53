// The solid world in the depth prepass and in shadow maps.
#import bevy_pbr::{mesh_view_bindings::view, prepass_io::VertexOutput}
#import backburn::shape::{Vertex, shape}

@vertex
fn vertex(in: Vertex) -> VertexOutput {
    var out: VertexOutput;
    out.world_position = vec4(shape(in).position, 1.0);
    out.position = view.clip_from_world * out.world_position;
#ifdef UNCLIPPED_DEPTH_ORTHO_EMULATION
    out.unclipped_depth = out.position.z;
    out.position.z = min(out.position.z, 1.0);
#endif
    return out;
}
