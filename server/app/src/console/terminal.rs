//! The console on a terminal: a prompt that stays under the log, with history and completion.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::Duration;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Cmd, CompletionType, Config, Context, Editor, ExternalPrinter, KeyEvent};

use super::Input;
use crate::logging::Log;

const HISTORY_FILE: &str = ".console_history";
const COMPLETION_TIMEOUT: Duration = Duration::from_secs(1);

pub struct Terminal {
    log: Log,
    #[cfg(unix)]
    modes: rustix::termios::Termios,
}

impl Terminal {
    /// Gives `None` if the terminal cannot do this.
    pub fn start(folder: &Path, log: &Log, inputs: SyncSender<Input>) -> Option<Self> {
        let terminal = Self {
            log: log.clone(),
            #[cfg(unix)]
            modes: rustix::termios::tcgetattr(std::io::stdin()).ok()?,
        };
        // Without bracketed paste, each pasted line is a command of its own.
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .bracketed_paste(false)
            .auto_add_history(true);
        let mut editor = Editor::with_config(config.build()).ok()?;
        editor.set_helper(Some(AskServer(inputs.clone())));
        editor.bind_sequence(KeyEvent::ctrl('D'), Cmd::Noop);
        let mut printer = editor.create_external_printer().ok()?;
        log.set_printer(Some(Box::new(move |line| drop(printer.print(line)))));
        let history = folder.join(HISTORY_FILE);
        std::thread::spawn(move || prompt(editor, history, &inputs));
        Some(terminal)
    }
}

impl Drop for Terminal {
    /// The prompt's thread is still waiting for a key, so it cannot leave raw mode itself.
    fn drop(&mut self) {
        self.log.finish();
        self.log.set_printer(None);
        #[cfg(unix)]
        rustix::termios::tcsetattr(std::io::stdin(), rustix::termios::OptionalActions::Now, &self.modes).ok();
        std::io::Write::write_all(&mut std::io::stdout(), b"\r\x1b[K").ok();
    }
}

fn prompt(
    mut editor: Editor<AskServer, FileHistory>,
    history: PathBuf,
    inputs: &SyncSender<Input>,
) -> Option<()> {
    // History is a convenience, so a file that cannot be read or written is passed over.
    editor.load_history(&history).ok();
    loop {
        let line = match editor.readline("> ") {
            Ok(line) => line,
            // In raw mode Ctrl-C is a key, not a signal.
            Err(ReadlineError::Interrupted) => "stop".into(),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => continue,
            Err(_) => return None,
        };
        editor.append_history(&history).ok();
        let is_last = line.trim().trim_start_matches('/') == "stop";
        inputs.send(Input::Line(line)).ok().filter(|()| !is_last)?;
    }
}

struct AskServer(SyncSender<Input>);

impl Completer for AskServer {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let (answer, answered) = sync_channel(1);
        self.0.try_send(Input::Complete(line[..cursor].to_owned(), answer)).ok();
        Ok(answered
            .recv_timeout(COMPLETION_TIMEOUT)
            .map_or((cursor, Vec::new()), |found| (found.start, found.choices)))
    }
}

impl rustyline::hint::Hinter for AskServer {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for AskServer {}
impl rustyline::validate::Validator for AskServer {}
impl rustyline::Helper for AskServer {}
