//! `--verbose`: each phase that the library has ended, with the time since the one before.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use crate::console::Console;

struct Phases {
    console: Console,
    last: Mutex<Instant>,
}

pub(crate) fn start(console: &Console) {
    let phases = Phases {
        console: console.clone(),
        last: Instant::now().into(),
    };
    if log::set_logger(Box::leak(Box::new(phases))).is_ok() {
        log::set_max_level(log::LevelFilter::Info);
    }
}

impl log::Log for Phases {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target().starts_with("joulesmith")
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
            let took = std::mem::replace(&mut *last, Instant::now()).elapsed();
            let (seconds, phase) = (took.as_secs_f64(), record.args());
            self.console.note(format_args!("{seconds:8.3} s  {phase}"));
        }
    }

    fn flush(&self) {}
}
