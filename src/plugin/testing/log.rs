//! The log of the test's own thread, which with stepped workers is all of it.

use std::sync::{Arc, Mutex};

use tracing::field::Field;
use tracing::subscriber::DefaultGuard;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

pub struct CapturedLog {
    captured: Capture,
    _guard: DefaultGuard,
}

#[derive(Clone, Default)]
struct Capture {
    lines: Arc<Mutex<Vec<String>>>,
    warnings: Arc<Mutex<Vec<String>>>,
}

impl CapturedLog {
    pub fn start() -> Self {
        let captured = Capture::default();
        Self {
            _guard: tracing::subscriber::set_default(tracing_subscriber::registry().with(captured.clone())),
            captured,
        }
    }

    pub fn take_lines(&self) -> Vec<String> {
        std::mem::take(&mut self.captured.lines.lock().unwrap())
    }

    pub fn claim_warnings(&self, text: &str) -> usize {
        self.captured.warnings.lock().unwrap().extract_if(.., |warning| warning.contains(text)).count()
    }
}

impl Drop for CapturedLog {
    fn drop(&mut self) {
        let warnings = self.captured.warnings.lock().unwrap().clone();
        assert!(warnings.is_empty() || std::thread::panicking(), "unexpected warnings: {warnings:#?}");
    }
}

impl<S: Subscriber> Layer<S> for Capture {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let list = match *event.metadata().level() {
            Level::INFO => &self.lines,
            Level::WARN | Level::ERROR => &self.warnings,
            _ => return,
        };
        event.record(&mut |_: &Field, value: &dyn std::fmt::Debug| {
            list.lock().unwrap().push(format!("{value:?}"))
        });
    }
}
