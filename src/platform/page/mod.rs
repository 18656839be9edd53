//! The page that the browser build runs in, and the functions of its scripts that the game calls.
//!
//! `.ci/web` copies the other files of this folder beside the compiled game. Each module here has the
//! name of the script that documents its functions.

pub mod host {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen(raw_module = "./host.js")]
    extern "C" {
        #[wasm_bindgen(js_name = programArguments)]
        pub fn program_arguments() -> Vec<String>;
        pub fn variable(name: &str) -> Option<String>;
        #[wasm_bindgen(js_name = isAdapterSoftware)]
        pub fn is_adapter_software() -> bool;
        pub fn print(text: &str);
        pub fn say(line: &str);
        #[wasm_bindgen(js_name = setExitStatus)]
        pub fn set_exit_status(status: u8);
        #[wasm_bindgen(js_name = finishLoading)]
        pub fn finish_loading();
        pub fn stop();
        #[wasm_bindgen(js_name = isTurnOver)]
        pub fn is_turn_over() -> bool;
        #[wasm_bindgen(js_name = nextTurn)]
        pub fn next_turn() -> js_sys::Promise;
    }
}

pub mod pointer {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen(raw_module = "./pointer.js")]
    extern "C" {
        #[wasm_bindgen(js_name = wantLock)]
        pub fn want_lock(is_wanted: bool);
        #[wasm_bindgen(js_name = isLockRefused)]
        pub fn is_lock_refused() -> bool;
        #[wasm_bindgen(js_name = takeFreed)]
        pub fn take_freed() -> bool;
    }
}

pub mod storage {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen(raw_module = "./storage.js")]
    extern "C" {
        pub type Entry;
        #[wasm_bindgen(method, getter = isFolder)]
        pub fn is_folder(this: &Entry) -> bool;
        #[wasm_bindgen(method, getter)]
        pub fn length(this: &Entry) -> f64;
        #[wasm_bindgen(method, getter)]
        pub fn modified(this: &Entry) -> f64;

        pub fn entry(path: &str) -> Option<Entry>;
        pub fn list(folder: &str) -> Vec<String>;
        pub fn read(path: &str) -> Option<Vec<u8>>;
        pub fn hold(path: &str) -> js_sys::Promise;
        pub fn release(path: &str);
        pub fn write(path: &str, bytes: &[u8]);
        pub fn append(path: &str, bytes: &[u8]);
        pub fn remove(path: &str);
        #[wasm_bindgen(js_name = takeWarnings)]
        pub fn take_warnings() -> Vec<String>;
    }

    #[wasm_bindgen(raw_module = "./locks.js")]
    extern "C" {
        #[wasm_bindgen(js_name = tabName)]
        pub fn tab_name() -> String;
        pub fn lock(path: &str) -> bool;
        pub fn unlock(path: &str);
    }
}

pub mod transfer {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen(raw_module = "./transfer.js")]
    extern "C" {
        pub fn pick();
        pub fn download(path: &str, name: &str);
        #[wasm_bindgen(js_name = takeDropped)]
        pub fn take_dropped() -> Vec<String>;
    }
}
