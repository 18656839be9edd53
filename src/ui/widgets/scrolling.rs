//! Scroll areas that keep the focused control in view, so that a keyboard or a gamepad can reach
//! all of a long menu.

use bevy_egui::egui::{self, Ui};

/// Scrolls within this many points.
pub fn scroll(ui: &mut Ui, height: f32, contents: impl FnOnce(&mut Ui)) {
    let area = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height);
    area.auto_shrink(false).show(ui, |ui| following_focus(ui, contents));
}

/// Scrolls only where the window is too low for it.
pub fn scroll_if_long(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let room = (ui.ctx().content_rect().height() - 72.0).max(40.0);
    let area = egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room);
    area.auto_shrink([false, true]).show(ui, |ui| following_focus(ui, contents));
}

/// Brings a control into view when keys or a pad move the focus to it.
fn following_focus(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    contents(ui);
    let (focused, id) = (ui.memory(|memory| memory.focused()), ui.id().with("focus"));
    let before = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id), focused));
    let control = focused.filter(|_| focused != before).and_then(|id| ui.ctx().read_response(id));
    if let Some(control) = control.filter(|control| ui.min_rect().intersects(control.rect)) {
        ui.scroll_to_rect(control.rect.expand(4.0), None);
    }
}
