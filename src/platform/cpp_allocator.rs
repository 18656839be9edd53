//! C++'s `operator new` and `operator delete`, which `meshopt` calls. A browser build has no C++ library
//! to supply them.

#![allow(unsafe_code, reason = "the linker must find these two by their C++ names")]

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};

/// C++ promises this alignment. So many bytes come before each block, and hold its layout's size.
const HEADER_BYTES: usize = 16;

fn layout(size: usize) -> Layout {
    Layout::from_size_align(size, HEADER_BYTES).expect("no block is larger than the memory")
}

#[unsafe(export_name = "_Znwm")]
extern "C" fn new(bytes: usize) -> *mut u8 {
    let layout = layout(bytes.saturating_add(HEADER_BYTES));
    // SAFETY: the layout is not empty, and begins with aligned room for a `usize`.
    unsafe {
        let start = alloc(layout);
        if start.is_null() {
            handle_alloc_error(layout);
        }
        start.cast::<usize>().write(layout.size());
        start.add(HEADER_BYTES)
    }
}

/// # Safety
///
/// `block` is null, or came from [`new`] and has not been deleted.
#[unsafe(export_name = "_ZdlPv")]
unsafe extern "C" fn delete(block: *mut u8) {
    if !block.is_null() {
        // SAFETY: `new` wrote the size of the whole allocation at its start.
        unsafe {
            let start = block.sub(HEADER_BYTES);
            dealloc(start, layout(start.cast::<usize>().read()));
        }
    }
}
