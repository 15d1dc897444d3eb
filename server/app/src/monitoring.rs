//! `/metrics` and `/health` over HTTP. Each connection gets one answer, from figures that the tick has handed over.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use skyholm_host::{Metrics, Server, Settings};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::Runtime;
use tokio::sync::Semaphore;

const MAX_CONNECTIONS: usize = 32;
const MAX_REQUEST_BYTES: u64 = 8192;
/// For reading the request and writing the answer together.
const TIMEOUT: Duration = Duration::from_secs(5);
/// Accepting fails when the process is out of handles, and would fail again at once.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
const PLAIN_TEXT: &str = "text/plain; charset=utf-8";
const PROMETHEUS_TEXT: &str = "text/plain; version=0.0.4; charset=utf-8";

/// Takes the port, if one is set. That comes before the world is opened, so that a failure changes nothing.
pub fn bind(settings: &Settings) -> anyhow::Result<Option<std::net::TcpListener>> {
    let bind = |address: std::net::SocketAddr| {
        std::net::TcpListener::bind(address).with_context(|| format!("cannot serve metrics on {address}"))
    };
    settings.config.metrics.address.map(bind).transpose()
}

pub fn start(
    socket: Option<std::net::TcpListener>,
    runtime: &Runtime,
    server: &mut Server,
) -> anyhow::Result<()> {
    let (Some(socket), _context) = (socket, runtime.enter()) else { return Ok(()) };
    socket.set_nonblocking(true)?;
    tracing::info!("Serving /metrics and /health on {}", socket.local_addr()?);
    runtime.spawn(accept(TcpListener::from_std(socket)?, server.metrics()));
    Ok(())
}

async fn accept(listener: TcpListener, metrics: Metrics) {
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    // A connection past the limit waits in the system's backlog, where it costs us nothing.
    while let Ok(place) = places.clone().acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(ACCEPT_PAUSE).await;
            continue;
        };
        let metrics = metrics.clone();
        tokio::spawn(async move {
            tokio::time::timeout(TIMEOUT, serve(stream, &metrics)).await.ok();
            drop(place);
        });
    }
}

async fn serve(mut stream: TcpStream, metrics: &Metrics) -> std::io::Result<()> {
    let (mut request, mut limited) = (Vec::new(), (&mut stream).take(MAX_REQUEST_BYTES));
    while !is_whole(&request) && limited.read_buf(&mut request).await? > 0 {}
    stream.write_all(answer(&request, metrics).as_bytes()).await?;
    stream.shutdown().await?;
    // Closing with bytes unread would reset the connection, and the client might lose the answer.
    tokio::io::copy(&mut stream.take(MAX_REQUEST_BYTES), &mut tokio::io::sink()).await.map(drop)
}

fn is_whole(request: &[u8]) -> bool {
    request.windows(3).any(|end| matches!(end, b"\n\r\n" | [_, b'\n', b'\n']))
}

fn answer(request: &[u8], metrics: &Metrics) -> String {
    let text = String::from_utf8_lossy(request);
    let mut words = text.lines().next().unwrap_or("").split(' ');
    let (method, path) = (words.next(), words.next().and_then(|target| target.split('?').next()));
    let is_http = is_whole(request) && words.next().is_some_and(|version| version.starts_with("HTTP/1."));
    let plain = |status: &'static str, body: &str| (status, PLAIN_TEXT, format!("{body}\n"));
    let (status, kind, body) = match path {
        _ if !is_http => plain(
            "400 Bad Request",
            &format!("That is not an HTTP request within the limit of {MAX_REQUEST_BYTES} bytes"),
        ),
        _ if !matches!(method, Some("GET" | "HEAD")) => plain("405 Method Not Allowed", "Use GET"),
        Some("/metrics") => ("200 OK", PROMETHEUS_TEXT, metrics.render(Instant::now())),
        Some("/health") => match metrics.health(Instant::now()) {
            Ok(()) => plain("200 OK", "ok"),
            Err(fault) => plain("503 Service Unavailable", &fault),
        },
        _ => plain("404 Not Found", "There are /metrics and /health"),
    };
    format!(
        "HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {}\r\nAllow: GET, HEAD\r\nConnection: close\r\n\r\n{}",
        body.len(),
        if method == Some("HEAD") { "" } else { body.as_str() }
    )
}
