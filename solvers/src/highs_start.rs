//! Runs HiGHS's static constructors, where the link has put them off.
//!
//! Each of its 200 source files builds its own copy of some strings, which takes a millisecond that most runs need not
//! spend. The command's `build/link.rs` moves the constructors to the section below. In any other program that
//! section holds only our own entry, and they have run before `main`.

/// To be called before making an instance of HiGHS.
#[cfg(target_os = "linux")]
pub(crate) fn start_highs() {
    type Constructor = unsafe extern "C" fn();

    extern "C" fn nothing() {}

    /// Makes sure that the section exists, so that the linker names its ends.
    #[unsafe(link_section = "spelter_highs_start")]
    static FIRST: Constructor = nothing;

    unsafe extern "C" {
        static __start_spelter_highs_start: [Constructor; 0];
        static __stop_spelter_highs_start: [Constructor; 0];
    }

    static STARTED: std::sync::Once = std::sync::Once::new();
    STARTED.call_once(|| {
        std::hint::black_box(&FIRST);
        let start = (&raw const __start_spelter_highs_start).expose_provenance();
        let end = (&raw const __stop_spelter_highs_start).addr();
        for address in (start..end).step_by(size_of::<Constructor>()) {
            // SAFETY: the section holds only constructors that take no arguments, and that have not run yet.
            unsafe { std::ptr::with_exposed_provenance::<Constructor>(address).read()() }
        }
    });
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn start_highs() {}
