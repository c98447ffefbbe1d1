//! The first few megabytes that the command allocates, packed end to end.
//!
//! A small run spends a sixth of its time on first touches of memory, and mimalloc gives each size and each thread
//! pages of its own. Here a block comes from the thread's list of freed ones of its size, or else from the end of one
//! region. Once that is used up, the nursery closes for good.

use std::alloc::Layout;
use std::cell::{Cell, UnsafeCell};
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const BYTES: usize = 8 << 20;
const LARGEST_BLOCK: usize = 1 << 20;
/// Every block's address and size are multiples of this.
const GRAIN: usize = 16;
/// Up to here each multiple of the grain is a size. Above, there are two sizes for each power of two.
const SMALL: usize = 128;
const SIZES: usize = rank_and_size(LARGEST_BLOCK).0 + 1;

#[repr(align(16))]
struct Region(UnsafeCell<[u8; BYTES]>);

// SAFETY: `USED` hands each part of it to one owner.
unsafe impl Sync for Region {}

static REGION: Region = Region(UnsafeCell::new([0; BYTES]));
static USED: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// For each size, the last block that this thread freed. A freed block holds the address of the one before.
    static FREED: [Cell<*mut u8>; SIZES] = const { [const { Cell::new(ptr::null_mut()) }; SIZES] };
}

/// The least size of block that holds `bytes`, with its place among the sizes.
#[inline]
const fn rank_and_size(bytes: usize) -> (usize, usize) {
    if bytes <= SMALL {
        return (bytes.div_ceil(GRAIN), bytes.next_multiple_of(GRAIN));
    }
    let half = (bytes - 1).ilog2() - 1;
    let halves = bytes.div_ceil(1 << half);
    (SMALL / GRAIN + 2 * (half + 1 - SMALL.ilog2()) as usize + halves - 2, halves << half)
}

/// A block for `layout`, whose size is not 0, unless the nursery has none.
#[inline]
pub fn allocate(layout: Layout, zeroed: bool) -> Option<NonNull<u8>> {
    if USED.load(Relaxed) >= BYTES || layout.size() > LARGEST_BLOCK || layout.align() > GRAIN {
        return None;
    }
    let (rank, size) = rank_and_size(layout.size());
    if let Some(block) = NonNull::new(FREED.with(|freed| freed[rank].get())) {
        // SAFETY: `free` put the block on this thread's list, so it has no owner, and it starts with an address.
        unsafe {
            FREED.with(|freed| freed[rank].set(block.cast().read()));
            if zeroed {
                block.write_bytes(0, layout.size());
            }
        }
        return Some(block);
    }
    let start = USED.fetch_add(size, Relaxed);
    NonNull::new(REGION.0.get().cast::<u8>().wrapping_add(start)).filter(|_| start + size <= BYTES)
}

#[inline]
pub fn holds(block: *mut u8) -> bool {
    block.addr().wrapping_sub(REGION.0.get().addr()) < BYTES
}

/// Whether the block that was given for `old` bytes is also the one for `new` bytes.
#[inline]
pub fn fits(old: usize, new: usize) -> bool {
    new <= LARGEST_BLOCK && rank_and_size(old) == rank_and_size(new)
}

/// # Safety
///
/// `block` came from [`allocate`] for `bytes`, or for a size that [`fits`] it, and is not used again.
#[inline]
pub unsafe fn free(block: *mut u8, bytes: usize) {
    // The caller's pointer may be good for its own bytes alone, and the next owner may ask for more.
    let block = REGION.0.get().cast::<u8>().with_addr(block.addr());
    let before = FREED.with(|freed| freed[rank_and_size(bytes).0].replace(block));
    // SAFETY: every block is large enough for an address, and aligned for one.
    unsafe { block.cast::<*mut u8>().write(before) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rank_has_one_size_which_holds_its_requests() {
        let mut last = (0, 0);
        for bytes in 1..=LARGEST_BLOCK {
            let (rank, size) = rank_and_size(bytes);
            assert!(size >= bytes && size % GRAIN == 0 && size <= (bytes + GRAIN) * 3 / 2, "{bytes}");
            assert!((rank, size) == last || (rank == last.0 + 1 && bytes == last.1 + 1), "{bytes}");
            last = (rank, size);
        }
        assert_eq!(last, (SIZES - 1, LARGEST_BLOCK));
    }

    #[test]
    fn data_survives_reuse_growth_other_threads_and_the_closing() {
        let mut kept: Vec<Vec<u32>> = Vec::new();
        for round in 0..400 {
            assert!(vec![0_u32; 50 * round as usize].iter().all(|&value| value == 0));
            drop(vec![u32::MAX; 50 * (round as usize + 1)]);
            kept.push(std::thread::spawn(move || vec![round; 10]).join().unwrap());
            kept.iter_mut().zip(0..).for_each(|(values, own)| values.extend([own; 40]));
        }
        assert!(USED.load(Relaxed) >= BYTES && !holds(kept[0].as_mut_ptr().cast()));
        assert!(kept.iter().zip(0..).all(|(values, own)| values.iter().all(|&value| value == own)));
    }
}
