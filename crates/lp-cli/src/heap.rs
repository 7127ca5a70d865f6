//! The C library's allocator: fewer page faults, huge pages, less address space, and an orderly end when it runs out.

#![allow(unsafe_code, reason = "an allocator, and calls of the C library")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};

/// Whether [`run`](crate::run) acts as the process, and so may end it.
static IS_PROGRAM: AtomicBool = AtomicBool::new(false);

/// The system's allocator. If it is the global one and fails during [`run`](crate::run), the program
/// says so and exits with status 1, where Rust would abort.
#[derive(Clone, Copy, Debug, Default)]
pub struct Allocator;

// SAFETY: every call goes to `System` unchanged, and `checked` returns its answer or ends the process.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and `block` came from `System`.
        checked(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, and `block` came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8, _size: usize) -> *mut u8 {
    if block.is_null() && IS_PROGRAM.load(Ordering::Relaxed) {
        out_of_memory();
    }
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    huge_pages::follow(block, _size);
    block
}

#[cold]
fn out_of_memory() {
    #[cfg(unix)]
    {
        static IS_ENDING: AtomicBool = AtomicBool::new(false);
        const MESSAGE: &str = "error: the system has no more memory for this process\n\
            hint: raise its limit (ulimit -v), or set a lower --memory-limit so that a leaner method is chosen\n";
        // Removing a file with a long path allocates, and may come back here with nothing left to remove.
        crate::unfinished::remove();
        // The first thread to get this far speaks for all.
        while IS_ENDING.swap(true, Ordering::Relaxed) {
            std::thread::sleep(std::time::Duration::from_secs(1));
        }
        // SAFETY: the message is valid for its length, and `_exit` runs no code of ours.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(crate::exit::Exit::BadInput.code().into());
        }
    }
}

/// Sets the allocator up for the program. Call it before any thread starts.
pub fn prepare() {
    IS_PROGRAM.store(true, Ordering::Relaxed);
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::tune();
}

/// Gives freed memory back to the system from now on, so that the process holds little more than it uses.
pub fn economise() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::economise();
}

/// After [`economise`], also gives back the holes that small blocks have left.
pub fn trim() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::trim();
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::sync::atomic::{AtomicBool, Ordering};

    use libc::{M_ARENA_MAX, M_MMAP_THRESHOLD, M_TRIM_THRESHOLD, RLIM_INFINITY, RLIMIT_AS, c_int};

    static IS_ECONOMICAL: AtomicBool = AtomicBool::new(false);

    pub fn tune() {
        let mut limit = libc::rlimit { rlim_cur: RLIM_INFINITY, rlim_max: RLIM_INFINITY };
        // SAFETY: the pointer is to a live `rlimit`, which a failure leaves as it is.
        unsafe { libc::getrlimit(RLIMIT_AS, &mut limit) };
        let gibibytes = c_int::try_from(limit.rlim_cur >> 30).unwrap_or(c_int::MAX);
        if limit.rlim_cur != RLIM_INFINITY {
            // Each thread's arena reserves 64 MiB of address space, whether or not it uses them.
            set(M_ARENA_MAX, gibibytes.max(1));
            // Stacks do not come from the allocator, so the room for the first few is tested here.
            drop(std::hint::black_box(Vec::<u8>::with_capacity(12 << 20)));
            grow_stack();
        }
        if gibibytes == 0 {
            // A freed block goes back to the system, and leaves no hole in the heap.
            set(M_MMAP_THRESHOLD, 128 << 10);
        } else {
            // Freed blocks are kept for reuse, since every page of a new one would fault.
            set(M_MMAP_THRESHOLD, 31 << 20);
            set(M_TRIM_THRESHOLD, 62 << 20);
        }
        if limit.rlim_cur == RLIM_INFINITY {
            // One heap that grows in long steps can be advised before its pages are touched.
            set(M_ARENA_MAX, 1);
            set(libc::M_TOP_PAD, 32 << 20);
            super::huge_pages::begin();
        }
    }

    pub fn economise() {
        super::huge_pages::end();
        IS_ECONOMICAL.store(true, Ordering::Relaxed);
        for parameter in [M_MMAP_THRESHOLD, M_TRIM_THRESHOLD, libc::M_TOP_PAD] {
            set(parameter, 64 << 10);
        }
    }

    pub fn trim() {
        if IS_ECONOMICAL.load(Ordering::Relaxed) {
            // SAFETY: it touches only memory that is free.
            unsafe { libc::malloc_trim(0) };
        }
    }

    fn set(parameter: c_int, value: c_int) {
        // SAFETY: `mallopt` takes any numbers, and refuses those that it cannot use.
        unsafe { libc::mallopt(parameter, value) };
    }

    /// The main thread's stack takes address space as it grows, and a failure then is a crash.
    #[inline(never)]
    fn grow_stack() {
        std::hint::black_box(&mut [0_u8; 512 << 10]);
    }
}

/// A large solve reads many vectors at random, and small pages make it wait for their addresses.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod huge_pages {
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::Relaxed;

    const PAGE: usize = 2 << 20;
    /// Smaller blocks are not worth a look.
    const MIN_BLOCK: usize = 64 << 10;
    /// Where the heap began, and where it ended at the last look. Zero turns the advice off.
    static START: AtomicUsize = AtomicUsize::new(0);
    static END: AtomicUsize = AtomicUsize::new(0);

    pub fn begin() {
        START.store(heap_end(), Relaxed);
    }

    pub fn end() {
        START.store(0, Relaxed);
    }

    /// Asks for huge pages in what the heap has grown by, or in a block that is mapped apart from it.
    #[inline]
    pub fn follow(block: *mut u8, size: usize) {
        let start = START.load(Relaxed);
        if size < MIN_BLOCK || start == 0 || block.is_null() {
            return;
        }
        let end = heap_end();
        if block.addr() > end {
            // Advice for only a part would split the mapping, which `realloc` could then not move.
            advise(block.addr() & !4095, block.addr() + size);
        } else if END.swap(end, Relaxed) != end {
            advise(start.next_multiple_of(PAGE), end);
        }
    }

    fn heap_end() -> usize {
        // SAFETY: an increment of zero only reads the end of the heap.
        unsafe { libc::sbrk(0) }.addr()
    }

    fn advise(start: usize, end: usize) {
        // SAFETY: this advice changes no contents, and a range that is not mapped is refused.
        unsafe { libc::madvise(start as *mut _, end.saturating_sub(start), libc::MADV_HUGEPAGE) };
    }
}
