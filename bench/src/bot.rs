//! One client: it logs in, answers what must be answered, counts what it is sent, and walks or builds.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use skyholm_data::ItemKind;
use skyholm_data::protocol::packet_id as id;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::runtime::{Builder, Runtime};
use tokio::task::JoinHandle;
use tokio::time::MissedTickBehavior;

use crate::wire::{self, Outbox, block_position, string, var_int};

const TICK: Duration = Duration::from_millis(50);
const BLOCKS_PER_TICK: f64 = 0.215;
const TICKS_PER_BLOCK_CHANGE: u32 = 10;

/// All the bots share one thread.
static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| Builder::new_multi_thread().worker_threads(1).enable_all().build().expect("a runtime"));

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Activity {
    #[default]
    Stand,
    /// Round a circle 24 blocks wide, which crosses chunk borders.
    Walk,
    /// Round the block underfoot, placing and breaking the one beside it.
    WalkAndBuild,
    /// Standing, and striking the block beside the one underfoot.
    Mine,
}

#[derive(Clone, Default)]
pub struct Record {
    pub activity: Activity,
    pub commands: Vec<String>,
    pub wants_to_use_item: bool,
    /// Which way its anchor lies from the middle of its circle, in radians. It differs, so that a crowd spreads out.
    pub bearing: f64,
    pub joined_at: Option<Instant>,
    /// Where the server last put it.
    pub anchor: [f64; 3],
    pub teleport_count: u32,
    pub chunk_count: u32,
    pub last_chunk_at: Option<Instant>,
    pub block_change_count: u32,
    /// Packets that moved another player.
    pub seen_move_count: u32,
    pub failure: Option<String>,
}

/// It leaves when this is dropped.
pub struct Bot {
    pub name: String,
    record: Arc<Mutex<Record>>,
    task: JoinHandle<()>,
}

impl Bot {
    pub fn join(port: u16, number: usize) -> Self {
        let record = Record { bearing: number as f64, ..Record::default() };
        let (name, record) = (format!("bot{number}"), Arc::new(Mutex::new(record)));
        let (own_name, own_record) = (name.clone(), record.clone());
        let task = RUNTIME.spawn(async move {
            let Err(error) = play(port, &own_name, number, &own_record).await;
            locked(&own_record).failure = Some(format!("{own_name}: {error:#}"));
        });
        Self { name, record, task }
    }

    pub fn record(&self) -> MutexGuard<'_, Record> {
        locked(&self.record)
    }
}

impl Drop for Bot {
    fn drop(&mut self) {
        self.task.abort();
    }
}

fn locked(record: &Mutex<Record>) -> MutexGuard<'_, Record> {
    record.lock().expect("nothing panics while it holds a record")
}

#[derive(Default)]
struct Client {
    outbox: Outbox,
    is_playing: bool,
    step_count: u32,
}

async fn play(
    port: u16,
    name: &str,
    number: usize,
    record: &Mutex<Record>,
) -> Result<std::convert::Infallible> {
    let mut socket = TcpStream::connect(("127.0.0.1", port)).await?;
    socket.set_nodelay(true)?;
    let (mut client, mut inbox) = (Client::default(), Vec::new());
    client.outbox.put(0, &[&var_int(763), &string("127.0.0.1"), &port.to_be_bytes(), &[2]]);
    client.outbox.put(0, &[&string(name), &[0]]);
    // Real clients do not tick in step.
    let first = tokio::time::Instant::now() + Duration::from_millis(number as u64 % 50);
    let mut ticks = tokio::time::interval_at(first, TICK);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
    loop {
        socket.write_all(&client.outbox.bytes).await?;
        client.outbox.bytes.clear();
        inbox.reserve(16 << 10);
        tokio::select! {
            count = socket.read_buf(&mut inbox) => {
                ensure!(count? > 0, "the server closed the connection");
                let (mut rest, mut record) = (&inbox[..], locked(record));
                while let Some(frame) = wire::take_frame(&mut rest) {
                    wire::peek(frame, client.outbox.is_compressed, |packet| client.receive(packet, &mut record))?;
                }
                inbox.drain(..inbox.len() - rest.len());
            }
            _ = ticks.tick() => client.act(&mut locked(record)),
        }
    }
}

