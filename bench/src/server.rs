//! A server under test: its process, its console, and what the system says that it uses.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

/// How long any one thing may take before its run fails.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Skyholm,
    Valence,
    FlyingSquid,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ground {
    Flat,
    /// 128 layers of stone, with one of dirt in each section. A section of one block is no work for any server.
    Solid,
    /// The flat one, where mobs spawn. Only Skyholm has it.
    Wild,
    /// Skyholm's default world. The peers have no islands, and serve the flat one.
    Islands,
}

pub struct Server {
    pub kind: Kind,
    pub port: u16,
    pub view_distance: u32,
    pub launched_at: Instant,
    child: Child,
    lines: Receiver<String>,
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Polls until something holds.
pub fn until(what: &str, mut holds: impl FnMut() -> Result<bool>) -> Result<()> {
    let started = Instant::now();
    while !holds()? {
        ensure!(started.elapsed() < PATIENCE, "timed out waiting for {what}");
        // Fine at first, for what is timed, and then light on the shared cores.
        std::thread::sleep(
            (started.elapsed() / 50).clamp(Duration::from_micros(200), Duration::from_millis(20)),
        );
    }
    Ok(())
}

impl Server {
    /// Starts it in a folder, and returns once it can be joined.
    pub fn start(kind: Kind, folder: &Path, ground: Ground, view_distance: u32) -> Result<Self> {
        let port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port();
        let peer_ground = if ground == Ground::Solid { "solid" } else { "flat" };
        let peer_arguments = [&port.to_string(), &view_distance.to_string(), peer_ground];
        let mut command = Command::new(match kind {
            Kind::Skyholm => repository().join("target/release/skyholm"),
            Kind::Valence => repository().join("target/bench/valence/release/valence-peer"),
            Kind::FlyingSquid => "node".into(),
        });
        match kind {
            Kind::Skyholm => command.arg("run").args(settings(port, ground, view_distance)),
            Kind::Valence => command.args(peer_arguments),
            Kind::FlyingSquid => {
                command.arg(repository().join("bench/peers/flying-squid/serve.js")).args(peer_arguments)
            }
        };
        let launched_at = Instant::now();
        let mut child = command.current_dir(folder).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (output, (printed, lines)) =
            (BufReader::new(child.stdout.take().context("no output")?), channel());
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| printed.send(line))
        });
        let mut server = Self { kind, port, view_distance, launched_at, child, lines };
        match kind {
            Kind::Valence => until("the port", || Ok(TcpStream::connect(("127.0.0.1", port)).is_ok()))?,
            _ => drop(server.wait_for("Done")?),
        }
        Ok(server)
    }

    pub fn type_line(&mut self, line: &str) -> Result<()> {
        Ok(self.child.stdin.as_mut().context("no input")?.write_all(format!("{line}\n").as_bytes())?)
    }

    /// Types lines at the console, and waits until each has been answered with this text.
    pub fn run_all(&mut self, lines: &[String], answer: &str) -> Result<()> {
        lines.iter().try_for_each(|line| self.type_line(line))?;
        lines.iter().try_for_each(|_| self.wait_for(answer).map(drop))
    }

    /// The next line of the log that holds this text.
    pub fn wait_for(&mut self, text: &str) -> Result<String> {
        let (deadline, mut last) = (Instant::now() + PATIENCE, String::new());
        loop {
            match self.lines.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(line) if line.contains(text) => return Ok(line),
                Ok(line) if line.contains("ERROR") => bail!("{line}"),
                Ok(line) => last = line,
                Err(RecvTimeoutError::Timeout) => bail!("no `{text}` in the log, which ends: {last}"),
                Err(RecvTimeoutError::Disconnected) => bail!("the server ended, after: {last}"),
            }
        }
    }

    /// Over the last five seconds. valence is never asked.
    pub fn ticks_per_second(&mut self) -> Result<f64> {
        self.type_line("skyholm tps")?;
        number_after(&self.wait_for("last 5 seconds")?, "seconds: ")
    }

    /// Skyholm's over the last five seconds, in milliseconds.
    pub fn mean_tick(&mut self) -> Result<f64> {
        self.type_line("skyholm tps")?;
        number_after(&self.wait_for("last 5 seconds")?, "took ")
    }

    /// In milliseconds: Skyholm's over this span of its `tps` command, and valence's since it was last asked.
    pub fn longest_tick(&mut self, span: &str) -> Result<f64> {
        if self.kind == Kind::Valence {
            self.type_line("longest")?;
            return number_after(&self.wait_for("at most")?, "");
        }
        self.type_line("skyholm tps")?;
        number_after(&self.wait_for(&format!("last {span}"))?, "average, and ")
    }

    /// Resident, in MiB.
    pub fn memory(&self) -> Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id()))?;
        Ok(number_after(&status, "VmRSS:")? / 1024.0)
    }

    /// What it uses over the next while, in per cent of one core.
    pub fn cpu_over(&self, span: Duration) -> Result<f64> {
        let (before, started) = (self.cpu_nanoseconds()?, Instant::now());
        std::thread::sleep(span);
        Ok(100.0 * (self.cpu_nanoseconds()? - before) / started.elapsed().as_nanos() as f64)
    }

    /// Lets Skyholm save. The peers have nothing to.
    pub fn stop(mut self) -> Result<()> {
        if self.kind == Kind::Skyholm {
            self.type_line("stop")?;
            ensure!(self.child.wait()?.success(), "the server did not stop cleanly");
        }
        Ok(())
    }

    /// By thread, since the process's own total is counted in steps of 10 ms.
    fn cpu_nanoseconds(&self) -> Result<f64> {
        let threads = fs::read_dir(format!("/proc/{}/task", self.child.id()))?;
        threads.map(|thread| number_after(&fs::read_to_string(thread?.path().join("schedstat"))?, "")).sum()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

fn settings(port: u16, ground: Ground, view_distance: u32) -> impl Iterator<Item = String> {
    let layers = [r#"{"block":"stone","height":15},{"block":"dirt","height":1}"#; 8].join(",");
    let world = match ground {
        Ground::Flat => "level-type=flat",
        Ground::Solid => &format!(r#"level-type=flat generator-settings={{"layers":[{layers}]}}"#),
        Ground::Wild => "level-type=flat spawn-monsters=true spawn-animals=true difficulty=normal",
        Ground::Islands => "",
    };
    let all = format!(
        "server-ip=127.0.0.1 server-port={port} online-mode=false max-players=4096 gamemode=creative \
         spawn-monsters=false spawn-animals=false view-distance={view_distance} {world}"
    );
    all.split_whitespace()
        .flat_map(|setting| ["--set".into(), setting.into()])
        .collect::<Vec<_>>()
        .into_iter()
}

pub fn number_after(text: &str, label: &str) -> Result<f64> {
    let word = text.split_once(label).and_then(|(_, rest)| rest.split_whitespace().next());
    word.and_then(|word| word.trim_end_matches('.').parse().ok())
        .with_context(|| format!("no number after `{label}` in: {text}"))
}
