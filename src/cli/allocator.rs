//! How the process gets memory and gives it back.

use std::alloc::{GlobalAlloc, Layout};
use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

const MESSAGE: &str = "\
error: out of memory
  = the system refused more memory before hscc reached its own limit
  = help: free some memory, or lower that limit to see which step grows
";

static LAST_REPORT: Mutex<Option<String>> = Mutex::new(None);

/// Sets what standard output gets if memory runs out. By then it could no longer be put together.
pub fn report_if_full(report: Option<String>) {
    // The first use of standard output allocates its buffer.
    let _ = std::io::stdout();
    if let Ok(mut last) = LAST_REPORT.lock() {
        *last = report;
    }
}

/// glibc's threshold for mapping a block by itself rises with every large table that is freed, and
/// it then keeps such tables' pages in each thread's heap. A fixed threshold returns them.
pub fn return_freed_tables() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this only sets parameters of the allocator.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 512 << 10);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 1 << 20);
    }
}

/// Wraps an allocator, and ends the process with status 1 where Rust would abort for lack of memory.
pub struct ExitWhenFull<A>(pub A);

// SAFETY: every call is passed on unchanged, and so is its result unless the process ends.
unsafe impl<A: GlobalAlloc> GlobalAlloc for ExitWhenFull<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { self.0.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { self.0.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { self.0.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { self.0.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { give_up() } else { block }
}

#[cold]
fn give_up() -> ! {
    static GIVING_UP: AtomicBool = AtomicBool::new(false);
    if GIVING_UP.swap(true, Ordering::SeqCst) {
        // Another thread is tidying up, or this one failed again while it did.
        std::thread::sleep(std::time::Duration::from_secs(1));
    } else {
        let _ = std::io::stderr().write_all(MESSAGE.as_bytes());
        if let Ok(Some(report)) = LAST_REPORT.try_lock().as_deref() {
            let _ = std::io::stdout().write_all(report.as_bytes());
        }
        super::output::abandon_without_waiting();
    }
    std::process::exit(1)
}