impl Client {
    fn receive(&mut self, packet: &[u8], record: &mut Record) -> Result<()> {
        let (&packet_id, fields) = packet.split_first().context("a packet is empty")?;
        match (self.is_playing, i32::from(packet_id)) {
            (false, id::LOGIN_COMPRESSION_S2C) => {
                ensure!(fields == var_int(256), "every server must compress from 256 bytes");
                self.outbox.is_compressed = true;
            }
            (false, id::LOGIN_SUCCESS_S2C) => self.is_playing = true,
            (false, _) | (true, id::DISCONNECT_S2C) => bail!("refused: {}", String::from_utf8_lossy(fields)),
            (_, id::GAME_JOIN_S2C) => record.joined_at = Some(Instant::now()),
            (_, id::KEEP_ALIVE_S2C) => self.send(id::KEEP_ALIVE_C2S, &[fields]),
            (_, id::PLAYER_POSITION_LOOK_S2C) => self.follow_teleport(fields, record)?,
            (_, id::CHUNK_DATA_S2C) => {
                (record.chunk_count, record.last_chunk_at) = (record.chunk_count + 1, Some(Instant::now()));
            }
            (_, id::BLOCK_UPDATE_S2C | id::CHUNK_DELTA_UPDATE_S2C) => record.block_change_count += 1,
            (_, id::MOVE_RELATIVE | id::ROTATE_AND_MOVE_RELATIVE | id::ENTITY_POSITION_S2C) => {
                record.seen_move_count += 1;
            }
            _ => {}
        }
        Ok(())
    }

    fn follow_teleport(&mut self, fields: &[u8], record: &mut Record) -> Result<()> {
        let (place, teleport_id) = fields.split_at_checked(33).context("a teleport is cut short")?;
        for (axis, bytes) in place.as_chunks().0[..3].iter().enumerate() {
            let is_relative = place[32] >> axis & 1 == 1;
            record.anchor[axis] =
                f64::from_be_bytes(*bytes) + if is_relative { record.anchor[axis] } else { 0.0 };
        }
        (record.teleport_count, self.step_count) = (record.teleport_count + 1, 0);
        self.send(id::TELEPORT_CONFIRM_C2S, &[teleport_id]);
        self.move_to(record.anchor, 0.0);
        Ok(())
    }

    fn act(&mut self, record: &mut Record) {
        for command in record.commands.drain(..) {
            // No time, salt, signatures or acknowledged messages.
            self.send(id::COMMAND_EXECUTION_C2S, &[&string(&command), &[0; 21]]);
        }
        if std::mem::take(&mut record.wants_to_use_item) {
            self.send(id::PLAYER_INTERACT_ITEM_C2S, &[&[0, 0]]);
        }
        let radius = match record.activity {
            // flying-squid holds back most chunks until it has had this packet.
            Activity::Stand if record.teleport_count > 0 && record.chunk_count < 64 => {
                return self.send(id::ON_GROUND_ONLY, &[&[1]]);
            }
            Activity::Stand => return,
            Activity::Mine => return self.mine(record.anchor),
            Activity::Walk => 12.0,
            Activity::WalkAndBuild => 0.2,
        };
        self.step_count += 1;
        let ([x, y, z], start) = (record.anchor, record.bearing);
        let angle = start + f64::from(self.step_count) * BLOCKS_PER_TICK / radius;
        let position =
            [x + radius * (angle.cos() - start.cos()), y, z + radius * (angle.sin() - start.sin())];
        self.move_to(position, (angle.to_degrees() % 360.0) as f32);
        if record.activity == Activity::WalkAndBuild && self.step_count.is_multiple_of(TICKS_PER_BLOCK_CHANGE)
        {
            self.build([x, y - 1.0, z].map(|axis| axis.floor() as i64));
        }
    }

    fn build(&mut self, [x, y, z]: [i64; 3]) {
        const EAST: u8 = 5;
        let turn = self.step_count / TICKS_PER_BLOCK_CHANGE;
        let sequence = var_int(turn as usize);
        if turn == 1 {
            let stone = var_int(ItemKind::Stone.to_raw().into());
            self.send(id::CREATIVE_INVENTORY_ACTION_C2S, &[&[0, 36, 1], &stone, &[1, 0]]);
        }
        if turn.is_multiple_of(2) {
            let cursor = [1.0, 0.5, 0.5].map(f32::to_be_bytes).concat();
            let click = [&[0][..], &block_position([x, y, z]), &[EAST], &cursor, &[0], &sequence];
            self.send(id::PLAYER_INTERACT_BLOCK_C2S, &click);
        } else {
            self.strike([x + 1, y, z]);
        }
    }

    fn mine(&mut self, [x, y, z]: [f64; 3]) {
        self.step_count += 1;
        if self.step_count.is_multiple_of(TICKS_PER_BLOCK_CHANGE) {
            self.strike([x + 1.0, y - 1.0, z].map(|axis| axis.floor() as i64));
        }
    }

    fn strike(&mut self, cell: [i64; 3]) {
        let sequence = var_int((self.step_count / TICKS_PER_BLOCK_CHANGE) as usize);
        self.send(id::PLAYER_ACTION_C2S, &[&[0], &block_position(cell), &[1], &sequence]);
    }

    fn move_to(&mut self, position: [f64; 3], yaw: f32) {
        self.send(
            id::FULL,
            &[position.map(f64::to_be_bytes).as_flattened(), &yaw.to_be_bytes(), &[0, 0, 0, 0, 1]],
        );
    }

    fn send(&mut self, packet_id: i32, fields: &[&[u8]]) {
        self.outbox.put(packet_id as u8, fields);
    }
}
