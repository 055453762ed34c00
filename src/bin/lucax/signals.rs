//! Puts off the signals that end a run, until the stepper's output and its profile have been written.
//!
//! A handler only takes note of its signal. The loop that runs the program looks at that note between two slices.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32};

/// The number of the signal that has been put off, or 0.
static CAUGHT: AtomicI32 = AtomicI32::new(0);
static IS_DEFERRING: AtomicBool = AtomicBool::new(false);
static IS_WAITING: AtomicBool = AtomicBool::new(false);

/// What Ctrl-C is to do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CtrlC {
    Ends,
    /// The debugger takes it for a pause.
    IsLeftAlone,
}

pub use system::catch;

/// A signal that comes during the work ends the process only afterwards. The work should ask [`is_caught`] often.
pub fn deferring<T>(work: impl FnOnce() -> T) -> T {
    IS_DEFERRING.store(true, SeqCst);
    let outcome = work();
    IS_DEFERRING.store(false, SeqCst);
    if is_caught() {
        system::end_by(CAUGHT.load(SeqCst));
    }
    outcome
}

pub fn is_caught() -> bool {
    CAUGHT.load(SeqCst) != 0
}

/// Marks work that waits for another process, and so may never finish. A signal is not put off for long by that.
pub fn waiting<T>(work: impl FnOnce() -> T) -> T {
    IS_WAITING.store(true, SeqCst);
    let outcome = work();
    IS_WAITING.store(false, SeqCst);
    outcome
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "the boundary with the operating system")]
mod system {
    use nix::libc::{self, c_int};
    use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};

    use super::{AtomicBool, CAUGHT, CtrlC, IS_DEFERRING, IS_WAITING, SeqCst};

    /// A signal that the parent ignores stays ignored, as under `nohup`.
    pub fn catch(ctrl_c: CtrlC) {
        let others = [Signal::SIGTERM, Signal::SIGHUP, Signal::SIGXCPU];
        let interrupt = (ctrl_c == CtrlC::Ends).then_some(Signal::SIGINT);
        for signal in others.into_iter().chain(interrupt) {
            let inherited = set_handler(signal, SigHandler::Handler(on_signal));
            if matches!(inherited, Some(SigHandler::SigIgn)) {
                set_handler(signal, SigHandler::SigIgn);
            }
        }
    }

    /// Gives the old handler. A read that the new one interrupts is not restarted.
    fn set_handler(signal: Signal, handler: SigHandler) -> Option<SigHandler> {
        let action = SigAction::new(handler, SaFlags::empty(), SigSet::empty());
        // SAFETY: the two handlers use only atomics, and system calls that are allowed in a handler.
        let old = unsafe { sigaction(signal, &action) };
        old.ok().map(|old| old.handler())
    }

    extern "C" fn on_signal(number: c_int) {
        if !IS_DEFERRING.load(SeqCst) {
            end_by(number);
        }
        if CAUGHT.compare_exchange(0, number, SeqCst, SeqCst).is_ok() {
            set_handler(Signal::SIGALRM, SigHandler::Handler(each_second));
            // SAFETY: this has no preconditions.
            unsafe { libc::alarm(1) };
        }
    }

    /// A reader that takes nothing first loses the output, so that a profile can still follow. If that does not help,
    /// the process ends.
    extern "C" fn each_second(_: c_int) {
        static HAS_CLOSED_OUTPUT: AtomicBool = AtomicBool::new(false);
        if IS_WAITING.load(SeqCst) {
            if HAS_CLOSED_OUTPUT.swap(true, SeqCst) {
                end_by(CAUGHT.load(SeqCst));
            }
            // SAFETY: Rust's standard output allows for being closed, and no file is opened after this.
            unsafe { libc::close(libc::STDOUT_FILENO) };
        }
        // SAFETY: this has no preconditions.
        unsafe { libc::alarm(1) };
    }

    pub fn end_by(number: c_int) {
        _ = signal_hook::low_level::emulate_default_handler(number);
    }
}

#[cfg(not(unix))]
mod system {
    use std::time::Duration;

    use super::{CAUGHT, CtrlC, IS_DEFERRING, IS_WAITING, SeqCst};

    /// The status of a process that Ctrl-C has ended.
    const INTERRUPTED: i32 = 0xC000_013A_u32.cast_signed();

    /// Ctrl-C is the only such signal here. Its handler has a thread of its own.
    pub fn catch(ctrl_c: CtrlC) {
        if ctrl_c == CtrlC::IsLeftAlone {
            return;
        }
        _ = ctrlc::set_handler(|| {
            CAUGHT.store(INTERRUPTED, SeqCst);
            while IS_DEFERRING.load(SeqCst) {
                std::thread::sleep(Duration::from_secs(1));
                if IS_WAITING.load(SeqCst) {
                    break;
                }
            }
            end_by(INTERRUPTED);
        });
    }

    pub fn end_by(status: i32) {
        std::process::exit(status);
    }
}
