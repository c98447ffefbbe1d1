//! Any bytes as a model.
#![no_main]

use spelter_frontend::{Source, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = decode(bytes.to_vec());
    // An absolute path could name a device, which would never end.
    if !text.contains("\"/") {
        spelter_fuzz::exercise(&Source::text("model.mzn", text), &[]);
    }
});
