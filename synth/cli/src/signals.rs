//! Holds back an interrupt while a file is replaced, so that no temporary file is left beside it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::{consts, flag, low_level};

#[cfg(unix)]
const SIGNALS: [i32; 4] = [
    consts::SIGINT,
    consts::SIGTERM,
    consts::SIGHUP,
    consts::SIGQUIT,
];
#[cfg(not(unix))]
const SIGNALS: [i32; 2] = [consts::SIGINT, consts::SIGTERM];

/// Does `work` to its end. A signal that came meanwhile then ends the process.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let pending = Arc::new(AtomicUsize::new(0));
    let is_done = Arc::new(AtomicBool::new(false));
    for signal in SIGNALS {
        // Without the handlers, the signal only keeps its usual effect.
        let _ = flag::register_conditional_default(signal, is_done.clone())
            .and_then(|_| flag::register_usize(signal, pending.clone(), signal as usize));
    }
    let result = work();
    is_done.store(true, Ordering::SeqCst);
    if let signal @ 1.. = pending.load(Ordering::SeqCst) {
        let _ = low_level::emulate_default_handler(signal as i32);
    }
    result
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use super::*;

    /// It runs itself again, as the process that gets the signal.
    #[test]
    fn a_signal_waits_for_the_work() {
        if let Ok(signal) = std::env::var("JOULESMITH_TEST_SIGNAL") {
            return uninterrupted(|| {
                low_level::raise(signal.parse().unwrap()).unwrap();
                println!("the work is whole");
            });
        }
        for signal in [consts::SIGINT, consts::SIGTERM, consts::SIGHUP] {
            let mut child = Command::new(std::env::current_exe().unwrap());
            child.args(["a_signal_waits_for_the_work", "--nocapture"]);
            let output = child
                .env("JOULESMITH_TEST_SIGNAL", signal.to_string())
                .output()
                .unwrap();
            assert!(String::from_utf8_lossy(&output.stdout).contains("the work is whole"));
            assert_eq!(output.status.signal(), Some(signal));
        }
    }
}
