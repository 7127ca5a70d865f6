//! Fewer page faults from the system's allocator.

/// Just under the largest block that glibc will learn from.
const BLOCK: usize = 31 << 20;

/// Has the allocator keep freed memory for reuse.
///
/// glibc returns each large block to the system, and every page of the next one then faults anew.
/// Once a block of some size has been freed, it keeps all smaller ones; see `M_MMAP_THRESHOLD` in
/// mallopt(3). This block is never touched, so it costs no memory.
pub fn keep_freed_memory() {
    let mut block = Vec::<u8>::new();
    if block.try_reserve_exact(BLOCK).is_ok() {
        std::hint::black_box(&block);
    }
}
