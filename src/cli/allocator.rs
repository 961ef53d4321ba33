//! The program's allocator: mimalloc for small blocks, and an orderly end when memory runs out.
//!
//! Large blocks are mostly vectors that grow. mimalloc would copy each and keep the old block resident, which can double the
//! peak, where the system's allocator moves the pages.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use mimalloc::MiMalloc;

use super::transcript::{FAILURE, Transcript};

const LARGEST_SMALL_BLOCK: usize = 8 << 10;
/// Set aside for the last lines.
const RESERVE_BYTES: usize = 8 << 20;
/// How long a thread that has run out waits for another to end the run.
const PATIENCE: Duration = Duration::from_secs(5);

/// The first thread to run out takes the reserve.
static RESCUE: OnceLock<(&Transcript, Mutex<Option<Vec<u8>>>)> = OnceLock::new();

/// Rust would abort when an allocation fails, and the best solution would be lost.
pub struct Allocator;

/// From now on, a failed allocation ends the run through this transcript.
pub fn report_to(transcript: &'static Transcript) {
    RESCUE.get_or_init(|| (transcript, Mutex::new(Some(Vec::with_capacity(RESERVE_BYTES)))));
}

#[inline(always)]
fn checked(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        run_out();
    }
    pointer
}

#[cold]
fn run_out() {
    let Some((transcript, reserve)) = RESCUE.get() else { return };
    let is_first = reserve.lock().unwrap_or_else(PoisonError::into_inner).take().is_some();
    if is_first {
        transcript.abandon("out of memory; --memory-limit can stop a run before that".into());
    }
    std::thread::sleep(PATIENCE);
    std::process::exit(FAILURE)
}

#[inline(always)]
fn is_small(size: usize) -> bool {
    size <= LARGEST_SMALL_BLOCK
}

// SAFETY: the size of a block, which each call is told, decides which of the two allocators owns it. A block that changes its
// owner is copied. Their results are returned unchanged, unless the process ends.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe {
            if is_small(layout.size()) { MiMalloc.alloc(layout) } else { System.alloc(layout) }
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let is_small = is_small(layout.size());
        checked(unsafe { if is_small { MiMalloc.alloc_zeroed(layout) } else { System.alloc_zeroed(layout) } })
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (is_small(layout.size()), is_small(size)) {
            (true, true) => checked(unsafe { MiMalloc.realloc(pointer, layout, size) }),
            (false, false) => checked(unsafe { System.realloc(pointer, layout, size) }),
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(pointer, size.min(layout.size()));
                    self.dealloc(pointer, layout);
                }
                moved
            },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe {
            if is_small(layout.size()) {
                MiMalloc.dealloc(pointer, layout)
            } else {
                System.dealloc(pointer, layout)
            }
        }
    }
}
