//! Cooperative cancellation of long computations.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::{Error, Result};

const POLL_PERIOD: Duration = Duration::from_millis(50);

/// A flag that long loops poll several times a second. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn check(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) {
            return Err(Error::Interrupted);
        }
        Ok(())
    }

    /// Runs a library's call, which cannot poll. A long one gets a thread of its own, and if the
    /// flag is raised it is left to end there.
    pub fn abandoning<T: Send + 'static>(
        &self,
        is_long: bool,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        self.check()?;
        if !is_long {
            return Ok(work());
        }
        // Nothing is sent: the sender's drop tells of the end, even that by a panic.
        let (running, ended) = mpsc::channel::<()>();
        let worker = thread::spawn(move || {
            let _running = running;
            work()
        });
        while ended.recv_timeout(POLL_PERIOD) == Err(RecvTimeoutError::Timeout) {
            self.check()?;
        }
        Ok(worker.join().unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

#[test]
fn a_long_call_gives_its_value_or_is_left_behind() {
    let interrupt = Interrupt::default();
    assert_eq!(interrupt.abandoning(true, || 7), Ok(7));
    let (flag, (_release, held)) = (interrupt.clone(), mpsc::channel::<()>());
    let endless = move || {
        flag.raise();
        held.recv()
    };
    assert_eq!(interrupt.abandoning(true, endless), Err(Error::Interrupted));
}
