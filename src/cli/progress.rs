//! The progress bar. It appears only on a terminal, and only once the work has taken a while.
//! Advice that would save the wait is printed then too, on a terminal or not.

use std::io::IsTerminal;
use std::sync::{Once, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressStyle};

use super::terminal;
use crate::automata::{Growth, Limits, Monitor, Progress};
use crate::outcome::wording;

const PATIENCE: Duration = Duration::from_millis(400);

/// The size of a search is not known in advance, so the bar shows how near the limit it is.
const TEMPLATE: &str = "{spinner} {elapsed:>3} [{bar:20}] {bytes} of {total_bytes}  {wide_msg}";

pub struct ProgressBar {
    due: Instant,
    is_terminal: bool,
    advised: Once,
    limits: Limits,
    bar: OnceLock<indicatif::ProgressBar>,
}

impl ProgressBar {
    pub fn new(limits: Limits) -> Self {
        let (due, is_terminal) = (Instant::now() + PATIENCE, std::io::stderr().is_terminal());
        Self { due, is_terminal, advised: Once::new(), limits, bar: OnceLock::new() }
    }

    /// Removes the bar for good. Call it before printing.
    pub fn clear(&self) {
        if self.is_terminal {
            self.bar.get_or_init(indicatif::ProgressBar::hidden).finish_and_clear();
        }
    }

    fn advise(&self, growth: Growth) {
        let print = || terminal::eprint(&format!("still working; {}\n", wording::growth(growth)));
        self.advised.call_once(|| self.bar.get().map_or_else(print, |bar| bar.suspend(print)));
    }

    fn show(&self) -> indicatif::ProgressBar {
        let style = ProgressStyle::with_template(TEMPLATE).expect("the template is valid");
        indicatif::ProgressBar::new(self.limits.memory as u64)
            .with_style(style.progress_chars("=> "))
            .with_elapsed(PATIENCE)
    }
}

impl Monitor for ProgressBar {
    fn poll(&self, Progress { step, states, bytes, growth }: Progress) {
        if Instant::now() < self.due {
            return;
        }
        if let Some(growth) = growth {
            self.advise(growth);
        }
        if !self.is_terminal {
            return;
        }
        let bar = self.bar.get_or_init(|| self.show());
        if !bar.is_finished() {
            bar.set_position(bytes as u64);
            bar.set_message(format!("{step}: {} states", HumanCount(states as u64)));
        }
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        self.clear();
    }
}
