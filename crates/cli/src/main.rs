//! The `earwitness` program.

/// It reuses freed memory and asks for large pages. With the system's allocator, page faults take a
/// quarter of the time of `score`.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run(std::env::args_os())
}
