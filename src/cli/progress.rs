//! A sign of life during long work, on a terminal only.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

/// Work that ends sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(120);

/// Shows a spinner until it is dropped.
pub struct Progress(Option<(Sender<()>, JoinHandle<()>)>);

impl Progress {
    pub fn start(message: impl FnOnce() -> String) -> Self {
        if !stderr().is_terminal() {
            return Self(None);
        }
        let ((stop, stopped), message, begun) = (channel(), message(), Instant::now());
        let spin = move || {
            let (mut wait, mut spinner) = (PATIENCE, None);
            while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let spinner = spinner.get_or_insert_with(ProgressBar::new_spinner);
                spinner.set_message(format!("{message}, {} s", begun.elapsed().as_secs()));
                spinner.tick();
                wait = TICK;
            }
            if let Some(spinner) = spinner {
                spinner.finish_and_clear();
            }
        };
        Self(std::thread::Builder::new().spawn(spin).ok().map(|thread| (stop, thread)))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            // The spinner is only a courtesy, so its failure is none of the tool's.
            thread.join().ok();
        }
    }
}
