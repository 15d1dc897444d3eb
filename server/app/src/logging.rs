//! The log, in vanilla's format. A thread of its own writes it, so that a stalled reader cannot stall the tick.

use std::fmt::Write as _;
use std::io::Write as _;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tracing::field::Field;
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

/// Lines past this many that nobody has read are dropped, and counted.
const MAX_WAITING_LINES: usize = 16_384;
/// How long the last lines may hold up the exit.
const FINISH_TIMEOUT: Duration = Duration::from_secs(2);

/// Writes a line somewhere other than standard output: above a terminal's prompt.
pub type Printer = Box<dyn FnMut(String) + Send>;

#[derive(Clone)]
pub struct Log {
    lines: SyncSender<String>,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    printer: Mutex<Option<Printer>>,
    waiting_count: AtomicUsize,
    dropped_count: AtomicUsize,
}

impl Log {
    /// Makes this the process's log, for panics too.
    pub fn start() -> Self {
        let (lines, receiver) = sync_channel(MAX_WAITING_LINES);
        let log = Self { lines, shared: Arc::default() };
        let shared = log.shared.clone();
        std::thread::spawn(move || write_lines(&receiver, &shared));
        // A program that embeds the server may have a subscriber of its own, which then stays.
        tracing::subscriber::set_global_default(tracing_subscriber::registry().with(log.clone())).ok();
        std::panic::set_hook(Box::new(|panic| {
            let place = panic.location().map(ToString::to_string).unwrap_or_default();
            tracing::error!("Panic at {place}: {}", panic.payload_as_str().unwrap_or("no message"));
        }));
        log
    }

    pub fn set_printer(&self, printer: Option<Printer>) {
        *self.shared.printer.lock().unwrap_or_else(PoisonError::into_inner) = printer;
    }

    /// Waits for what has been logged to be written.
    pub fn finish(&self) {
        let started = Instant::now();
        while self.shared.waiting_count.load(Ordering::Acquire) > 0 && started.elapsed() < FINISH_TIMEOUT {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

impl<S: Subscriber> Layer<S> for Log {
    fn enabled(&self, metadata: &Metadata, _: Context<S>) -> bool {
        *metadata.level() <= Level::INFO
    }

    fn on_event(&self, event: &Event, _: Context<S>) {
        let mut message = String::new();
        event.record(&mut |field: &Field, value: &dyn std::fmt::Debug| {
            let label = if field.name() == "message" { String::new() } else { format!(" {field}=") };
            write!(message, "{label}{value:?}").ok();
        });
        self.shared.waiting_count.fetch_add(1, Ordering::Relaxed);
        if self.lines.try_send(format_line(*event.metadata().level(), &message)).is_err() {
            self.shared.waiting_count.fetch_sub(1, Ordering::Relaxed);
            self.shared.dropped_count.fetch_add(1, Ordering::Relaxed);
        }
    }
}

/// Escapes control characters, so that nothing a user typed can forge a line or drive a terminal.
pub fn on_one_line(text: &str) -> String {
    let is_unsafe = |character: char| character.is_control() || matches!(character, '\u{2028}' | '\u{2029}');
    text.chars()
        .map(
            |character| {
                if is_unsafe(character) { character.escape_default().to_string() } else { character.into() }
            },
        )
        .collect()
}

fn format_line(level: Level, message: &str) -> String {
    format!(
        "[{}] [Server thread/{level}]: {}\n",
        chrono::Local::now().format("%H:%M:%S"),
        on_one_line(message)
    )
}

fn write_lines(lines: &Receiver<String>, shared: &Shared) {
    for mut line in lines {
        if let dropped @ 1.. = shared.dropped_count.swap(0, Ordering::Relaxed) {
            line += &format_line(
                Level::WARN,
                &format!("{dropped} lines were dropped, because nothing was reading the log"),
            );
        }
        match &mut *shared.printer.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(print) => print(line),
            // A closed pipe is no reason to stop serving. Standard output flushes at each line.
            None => drop(std::io::stdout().write_all(line.as_bytes())),
        }
        shared.waiting_count.fetch_sub(1, Ordering::Release);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_text_cannot_start_a_line_or_an_escape_sequence() {
        assert_eq!(on_one_line("a\n[x]: \u{1b}[2Jé"), "a\\n[x]: \\u{1b}[2Jé");
    }
}
