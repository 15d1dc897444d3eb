//! `max-tick-time`: a thread that ends the process when one tick does not end.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use skyholm_host::{Pulse, Server, Settings};

use crate::logging::Log;

const LOOKS_PER_LIMIT: u32 = 10;
const SHORTEST_PAUSE: Duration = Duration::from_millis(10);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);

/// Dropping it ends the watch, so that the last save may take as long as it needs.
pub struct Watchdog {
    _is_wanted: Sender<()>,
}

/// It must be called before the console starts, to know the modes that the terminal should be left in.
pub fn start(server: &mut Server, log: &Log) -> Option<Watchdog> {
    let milliseconds = server.world().resource::<Settings>().properties.max_tick_time;
    let limit = Duration::from_millis(u64::try_from(milliseconds).ok().filter(|&limit| limit > 0)?);
    let ((sender, is_wanted), pulse, log) = (channel(), server.pulse(), log.clone());
    #[cfg(unix)]
    let modes = rustix::termios::tcgetattr(std::io::stdin()).ok();
    std::thread::spawn(move || {
        if wait_for_stall(&pulse, limit, &is_wanted) {
            tracing::error!(
                "A single server tick has taken more than max-tick-time, {milliseconds} ms. It is {}",
                pulse.describe()
            );
            tracing::error!("Stopping without saving. The world is as at its last checkpoint");
            log.finish();
            #[cfg(unix)]
            if let Some(modes) = modes {
                rustix::termios::tcsetattr(std::io::stdin(), rustix::termios::OptionalActions::Now, &modes)
                    .ok();
            }
            std::process::exit(1);
        }
    });
    Some(Watchdog { _is_wanted: sender })
}

/// Gives `false` if the watch has ended first. It counts its own pauses, and not the clock's time, so a process that
/// was suspended for an hour is not taken for one that hangs.
fn wait_for_stall(pulse: &Pulse, limit: Duration, is_wanted: &Receiver<()>) -> bool {
    let pause = (limit / LOOKS_PER_LIMIT).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
    let (mut last, mut stalled) = (None, Duration::ZERO);
    while is_wanted.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
        let stint = pulse.stint();
        stalled = if stint.is_some() && stint == last { stalled + pause } else { Duration::ZERO };
        last = stint;
        if stalled >= limit {
            return true;
        }
    }
    false
}
