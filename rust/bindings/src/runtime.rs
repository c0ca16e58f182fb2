//! Runs the core off the GIL, on a kept thread pool, while Python stays able to interrupt it.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use bearcap_core::{Error, Interrupt, Result};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

pyo3::import_exception!(bearcap.errors, InputError);
pyo3::import_exception!(bearcap.errors, SolverError);

const POLL_PERIOD: Duration = Duration::from_millis(100);

pub fn to_python(error: Error) -> PyErr {
    match error {
        Error::Input(message) => InputError::new_err(message),
        Error::Solver(message) => SolverError::new_err(message),
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
    }
}

/// Turns a panic into a failed solve, so that it costs one row of a study and not the study.
pub fn without_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(Error::Solver(format!("internal error, please report it: {message}")))
    })
}

/// The pool of `threads` threads, or of one a core.
///
/// Pools are kept by process id, because a forked child inherits a pool but none of its threads.
/// Taking `Python` means that the lock is never held across a fork.
fn pool(_py: Python<'_>, threads: Option<usize>) -> PyResult<Arc<ThreadPool>> {
    static POOLS: Mutex<BTreeMap<(u32, usize), Arc<ThreadPool>>> = Mutex::new(BTreeMap::new());
    let threads = threads.unwrap_or(0);
    let key = (std::process::id(), threads);
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(pool) = pools.get(&key) {
        return Ok(pool.clone());
    }
    let pool = ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
        InputError::new_err(format!("threads={threads} could not be started: {error}"))
    })?;
    Ok(pools.entry(key).or_insert(Arc::new(pool)).clone())
}

/// The threads that a call takes by default: the cores that this process is allowed.
#[pyfunction]
pub fn default_threads(py: Python<'_>) -> PyResult<usize> {
    Ok(pool(py, None)?.current_num_threads())
}

/// Ctrl-C reaches the main thread alone. A task on an executor is stopped by its caller instead.
fn check_stopped(py: Python<'_>) -> PyResult<()> {
    py.check_signals()?;
    py.import("bearcap._stopping")?.call_method0("raise_if_stopped").map(drop)
}

/// Calls `progress`, if there is one, with the count so far.
pub fn report_count(
    py: Python<'_>,
    progress: Option<&Py<PyAny>>,
    count: &AtomicUsize,
) -> PyResult<()> {
    progress.map_or(Ok(()), |call| call.call1(py, (count.load(Ordering::Relaxed),)).map(drop))
}

/// Runs `work` on all cores. Ctrl-C raises the interrupt, which `work` must poll.
pub fn run<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Interrupt) -> Result<T> + Send,
) -> PyResult<T> {
    run_watched(py, None, |_| Ok(()), work)
}

/// As [`run`], calling `watch` on the calling thread ten times a second.
pub fn run_watched<T: Send>(
    py: Python<'_>,
    threads: Option<usize>,
    mut watch: impl FnMut(Python<'_>) -> PyResult<()> + Send,
    work: impl FnOnce(&Interrupt) -> Result<T> + Send,
) -> PyResult<T> {
    let pool = pool(py, threads)?;
    let interrupt = &Interrupt::default();
    py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                // The receiver outlives the scope, so this cannot fail.
                let _ = sender.send(without_panic(|| work(interrupt)));
            });
            loop {
                match receiver.recv_timeout(POLL_PERIOD) {
                    Ok(outcome) => return outcome.map_err(to_python),
                    Err(RecvTimeoutError::Disconnected) => unreachable!("the worker always sends"),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| check_stopped(py).and_then(|()| watch(py)))
                            .inspect_err(|_| interrupt.raise())?;
                    }
                }
            }
        })
    })
}
