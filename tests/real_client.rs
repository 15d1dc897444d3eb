//! Runs the Node tests in `tests/client` against the real binary: mineflayer plays, and prismarine reads the files.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

const TOOLS_NEEDED: &str =
    "the real-client tests need Node.js 20 or later, npm, and Python 3.11 or later on the PATH";

/// The tests' folder, with its packages installed.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/client");
    let version = Command::new("node").arg("--version").output().expect(TOOLS_NEEDED).stdout;
    let major = String::from_utf8_lossy(&version).trim_start_matches('v').split('.').next().unwrap().parse();
    assert!(major.is_ok_and(|major: u32| major >= 20), "{TOOLS_NEEDED}");

    let (lock, installed) =
        (fs::read(folder.join("package-lock.json")).unwrap(), folder.join("node_modules/.installed-lock"));
    if fs::read(&installed).ok().as_ref() != Some(&lock) {
        run(Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
            .args(["ci", "--ignore-scripts", "--no-audit"])
            .current_dir(&folder));
        fs::write(installed, lock).unwrap();
    }
    folder
});

/// A Python that has `mcstatus`, installed under `target/`.
fn python_with_mcstatus() -> PathBuf {
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mcstatus");
    let python = home.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let (requirements, installed) = (FOLDER.join("requirements.txt"), home.join("installed.txt"));
    if !python.exists() || fs::read(&installed).ok() != Some(fs::read(&requirements).unwrap()) {
        run(Command::new(if cfg!(windows) { "python" } else { "python3" })
            .args(["-m", "venv", "--clear"])
            .arg(&home));
        run(Command::new(&python)
            .args(["-m", "pip", "install", "--disable-pip-version-check", "-r"])
            .arg(&requirements));
        fs::copy(requirements, installed).unwrap();
    }
    python
}

fn run(command: &mut Command) {
    let output = command.output().expect(TOOLS_NEEDED);
    let [out, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?} failed:\n{out}\n{errors}");
}

fn node_test(name: &str) {
    run(&mut node_command(name));
}

fn node_command(name: &str) -> Command {
    let kill_count = std::env::var("SKYHOLM_KILLS").map_or(0, |count| count.parse::<u64>().unwrap());
    let timeout = format!("--test-timeout={}", 180_000 + 20_000 * kill_count);
    let arguments = ["--test", "--test-reporter=spec", &timeout, &format!("{name}.test.js")];
    let mut command = Command::new("node");
    command.args(arguments).env("SKYHOLM", env!("CARGO_BIN_EXE_skyholm")).current_dir(&*FOLDER);
    command
}

#[test]
fn two_bots_build_on_an_island_that_survives_stop_and_kill() {
    node_test("island");
}

#[test]
fn status_and_both_kinds_of_login() {
    node_test("login");
}

#[test]
fn an_independent_client_reads_what_is_sent() {
    node_test("protocol");
}

#[test]
fn bad_packets_end_only_their_own_connection() {
    node_test("bad-packets");
}

#[test]
fn the_process_starts_stops_and_fails_as_operators_expect() {
    node_test("process");
}

#[test]
fn spawners_events_and_subbiomes() {
    node_test("spawners");
}

#[test]
fn trading_and_a_raid() {
    node_test("raids");
}

#[test]
fn survival() {
    node_test("survival");
}

#[test]
fn a_generator_a_tree_and_wheat() {
    node_test("living-world");
}

#[test]
fn a_hut_moves_in_a_capsule() {
    node_test("capsule");
}

#[test]
fn teams_and_the_tools_for_packs() {
    node_test("teams");
}

#[test]
fn a_lobby_and_its_bases() {
    node_test("team-bases");
}

#[test]
fn mobs_fight_breed_and_are_shown() {
    node_test("mobs");
}

#[test]
fn a_bot_walks_new_terrain_and_finds_a_village() {
    node_test("terrain");
}

#[test]
fn pictures_follow_from_geometry_and_the_colour_table() {
    node_test("render");
}

#[test]
fn a_bot_spawns_on_a_sphere_and_finds_another() {
    node_test("spheres");
}

#[test]
fn a_bot_reads_what_functions_show() {
    node_test("functions");
}

#[test]
fn a_bot_chooses_an_origin_and_keeps_it() {
    node_test("origins");
}

#[test]
fn rcon_query_old_pings_and_the_log_file() {
    run(node_command("remote").env("MCSTATUS_PYTHON", python_with_mcstatus()));
}

#[test]
fn bots_play_through_mock_proxies() {
    node_test("proxies");
}

#[test]
fn backups_open_whole_while_bots_build() {
    node_test("backups");
}

#[test]
fn metrics_and_the_health_check() {
    node_test("monitoring");
}

#[test]
fn kills_at_random_times() {
    node_test("crashes");
}

#[test]
fn slow_and_silent_clients() {
    node_test("slow-clients");
}
