//! Keeps the memory of one pair small, and nearly as quick to get as if it were all in large pages.

const LARGE_PAGE: usize = 2 << 20;
/// What a pair of WAV files needs.
const WANTED: usize = 5 * LARGE_PAGE;

/// Leaves a few large pages with the allocator, and has Linux give small ones from then on.
/// Further large pages would stay half empty, which adds up to 10 MiB.
pub fn take_a_few_large_ones() {
    let mut memory = vec![0_u8; WANTED];
    memory.iter_mut().step_by(LARGE_PAGE).for_each(|byte| *byte = 1);
    drop(std::hint::black_box(memory));
    // A refusal costs only that memory.
    let _ = rustix::thread::disable_transparent_huge_pages(true);
}
