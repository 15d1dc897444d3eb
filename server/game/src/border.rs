//! The world border, kept in `level.dat` as vanilla keeps it, and `worldborder`.

use skyholm_data::protocol::{Encode, Packet, VarInt, VarLong, packet_id};
use skyholm_data::{Value, WORLD_LIMIT};
use skyholm_host::command::{Call, Command, CommandError, CommandResult, Word, form};
use skyholm_host::guard::{Action, Verdict};
use skyholm_host::level::Level;
use skyholm_host::player::{ClientResetEvent, Players};
use skyholm_host::{Settings, TICK};

use crate::places::{chunks, send};
use crate::portals::scale_of;
use crate::prelude::*;
use crate::vitals::hurt;

const MAX_SIZE: f64 = 59_999_968.0;
/// The keys of [`Border::figures`].
const KEYS: [&str; 8] = [
    "BorderCenterX",
    "BorderCenterZ",
    "BorderSize",
    "BorderSizeLerpTarget",
    "BorderSafeZone",
    "BorderDamagePerBlock",
    "BorderWarningBlocks",
    "BorderWarningTime",
];
const TIME_KEY: &str = "BorderSizeLerpTime";

#[derive(Clone, Copy, PartialEq, Resource)]
struct Border {
    x: f64,
    z: f64,
    size: f64,
    target_size: f64,
    /// Until it has that size.
    milliseconds: i64,
    /// How far beyond it nothing hurts yet.
    buffer: f64,
    damage_per_block: f64,
    warning_distance: f64,
    warning_seconds: f64,
    /// `max-world-size`: how far from x 0 and z 0 it reaches at most, whatever its centre and size.
    limit: f64,
}

const DEFAULT: Border = Border {
    x: 0.0,
    z: 0.0,
    size: MAX_SIZE,
    target_size: MAX_SIZE,
    milliseconds: 0,
    buffer: 5.0,
    damage_per_block: 0.2,
    warning_distance: 5.0,
    warning_seconds: 15.0,
    limit: MAX_SIZE / 2.0,
};

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::WORLD_BORDER_INITIALIZE_S2C)]
struct BorderS2c {
    centre_and_sizes: [f64; 4],
    milliseconds: VarLong,
    limit_and_warnings: [VarInt; 3],
}

impl Border {
    fn figures(&mut self) -> [&mut f64; 8] {
        let Self {
            x, z, size, target_size, buffer, damage_per_block, warning_distance, warning_seconds, ..
        } = self;
        [x, z, size, target_size, buffer, damage_per_block, warning_distance, warning_seconds]
    }

    /// In the Nether its middle is nearer to the origin, but it is as wide.
    fn centre(&self, kind: DimensionKind) -> DVec3 {
        DVec3::new(self.x, 0.0, self.z) / scale_of(kind)
    }

    /// How far a point lies beyond it, or if that is negative within it.
    fn excess(&self, kind: DimensionKind, point: DVec3) -> f64 {
        let offset = (point - self.centre(kind)).abs();
        (offset.x.max(offset.z) - self.size / 2.0).max(point.x.abs().max(point.z.abs()) - self.limit)
    }
}

pub fn build(setup: &mut Setup) {
    let (mut border, data) = (DEFAULT, setup.world().resource_mut::<Level>().into_inner().data_mut());
    border.milliseconds = data.long(TIME_KEY).unwrap_or(0).max(0);
    for (key, figure) in KEYS.into_iter().zip(border.figures()) {
        *figure = match data.get(key) {
            Some(&Value::Double(stored)) if stored.is_finite() => stored.clamp(-MAX_SIZE, MAX_SIZE),
            _ => *figure,
        };
    }
    border.limit = setup.world().resource::<Settings>().properties.max_world_size.into();
    setup.world().insert_resource(border);
    setup
        .guard(keep_inside)
        .system(Phase::Simulate, advance)
        .system(Phase::Send, greet)
        .before_checkpoint(record);
}

/// The nearest point that lies some way inside the border.
pub fn clamp(world: &World, kind: DimensionKind, point: DVec3, margin: f64) -> DVec3 {
    let border = world.resource::<Border>();
    let reach = DVec3::new(1.0, 0.0, 1.0) * (border.size / 2.0 - margin).max(0.0) + DVec3::Y * f64::MAX;
    let across = (border.limit - margin).max(0.0);
    let limit = DVec3::new(across, f64::from(WORLD_LIMIT) - margin, across);
    point.clamp(border.centre(kind) - reach, border.centre(kind) + reach).clamp(-limit, limit)
}

fn keep_inside(world: &World, action: &Action) -> Verdict {
    let is_bound = action.kind != ActionKind::Hurt
        && matches!(action.cause, Cause::Player(_) | Cause::Force(Force::Machine, _));
    let is_outside = || {
        world.resource::<Border>().excess(chunks(world, action.dimension).kind(), middle_of(action.position))
            >= 0.5
    };
    if is_bound && is_outside() { Err("That is beyond the world border".into()) } else { Ok(()) }
}

