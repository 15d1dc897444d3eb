//! RCON: console commands over TCP, behind a password. A connection has one command under way at a time, so its
//! replies are in order.

use std::collections::HashMap;
use std::io;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpListener;
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep_until, timeout, timeout_at};

use crate::limits::{Places, subscriber};
use crate::listener::accept;
use crate::secrets::is_same_secret;

const LOGIN: i32 = 3;
const COMMAND: i32 = 2;
const LOGIN_REPLY: i32 = 2;
const OUTPUT: i32 = 0;
/// The id of the reply to a wrong password.
const REFUSED: i32 = -1;

/// What a frame's length counts beside the body: the id, the type and two zeros.
const FRAME_OVERHEAD: usize = 10;
/// More than a command can be, so that a long one is refused as a command, with the reason.
const MAX_REQUEST_BYTES: usize = 64 << 10;
const MAX_REPLY_CHARACTERS: usize = 4096;
const MAX_OUTPUT_BYTES: usize = 1 << 20;
/// Of connections that have logged in, and again of those that have not. Past it the oldest is closed.
const MAX_CONNECTIONS: usize = 64;
const LOGIN_TIMEOUT: Duration = Duration::from_secs(30);
/// After a wrong password, no other from that address is looked at for this long.
const GUESS_DELAY: Duration = Duration::from_secs(1);
/// How long a reply waits for a command that answers later.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(600);

/// A command that waits for the tick.
pub struct RconRequest {
    /// The line, as it would be typed at the console.
    pub command: String,
    /// Where its answers go.
    pub output: RconOutput,
}

/// Takes a command's answers. The reply is sent when the last clone has been dropped.
#[derive(Clone)]
pub struct RconOutput(mpsc::UnboundedSender<String>);

impl RconOutput {
    /// Adds a line to the reply, or gives it back if that has stopped waiting.
    pub fn push(&self, line: String) -> Result<(), String> {
        self.0.send(line).map_err(|unsent| unsent.0)
    }
}

/// The tick's end of RCON. Dropping it closes each connection, once its last reply has been sent.
pub struct RconRequests(mpsc::Receiver<RconRequest>);

impl RconRequests {
    /// The command that has waited longest. It does not wait for one.
    pub fn take(&mut self) -> Option<RconRequest> {
        self.0.try_recv().ok()
    }
}

/// The sockets' end of RCON.
pub struct Rcon {
    password: String,
    log_ips: bool,
    requests: mpsc::Sender<RconRequest>,
    strangers: Places,
    sessions: Places,
    /// When each address that has just been wrong may try again.
    penalties: Mutex<HashMap<IpAddr, Instant>>,
}

struct Request {
    id: i32,
    kind: i32,
    body: Vec<u8>,
}

impl Rcon {
    /// Makes both ends. An empty password lets nobody in.
    pub fn new(password: &str, log_ips: bool) -> (Self, RconRequests) {
        let (requests, receiver) = mpsc::channel(MAX_CONNECTIONS);
        let [strangers, sessions] = [MAX_CONNECTIONS; 2].map(Places::new);
        let rcon = Self {
            password: password.to_owned(),
            log_ips,
            requests,
            strangers,
            sessions,
            penalties: Mutex::default(),
        };
        (rcon, RconRequests(receiver))
    }

    /// Accepts connections until the future is dropped.
    pub async fn serve(self, socket: TcpListener) {
        let rcon = Arc::new(self);
        loop {
            let (mut stream, address) = accept(&socket).await;
            let rcon = rcon.clone();
            tokio::spawn(async move { rcon.converse(&mut stream, address.ip()).await.ok() });
        }
    }

    async fn converse(
        &self,
        stream: &mut (impl AsyncRead + AsyncWrite + Unpin),
        peer: IpAddr,
    ) -> io::Result<()> {
        loop {
            tokio::select! {
                logged_in = timeout(LOGIN_TIMEOUT, self.answer_while(false, stream, peer)) => logged_in??,
                Ok(()) = self.strangers.take() => return Ok(()),
            }
            tokio::select! {
                logged_out = self.answer_while(true, stream, peer) => logged_out?,
                Ok(()) = self.sessions.take() => return Ok(()),
            }
        }
    }

    /// Answers requests until a password changes whether the client is trusted.
    async fn answer_while(
        &self,
        is_trusted: bool,
        stream: &mut (impl AsyncRead + AsyncWrite + Unpin),
        peer: IpAddr,
    ) -> io::Result<()> {
        loop {
            let Request { id, kind, body } = tokio::select! {
                biased;
                () = self.requests.closed() => return Err(io::ErrorKind::ConnectionAborted.into()),
                request = read_request(stream) => request?,
            };
            match kind {
                LOGIN => {
                    let is_right = self.check_password(&body, peer).await;
                    send(stream, if is_right { id } else { REFUSED }, LOGIN_REPLY, "").await?;
                    if is_right != is_trusted {
                        return Ok(());
                    }
                }
                COMMAND if is_trusted => send(stream, id, OUTPUT, &self.run(&body).await).await?,
                COMMAND => send(stream, REFUSED, LOGIN_REPLY, "").await?,
                _ => send(stream, id, OUTPUT, &format!("Unknown request {kind:x}")).await?,
            }
        }
    }

