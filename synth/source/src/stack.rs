//! Room for the recursion that the limits on nesting allow.

use std::sync::Mutex;

/// Does `work` on a stack of this many `bytes`, or on the caller's if no thread can be started.
pub fn with_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    side_by_side(bytes, work, || ()).0
}

/// The same, while the caller does its `own` work.
pub fn side_by_side<T: Send, U>(
    bytes: usize,
    work: impl FnOnce() -> T + Send,
    own: impl FnOnce() -> U,
) -> (T, U) {
    let work = Mutex::new(Some(work));
    let run = || {
        let work = work.lock().ok().and_then(|mut work| work.take());
        work.expect("only one of the two threads runs it")()
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(bytes)
            .spawn_scoped(scope, run);
        let own = own();
        let other = match thread {
            Ok(thread) => (thread.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => run(),
        };
        (other, own)
    })
}
