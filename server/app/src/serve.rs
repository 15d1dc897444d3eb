//! `skyholm run`: start, tick twenty times a second, stop.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Context;
use skyholm_data::MINECRAFT_VERSION;
use skyholm_host::plugin::Plugin;
use skyholm_host::{Server, Settings, TICK, Workers, world_folder};
use tokio::runtime::{Builder, Runtime};

use crate::console::Console;
use crate::logging::Log;
use crate::remote::Remote;
use crate::{Preset, folder, network};

/// Ticks that are less late than this are caught up. Past it they are skipped.
const MAX_LAG: Duration = Duration::from_secs(2);
/// How long, after the save, clients get to read why they were disconnected.
const FAREWELL: Duration = Duration::from_millis(500);
/// Logins beyond this many wait for the session service in turn.
const MAX_BLOCKING_THREADS: usize = 32;

/// Serves a folder, and keeps the log in it.
pub fn run(
    folder: &Path,
    overrides: &[(String, String)],
    preset: &Preset,
    plugins: &[Box<dyn Plugin>],
    log: &Log,
) -> anyhow::Result<()> {
    log.keep_in(folder);
    folder::prepare(folder, preset)
        .and_then(|()| serve(folder::read_settings(folder, overrides)?, plugins, log))
        .inspect_err(|error| log.record_failure(&format!("{error:#}")))
}

fn serve(settings: Settings, plugins: &[Box<dyn Plugin>], log: &Log) -> anyhow::Result<()> {
    let started = Instant::now();
    tracing::info!(
        "Starting minecraft server version {MINECRAFT_VERSION} (Skyholm {})",
        env!("CARGO_PKG_VERSION")
    );
    let forwarding = network::forwarding(&settings).context(network::SECRET_FILE)?;
    let runtime = Builder::new_multi_thread()
        .thread_name("Network")
        .max_blocking_threads(MAX_BLOCKING_THREADS)
        .enable_all()
        .build()?;
    let is_signalled = watch_signals(&runtime)?;
    let socket = runtime.block_on(async { network::listen(&settings.properties) })?;
    let metrics_socket = crate::monitoring::bind(&settings)?;

    tracing::info!("Preparing level \"{}\"", settings.properties.level_name);
    tracing::info!(
        "Opening the world in {}",
        world_folder(&settings.folder, &settings.properties.level_name).display()
    );
    let mut server = Server::open(settings.clone(), Workers::threaded(), skyholm_game::GAME, plugins)?;
    if forwarding.is_some() {
        tracing::info!("Players can join only through the proxy");
    } else if !settings.properties.online_mode {
        tracing::warn!("online-mode is false, so anyone can join under any name");
    }
    let (logins, online_players) = server.network_ends();
    let net_settings = network::net_settings(&settings, forwarding, online_players);
    crate::monitoring::start(metrics_socket, &runtime, &mut server)?;
    let idle_task_count = runtime.metrics().num_alive_tasks();
    let port = socket.local_addr()?.port();
    let mut remote = runtime.block_on(async { Remote::start(&settings.properties, &net_settings, port) });
    let listener = runtime.spawn(skyholm_net::serve(socket, net_settings, logins));
    let watchdog = crate::watchdog::start(&mut server, log);
    let console = Console::start(&settings.folder, log);
    tracing::info!("Done ({:.3}s)! For help, type \"help\"", started.elapsed().as_secs_f64());

    tick_until_stopped(&mut server, &console, &mut remote, &is_signalled);
    drop(watchdog);

    drop((console, remote));
    tracing::info!("Stopping server");
    listener.abort();
    let saved = server.shut_down();
    let deadline = Instant::now() + FAREWELL;
    while runtime.metrics().num_alive_tasks() > idle_task_count && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(5));
    }
    runtime.shutdown_background();
    saved.inspect(|()| tracing::info!("The world is saved"))
}

fn tick_until_stopped(
    server: &mut Server,
    console: &Console,
    remote: &mut Remote,
    is_signalled: &AtomicBool,
) {
    let started = Instant::now();
    let mut due = started;
    while !server.wants_to_stop() && !is_signalled.load(Ordering::Relaxed) {
        server.wait_until(due);
        let lag = due.elapsed();
        if lag > MAX_LAG {
            let (milliseconds, tick_count) = (lag.as_millis(), lag.as_millis() / TICK.as_millis());
            tracing::warn!(
                "Can't keep up! Is the server overloaded? Running {milliseconds}ms or {tick_count} ticks behind"
            );
            due += lag;
        }
        console.serve(server);
        remote.serve(server);
        server.tick(started.elapsed());
        due += TICK;
    }
}

/// Each signal is handled explicitly, since a process with id 1 gets no default.
fn watch_signals(runtime: &Runtime) -> std::io::Result<Arc<AtomicBool>> {
    let (_context, is_signalled) = (runtime.enter(), Arc::new(AtomicBool::new(false)));
    #[cfg(unix)]
    let signals = {
        use tokio::signal::unix::{SignalKind, signal};
        [signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?]
    };
    #[cfg(windows)]
    let signals = [tokio::signal::windows::ctrl_c()?];
    for mut signal in signals {
        let is_signalled = is_signalled.clone();
        runtime.spawn(async move {
            while signal.recv().await.is_some() {
                is_signalled.store(true, Ordering::Relaxed);
            }
        });
    }
    Ok(is_signalled)
}
