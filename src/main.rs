//! The `spelter` command. The library does the work; this chooses the allocator.

mod nursery;

use std::alloc::{GlobalAlloc, Layout};
use std::io::Write;
use std::ptr::NonNull;

use mimalloc::MiMalloc;

/// The [`nursery`], and then mimalloc. Running out of memory is a refusal with status 1, and no abort.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        let _ = std::io::stderr().write_all(b"error: out of memory: the model is too large for the system's limit\n");
        signal_hook::low_level::exit(1);
    }
    memory
}

// SAFETY: each block goes back to where it came from, and `granted` neither allocates nor unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that mimalloc needs.
        nursery::allocate(layout, false).map_or_else(|| granted(unsafe { MiMalloc.alloc(layout) }), NonNull::as_ptr)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        nursery::allocate(layout, true)
            .map_or_else(|| granted(unsafe { MiMalloc.alloc_zeroed(layout) }), NonNull::as_ptr)
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !nursery::holds(memory) {
            // SAFETY: `memory` came from mimalloc, through this allocator.
            return granted(unsafe { MiMalloc.realloc(memory, layout, size) });
        }
        if nursery::fits(layout.size(), size) {
            return memory;
        }
        // SAFETY: the caller promises a valid size, and the two blocks are distinct.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            moved.copy_from_nonoverlapping(memory, size.min(layout.size()));
            nursery::free(memory, layout.size());
            moved
        }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: `memory` came from this allocator with this layout.
        unsafe {
            if nursery::holds(memory) { nursery::free(memory, layout.size()) } else { MiMalloc.dealloc(memory, layout) }
        }
    }
}

fn main() {
    spelter::run_command(spelter::solvers::Registry::standard())
}
