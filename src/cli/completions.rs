//! `hscc completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::failure::CommandResult;
use super::{CommandLine, terminal};

const EXAMPLES: &str = "\
Examples:
  hscc completions bash > ~/.local/share/bash-completion/completions/hscc
  hscc completions fish > ~/.config/fish/completions/hscc.fish
  hscc completions powershell >> $PROFILE";

/// Print a script that completes hscc's arguments in a shell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    shell: Shell,
}

pub fn run(arguments: Arguments) -> CommandResult {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut CommandLine::command(), "hscc", &mut script);
    terminal::print(&String::from_utf8_lossy(&script))
}
