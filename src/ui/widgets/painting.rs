//! Helpers that paint directly with egui: gauges, the glow at the screen's edge, and textures.

use bevy_egui::egui::{self, Align2, Color32, ColorImage, Context, TextureHandle, TextureId, Ui};

use super::colors::TEXT;

/// A gauge that is `share` full.
pub fn bar(ui: &mut Ui, name: &str, share: f32, color: Color32) {
    let (_, area) = ui.allocate_space(egui::vec2(ui.available_width(), 17.0));
    let filled = area.with_max_x(area.left() + area.width() * share.clamp(0.0, 1.0));
    ui.painter().rect_filled(area, 3, color.gamma_multiply(0.15));
    ui.painter().rect_filled(filled, 3, color.gamma_multiply(0.65));
    let place = area.left_center() + egui::vec2(6.0, 0.0);
    let font = egui::FontId::proportional(11.5);
    ui.painter().text(place, Align2::LEFT_CENTER, name, font, TEXT);
}

/// A soft glow round the edge of the screen.
pub fn vignette(context: &Context, color: Color32) {
    let (outer, mut mesh) = (context.content_rect(), egui::Mesh::default());
    let corners = |area: egui::Rect| {
        [area.left_top(), area.right_top(), area.right_bottom(), area.left_bottom()]
    };
    let inner = corners(outer.shrink(outer.height() / 6.0));
    for (outer, inner) in corners(outer).into_iter().zip(inner) {
        mesh.colored_vertex(outer, color.gamma_multiply(0.6));
        mesh.colored_vertex(inner, Color32::TRANSPARENT);
    }
    let quad = |side: u32| [0, 1, 2, 1, 2, 3].map(|step| (2 * side + step) % 8);
    mesh.indices.extend((0..4).flat_map(quad));
    context.layer_painter(egui::LayerId::background()).add(mesh);
}

/// Writes over the texture in `slot`. A new one would not reach the GPU until the frame after.
pub fn upload(egui: &Context, slot: &mut Option<TextureHandle>, image: ColorImage) -> TextureId {
    match slot {
        Some(texture) if texture.size() == image.size => {
            texture.set_partial([0, 0], image, egui::TextureOptions::LINEAR);
            texture.id()
        }
        _ => slot.insert(egui.load_texture("picture", image, egui::TextureOptions::LINEAR)).id(),
    }
}