    /// The wait comes before the comparison and is shared by the address, so neither hanging up early nor opening
    /// more connections buys more guesses.
    async fn check_password(&self, offered: &[u8], peer: IpAddr) -> bool {
        loop {
            match self.try_password(offered, peer) {
                Ok(is_right) => return is_right,
                Err(allowed_at) => sleep_until(allowed_at).await,
            }
        }
    }

    /// Gives the verdict, or the time before which there will be none.
    fn try_password(&self, offered: &[u8], peer: IpAddr) -> Result<bool, Instant> {
        let (mut penalties, now) =
            (self.penalties.lock().unwrap_or_else(PoisonError::into_inner), Instant::now());
        penalties.retain(|_, allowed_at| *allowed_at > now);
        if let Some(&allowed_at) = penalties.get(&subscriber(peer)) {
            return Err(allowed_at);
        }
        let is_right = is_same_secret(offered, &self.password);
        if !is_right {
            penalties.insert(subscriber(peer), now + GUESS_DELAY);
            let shown = if self.log_ips { peer.to_string() } else { "a hidden address".into() };
            tracing::warn!("Wrong RCON password from {shown}");
        }
        Ok(is_right)
    }

    /// Has the tick run a command, and gathers all that it says.
    async fn run(&self, command: &[u8]) -> String {
        let (sender, mut lines) = mpsc::unbounded_channel();
        let request =
            RconRequest { command: String::from_utf8_lossy(command).into(), output: RconOutput(sender) };
        if self.requests.send(request).await.is_err() {
            return "The server is stopping".into();
        }
        let (deadline, mut kept, mut byte_count) = (Instant::now() + ANSWER_TIMEOUT, Vec::new(), 0);
        loop {
            let Ok(line) = timeout_at(deadline, lines.recv()).await else {
                kept.push("The command is still running. The rest of its output goes to the log".into());
                break;
            };
            let Some(line) = line else { break };
            byte_count += line.len() + 1;
            if byte_count <= MAX_OUTPUT_BYTES {
                kept.push(line);
            }
        }
        if byte_count > MAX_OUTPUT_BYTES {
            kept.push(format!("The output is cut at the limit of {MAX_OUTPUT_BYTES} bytes"));
        }
        kept.join("\n")
    }
}

async fn read_request(stream: &mut (impl AsyncRead + Unpin)) -> io::Result<Request> {
    let length = stream.read_u32_le().await? as usize;
    if !(FRAME_OVERHEAD..=MAX_REQUEST_BYTES).contains(&length) {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let (id, kind) = (stream.read_i32_le().await?, stream.read_i32_le().await?);
    let mut body = vec![0; length - 8];
    stream.read_exact(&mut body).await?;
    body.truncate(body.iter().position(|&byte| byte == 0).unwrap_or(length - FRAME_OVERHEAD));
    Ok(Request { id, kind, body })
}

/// Sends as many frames as the text needs, and one if it is empty.
async fn send(stream: &mut (impl AsyncWrite + Unpin), id: i32, kind: i32, mut text: &str) -> io::Result<()> {
    loop {
        let end = text.char_indices().nth(MAX_REPLY_CHARACTERS).map_or(text.len(), |(index, _)| index);
        let (body, rest) = text.split_at(end);
        let head = [(body.len() + FRAME_OVERHEAD) as i32, id, kind].map(i32::to_le_bytes);
        stream.write_all(&[head.as_flattened(), body.as_bytes(), &[0, 0]].concat()).await?;
        text = rest;
        if text.is_empty() {
            return Ok(());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn an_address_gets_one_guess_a_second_however_many_connections_it_has() {
        let ((rcon, _requests), started) = (Rcon::new("right", true), Instant::now());
        let guess = |password: &'static str, host: u8| {
            rcon.check_password(password.as_bytes(), [127, 0, 0, host].into())
        };
        assert_eq!(tokio::join!(guess("a", 1), guess("b", 1), guess("", 1)), (false, false, false));
        assert!(guess("right", 2).await);
        assert_eq!(started.elapsed().as_secs(), 2);
        assert!(guess("right", 1).await);
        assert_eq!(started.elapsed().as_secs(), 3);
    }

    #[tokio::test(start_paused = true)]
    async fn a_client_that_never_logs_in_is_closed() {
        let ((rcon, _requests), (_client, mut stream)) = (Rcon::new("right", true), tokio::io::duplex(64));
        let error = rcon.converse(&mut stream, [127, 0, 0, 1].into()).await.unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::TimedOut);
    }
}
