//! Commands from standard input: with history and completion on a terminal, and as plain lines otherwise.

mod terminal;

use std::io::{BufRead, IsTerminal, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use skyholm_formats::text_file;
use skyholm_host::Server;
use skyholm_host::command::Completions;

use self::terminal::Terminal;
use crate::logging::Log;

/// This many lines are run in a tick at most. The rest wait in the pipe.
const LINES_PER_TICK: usize = 128;
/// More than a command can be, so that a longer line is refused as a command rather than cut short.
const MAX_LINE_BYTES: u64 = 64 << 10;

enum Input {
    Line(String),
    Complete(String, SyncSender<Completions>),
}

/// Dropping it gives the terminal back as it was.
pub struct Console {
    inputs: Receiver<Input>,
    _terminal: Option<Terminal>,
}

impl Console {
    pub fn start(folder: &Path, log: &Log) -> Self {
        let (sender, inputs) = sync_channel(LINES_PER_TICK);
        let is_terminal = std::io::stdin().is_terminal() && std::io::stdout().is_terminal();
        let terminal = is_terminal.then(|| Terminal::start(folder, log, sender.clone())).flatten();
        if terminal.is_none() {
            std::thread::spawn(move || read_lines(std::io::stdin().lock(), &sender));
        }
        Self { inputs, _terminal: terminal }
    }

    /// Runs what has been typed. Nothing after `stop` is run.
    pub fn serve(&self, server: &mut Server) {
        for input in self.inputs.try_iter().take(LINES_PER_TICK) {
            match input {
                _ if server.wants_to_stop() => return,
                Input::Line(line) if line.trim().is_empty() => {}
                Input::Line(line) => server.run_command(&line),
                Input::Complete(line, answer) => drop(answer.try_send(server.complete(&line))),
            }
        }
    }
}

/// The end of input ends only this thread: a server that a service manager starts has none.
fn read_lines(mut input: impl BufRead, inputs: &SyncSender<Input>) -> Option<()> {
    loop {
        let mut line = Vec::new();
        input.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        if !line.ends_with(b"\n") && line.len() as u64 == MAX_LINE_BYTES {
            input.skip_until(b'\n').ok()?;
        }
        inputs.send(Input::Line(text_file::decode(&line))).ok()?;
    }
}
