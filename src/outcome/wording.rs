//! The words for sizes, shared by the reports and the editor.

use crate::automata::{Growth, Size};
use crate::control::{Supervisor, SupervisorSize};
use crate::system::encoding::BigUint;

/// `automaton` words the size of one.
pub fn size(supervisor: &Supervisor, automaton: impl Fn(Size) -> String) -> String {
    let counted =
        |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    match supervisor.size() {
        SupervisorSize::Automaton(size) => automaton(size),
        SupervisorSize::Guards { guards, observers: 0 } => counted(guards, "guard"),
        SupervisorSize::Guards { guards, observers } => {
            format!("{}, {}", counted(guards, "guard"), counted(observers, "observer"))
        }
    }
}

/// Exact up to nine digits, and else to two.
pub fn states(count: &BigUint) -> String {
    let digits = count.to_string();
    match digits.len() {
        _ if digits == "1" => "1 state".into(),
        ..=9 => format!("{digits} states"),
        length => format!("about {}.{}·10^{} states", &digits[..1], &digits[1..2], length - 1),
    }
}

pub fn growth(Growth { step, states, source_states }: Growth) -> String {
    format!(
        "{step} takes {states} states or more, where the plant has {source_states}: \
         `--flat` will do, and is quick"
    )
}
