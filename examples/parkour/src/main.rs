//! Skyholm with one more plugin: jumping courses for a lobby.

mod commands;
mod course;
mod mascot;
mod pool;
mod records;
mod running;
#[cfg(test)]
mod tests;

use skyholm::plugin::*;

fn main() -> std::process::ExitCode {
    skyholm::run_with(vec![Box::new(Parkour)])
}

struct Parkour;

impl Plugin for Parkour {
    fn name(&self) -> &'static str {
        "parkour"
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        setup.saved_resource::<records::Records>()?;
        pool::build(setup)?;
        mascot::build(setup)?;
        running::build(setup);
        setup.command(commands::parkour());
        Ok(())
    }
}
