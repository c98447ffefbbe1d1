//! The versions of the C++ back ends, which depend on the build and on the system.

use std::ffi::CStr;

/// The name and the version of HiGHS, and of CBC if this build has it.
pub fn versions() -> Vec<(&'static str, String)> {
    // SAFETY: HiGHS returns a static string that ends in a zero byte.
    let highs = unsafe { CStr::from_ptr(highs_sys::Highs_version()) };
    vec![
        ("highs", highs.to_string_lossy().into_owned()),
        #[cfg(feature = "cbc")]
        ("cbc", coin_cbc::raw::Model::version().to_owned()),
    ]
}
