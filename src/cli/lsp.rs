//! `hscc lsp`

use clap::Args;

use super::failure::{CommandResult, Failure};

/// Runs the language server, and says whether the editor shut it down before leaving.
pub type Serve = fn() -> std::io::Result<bool>;

/// Run the language server on standard input and output; an editor starts it
#[derive(Args)]
#[command(
    after_help = "Examples:\n  hscc lsp    The command to give your editor's language client"
)]
pub struct Arguments {
    /// Changes nothing; some editors always pass it
    #[arg(long)]
    stdio: bool,
}

pub fn run(serve: Serve) -> CommandResult {
    match serve() {
        Ok(true) => Ok(()),
        Ok(false) => Err(Failure::Refused("the editor left without a shutdown request".into())),
        Err(cause) => Err(Failure::Usage(format!("cannot start the language server: {cause}"))),
    }
}
