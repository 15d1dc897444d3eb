//! The log, in vanilla's format. The console and the file each have a thread, so that a stalled reader or disk
//! stalls neither the tick nor the other.

mod file;

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use tracing::field::Field;
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use self::file::LogFile;

/// Lines past this many that nobody has read are dropped, and counted.
const MAX_WAITING_LINES: usize = 16_384;
/// How long the last lines may hold up the exit.
const FINISH_TIMEOUT: Duration = Duration::from_secs(2);

/// Writes a line somewhere other than standard output: above a terminal's prompt.
pub type Printer = Box<dyn FnMut(String) + Send>;

#[derive(Clone)]
pub struct Log {
    console: Outlet,
    file: Arc<OnceLock<Outlet>>,
    printer: Arc<Mutex<Option<Printer>>>,
}

/// A queue of lines, and the thread that writes them.
#[derive(Clone)]
struct Outlet {
    lines: SyncSender<String>,
    counts: Arc<Counts>,
}

#[derive(Default)]
struct Counts {
    waiting: AtomicUsize,
    dropped: AtomicUsize,
}

impl Log {
    /// Makes this the process's log, for panics too.
    pub fn start() -> Self {
        let printer = Arc::new(Mutex::new(None::<Printer>));
        let chosen = printer.clone();
        let console =
            Outlet::start(move |line| match &mut *chosen.lock().unwrap_or_else(PoisonError::into_inner) {
                Some(print) => print(line),
                // A closed pipe is no reason to stop serving. Standard output flushes at each line.
                None => drop(std::io::stdout().write_all(line.as_bytes())),
            });
        let log = Self { console, file: Arc::default(), printer };
        // A program that embeds the server may have a subscriber of its own, which then stays.
        tracing::subscriber::set_global_default(tracing_subscriber::registry().with(log.clone())).ok();
        std::panic::set_hook(Box::new(|panic| {
            let place = panic.location().map(ToString::to_string).unwrap_or_default();
            tracing::error!("Panic at {place}: {}", panic.payload_as_str().unwrap_or("no message"));
        }));
        log
    }

    /// From now on, also writes the log in a server's folder.
    pub fn keep_in(&self, folder: &Path) {
        let today = || chrono::Local::now().date_naive();
        match LogFile::open(folder, today()) {
            Ok(mut file) => drop(self.file.set(Outlet::start(move |line| file.write(&line, today())))),
            Err(error) => tracing::warn!("{} is not kept: {error}", file::LATEST),
        }
    }

    /// Writes in the file why the process ends. The console is told on standard error.
    pub fn record_failure(&self, failure: &str) {
        if let Some(file) = self.file.get() {
            file.push(format_line(Level::ERROR, failure));
        }
    }

    pub fn set_printer(&self, printer: Option<Printer>) {
        *self.printer.lock().unwrap_or_else(PoisonError::into_inner) = printer;
    }

    /// Waits for what has been logged to be written.
    pub fn finish(&self) {
        let started = Instant::now();
        while self.outlets().any(|outlet| outlet.counts.waiting.load(Ordering::Acquire) > 0)
            && started.elapsed() < FINISH_TIMEOUT
        {
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    fn outlets(&self) -> impl Iterator<Item = &Outlet> {
        [&self.console].into_iter().chain(self.file.get())
    }
}

impl Outlet {
    fn start(mut write: impl FnMut(String) + Send + 'static) -> Self {
        let (lines, receiver) = sync_channel::<String>(MAX_WAITING_LINES);
        let outlet = Self { lines, counts: Arc::default() };
        let counts = outlet.counts.clone();
        std::thread::spawn(move || {
            for mut line in receiver {
                if let dropped @ 1.. = counts.dropped.swap(0, Ordering::Relaxed) {
                    let notice = format!("{dropped} lines were dropped, because nothing was reading the log");
                    line += &format_line(Level::WARN, &notice);
                }
                write(line);
                counts.waiting.fetch_sub(1, Ordering::Release);
            }
        });
        outlet
    }

    fn push(&self, line: String) {
        self.counts.waiting.fetch_add(1, Ordering::Relaxed);
        if self.lines.try_send(line).is_err() {
            self.counts.waiting.fetch_sub(1, Ordering::Relaxed);
            self.counts.dropped.fetch_add(1, Ordering::Relaxed);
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
        let line = format_line(*event.metadata().level(), &message);
        self.outlets().for_each(|outlet| outlet.push(line.clone()));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_text_cannot_start_a_line_or_an_escape_sequence() {
        assert_eq!(on_one_line("a\n[x]: \u{1b}[2Jé"), "a\\n[x]: \\u{1b}[2Jé");
    }
}
