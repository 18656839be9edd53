//! Bytes that are kept for long and seldom read.

use std::sync::{Arc, Mutex, PoisonError};

use miniz_oxide::{deflate, inflate};

#[derive(Default)]
struct Contents {
    bytes: Vec<u8>,
    is_packed: bool,
}

#[derive(Default)]
pub(super) struct Packed(Arc<Mutex<Contents>>);

impl Packed {
    /// Another thread packs them, so that no tick has to. If none can be had, they stay as they are.
    pub fn new(bytes: Vec<u8>) -> Self {
        let contents = Arc::new(Mutex::new(Contents { bytes, is_packed: false }));
        let shared = Arc::clone(&contents);
        let pack = move || {
            let mut contents = shared.lock().unwrap_or_else(PoisonError::into_inner);
            let mut bytes = deflate::compress_to_vec(&contents.bytes, 3);
            bytes.shrink_to_fit();
            *contents = Contents { bytes, is_packed: true };
        };
        std::thread::Builder::new().spawn(pack).ok();
        Self(contents)
    }

    pub fn bytes(&self) -> Vec<u8> {
        match &*self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            Contents { bytes, is_packed: true } => {
                inflate::decompress_to_vec(bytes).expect("it was packed here")
            }
            Contents { bytes, .. } => bytes.clone(),
        }
    }
}