fn advance(world: &mut World) {
    let mut border = *world.resource::<Border>();
    if border.milliseconds > 0 {
        let step = border.milliseconds.min(TICK.as_millis() as i64);
        border.size += (border.target_size - border.size) * step as f64 / border.milliseconds as f64;
        border.milliseconds -= step;
        world.insert_resource(border);
    }
    for player in world.resource::<Players>().all().to_vec() {
        let excess = world
            .get::<Location>(player)
            .map_or(0.0, |at| border.excess(chunks(world, at.dimension).kind(), at.position) - border.buffer);
        if excess > 0.0 && border.damage_per_block > 0.0 {
            hurt(
                world,
                player,
                "outside_border",
                (excess * border.damage_per_block).floor().max(1.0) as f32,
                None,
            );
        }
    }
}

fn greet(mut resets: EventReader<ClientResetEvent>, border: Res<Border>, mut commands: Commands) {
    for &ClientResetEvent(player) in resets.iter().filter(|_| *border != DEFAULT) {
        commands.add(move |world: &mut World| _ = show(world, player));
    }
}

fn show(world: &mut World, player: Entity) -> Option<()> {
    let border = *world.resource::<Border>();
    let centre = border.centre(chunks(world, world.get::<Location>(player)?.dimension).kind());
    let packet = BorderS2c {
        centre_and_sizes: [
            centre.x,
            centre.z,
            border.size,
            if border.milliseconds > 0 { border.target_size } else { border.size },
        ],
        milliseconds: VarLong(border.milliseconds),
        limit_and_warnings: [border.limit, border.warning_distance, border.warning_seconds]
            .map(|figure| VarInt(figure as i32)),
    };
    send(world, player, &packet);
    Some(())
}

fn record(border: Res<Border>, mut level: ResMut<Level>) {
    level.data_mut().insert(TIME_KEY, border.milliseconds);
    KEYS.into_iter()
        .zip({ *border }.figures())
        .for_each(|(key, figure)| drop(level.data_mut().insert(key, *figure)));
}

pub fn command() -> Command {
    let sized = |word| form(word).arg::<f64>("distance").optional::<i32>("seconds");
    let command = Command::new("worldborder", 2, "Reads or changes the world border.")
        .on(form("get"), |call| {
            let size = call.world.resource::<Border>().size;
            call.set_result(size.round() as i32);
            call.reply(format!("The world border is {size:.0} blocks wide"))
        })
        .on(sized("set"), |call| resize(call, 0.0))
        .on(sized("add"), |call| resize(call, call.world.resource::<Border>().size))
        .on(form("center").arg::<Word>("x").arg::<Word>("z"), recentre);
    let settings = [("damage buffer", 4), ("damage amount", 5), ("warning distance", 6), ("warning time", 7)];
    settings.into_iter().fold(command, |command, (words, index)| {
        command.on(form(words).arg::<f64>("value"), move |call| {
            let value = Some(*call.arg::<f64>("value"))
                .filter(|&value| value >= 0.0)
                .ok_or("That cannot be negative")?;
            change(call, format!("The world border's {words} is now {value}"), |border| {
                *border.figures()[index] = value
            })
        })
    })
}

fn resize(call: &mut Call, base: f64) -> CommandResult {
    let (size, seconds) =
        (base + call.arg::<f64>("distance"), call.optional::<i32>("seconds").copied().unwrap_or(0));
    if !(1.0..=MAX_SIZE).contains(&size) || seconds < 0 {
        return Err(format!(
            "The border is 1 to {MAX_SIZE} blocks wide, and gets there in 0 seconds or more"
        )
        .into());
    }
    change(call, format!("The world border will be {size} blocks wide in {seconds} seconds"), |border| {
        (border.target_size, border.milliseconds) = (size, 1000 * i64::from(seconds));
        border.size = if seconds == 0 { size } else { border.size };
    })
}

fn recentre(call: &mut Call) -> CommandResult {
    let read = |name, here: f64| {
        let Word(text) = call.arg(name);
        // A whole number means the middle of that block.
        let value = match text.strip_prefix('~') {
            Some("") => Ok(here),
            Some(offset) => offset.parse().map(|offset: f64| here + offset),
            None => text.parse().map(|value: f64| value + if text.contains('.') { 0.0 } else { 0.5 }),
        };
        value
            .ok()
            .filter(|value| value.abs() <= MAX_SIZE / 2.0)
            .ok_or_else(|| CommandError::from(format!("`{text}` is not a coordinate in the world")))
    };
    let (x, z) = (read("x", call.source.location.position.x)?, read("z", call.source.location.position.z)?);
    change(call, format!("The world border's middle is now at {x}, {z}"), |border| {
        (border.x, border.z) = (x, z)
    })
}

fn change(call: &mut Call, message: String, change: impl FnOnce(&mut Border)) -> CommandResult {
    change(&mut call.world.resource_mut::<Border>());
    for player in call.world.resource::<Players>().all().to_vec() {
        show(call.world, player);
    }
    call.announce(message)
}
