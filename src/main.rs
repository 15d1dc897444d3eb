//! The `skyholm` binary.

fn main() -> std::process::ExitCode {
    skyholm::run_with(Vec::new())
}
