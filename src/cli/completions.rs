//! `convexcheck completions SHELL`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{CommandLine, Status, terminal};

#[derive(Args)]
pub struct Arguments {
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut CommandLine::command(),
        "convexcheck",
        &mut script,
    );
    terminal::print(&String::from_utf8_lossy(&script), Status::Success)
}
