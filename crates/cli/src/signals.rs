//! Ctrl-C, termination and hangup, which all stop a job in good order.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// How long a job has to tidy up after Ctrl-C. A read from a pipe, for one, would never return.
const GRACE: Duration = Duration::from_secs(3);

/// Handles the three signals from now on, except those that the process was started to ignore, as under `nohup`.
pub(crate) fn listen() {
    keeping_ignored_signals(|| {
        // Without a handler Ctrl-C still stops the process, and the next run tidies up.
        let _ = ctrlc::set_handler(|| {
            INTERRUPTED.store(true, Ordering::Relaxed);
            std::thread::sleep(GRACE);
            std::process::exit(crate::INTERRUPTED.into());
        });
    });
}

pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// `ctrlc` takes over all three signals or none, so the ignored ones are handed back afterwards.
#[cfg(unix)]
#[allow(unsafe_code)]
fn keeping_ignored_signals(install_handler: impl FnOnce()) {
    let is_ignored = |&signal: &libc::c_int| {
        // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only writes the current one.
        unsafe {
            let mut current: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
        }
    };
    let ignored: Vec<_> = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().filter(is_ignored).collect();
    install_handler();
    for signal in ignored {
        // SAFETY: ignoring a signal installs no code.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

#[cfg(not(unix))]
fn keeping_ignored_signals(install_handler: impl FnOnce()) {
    install_handler();
}
