//! A seeded mutation fuzzer. Each target runs in a process of its own, with a cap on memory and on time per input.

use std::path::Path;
use std::process::Command;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use rand::prelude::*;

const MEMORY_CAP: u64 = 1 << 30;
const HANG: Duration = Duration::from_secs(60);
const IS_CAPPED: &str = "SKYHOLM_FUZZ_IS_CAPPED";
const MAX_KEPT: usize = 500;

const EDGE_BYTES: [&[u8]; 9] = [
    &[0],
    &[0xff],
    &[0x7f, 0xff],
    &[0x80, 0],
    &[0x7f, 0xff, 0xff, 0xff],
    &[0x80, 0, 0, 0],
    &[0xff; 4],
    &[0xff, 0xff, 0xff, 0xff, 0x07],
    &[0x7f, 0xf8, 0, 0, 0, 0, 0, 0],
];
const EDGE_WORDS: &str = "0 -1 1 127 -128 255 32767 -32768 65536 2147483647 -2147483648 29999999 9223372036854775807 1e308 -1e39 0.5";
const EDGE_TEXT: [&str; 16] =
    ["\"", "'", "\\", "\\u", "[", "]", "{", "}", "[I;", ",", ":", " ", "é", "😀", "~", "NaN"];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Runs a test again in a capped process, and there gives `true`.
pub fn is_in_capped_process() -> bool {
    if std::env::var_os(IS_CAPPED).is_some() {
        #[cfg(target_os = "linux")]
        {
            use rustix::process::{Resource, Rlimit, setrlimit};
            setrlimit(Resource::Data, Rlimit { current: Some(MEMORY_CAP), maximum: Some(MEMORY_CAP) })
                .unwrap();
        }
        return true;
    }
    let test = std::thread::current().name().unwrap().to_owned();
    let mut again = Command::new(std::env::current_exe().unwrap());
    let output = again.args(["--exact", &test, "--nocapture"]).env(IS_CAPPED, "1").output().unwrap();
    let [out, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(
        output.status.success() && out.contains("1 passed"),
        "the input is in {:?}:\n{errors}",
        input_path()
    );
    false
}

fn input_path() -> std::path::PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(std::thread::current().name().unwrap().replace("::", "-"))
}

/// Feeds `target` damaged copies of the seeds. It says whether it accepted one, and those are damaged further.
pub fn fuzz(seeds: Vec<Vec<u8>>, input_count: u64, mut target: impl FnMut(&[u8]) -> bool) {
    let (alive, signs) = channel();
    std::thread::spawn(
        move || {
            while signs.recv_timeout(HANG).inspect_err(|&error| abort_if_hung(error)).is_ok() {}
        },
    );
    seeds.iter().for_each(|seed| assert!(target(seed), "a seed is refused: {}", seed.escape_ascii()));
    let (mut dice, mut kept) = (StdRng::seed_from_u64(setting("SKYHOLM_SEED", 1)), seeds.clone());
    let (mut counts, last_input) = ([0, 0], std::fs::File::create(input_path()).unwrap());
    for _ in 0..input_count * setting("SKYHOLM_FUZZ", 1) {
        let mut input = if dice.r#gen() { &seeds } else { &kept }.choose(&mut dice).unwrap().clone();
        for _ in 0..dice.gen_range(1..=3) {
            damage(&mut input, seeds.choose(&mut dice).unwrap(), &mut dice);
        }
        keep(&last_input, &input).unwrap();
        alive.send(()).unwrap();
        let is_accepted = target(&input);
        counts[usize::from(is_accepted)] += 1;
        if is_accepted && input.len() < 1 << 16 {
            kept.push(input);
            if kept.len() > MAX_KEPT {
                kept.swap_remove(dice.gen_range(0..MAX_KEPT));
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 0), "inputs refused and accepted: {counts:?}");
}

/// On disk before it is tried, since running out of memory ends the process at once.
fn keep(mut file: &std::fs::File, input: &[u8]) -> std::io::Result<()> {
    std::io::Seek::rewind(&mut file)?;
    std::io::Write::write_all(&mut file, input)?;
    file.set_len(input.len() as u64)
}

fn abort_if_hung(error: RecvTimeoutError) {
    if error == RecvTimeoutError::Timeout {
        std::process::abort();
    }
}

fn damage(input: &mut Vec<u8>, donor: &[u8], dice: &mut StdRng) {
    let at = dice.gen_range(0..=input.len());
    let span = |length: usize| at..input.len().min(at + length);
    let (replaced, with): (_, Vec<u8>) = match dice.gen_range(0..9) {
        0 => (span(1), vec![dice.r#gen()]),
        1 => (span(dice.gen_range(1..12)), Vec::new()),
        2 => EDGE_BYTES.choose(dice).map(|edge| (span(edge.len()), edge.to_vec())).unwrap(),
        3 => (span(dice.gen_range(0..2)), EDGE_TEXT.choose(dice).unwrap().as_bytes().into()),
        4 => (
            span(0),
            donor[dice.gen_range(0..donor.len())..].iter().take(dice.gen_range(1..40)).copied().collect(),
        ),
        5 => (span(0), input[span(dice.gen_range(1..8))].repeat(1 << dice.gen_range(0..12))),
        // A number in text becomes an extreme one, which leaves the text well formed.
        _ => {
            let Some(first) = (at..input.len()).find(|&index| input[index].is_ascii_digit()) else { return };
            let length = input[first..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            (first..first + length, EDGE_WORDS.split(' ').choose(dice).unwrap().into())
        }
    };
    input.splice(replaced, with);
}
