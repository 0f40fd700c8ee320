//! The words for verdicts and their grounds, shared by the reports and the editor.

use crate::automata::Growth;
use crate::control::symbolic::BigUint;
use crate::control::{Ground, MocMethod, Nonblocking, Optimality, Proof, Searched, Verdict};
use crate::system::Guards;

pub fn verdict<Witness, Proof, Doubt>(verdict: &Verdict<Witness, Proof, Doubt>) -> &'static str {
    match verdict {
        Verdict::Holds(_) => "holds",
        Verdict::Violated(_) => "violated",
        Verdict::Unknown(_) => "unknown",
    }
}

/// How MOC or OC was decided, or how far the search went.
pub fn method<Witness>(verdict: &Verdict<Witness, MocMethod, Searched>) -> String {
    match verdict {
        Verdict::Holds(MocMethod::Alphabets) => "alphabets",
        Verdict::Holds(MocMethod::Separation) => "separation",
        Verdict::Holds(MocMethod::Decomposability) => "decomposability",
        Verdict::Holds(MocMethod::BoundedBlocks) => "bounded blocks",
        Verdict::Holds(MocMethod::BoundedLag) => "bounded lag",
        Verdict::Violated(_) => "confirmed counterexample",
        Verdict::Unknown(Searched(None)) => "not searched",
        Verdict::Unknown(Searched(Some(depth))) => {
            return format!("searched blocks of up to {depth} events");
        }
    }
    .into()
}

pub fn nonblocking_ground(verdict: &Nonblocking) -> &'static str {
    match verdict {
        Verdict::Holds(Proof::Construction) => "by construction",
        Verdict::Holds(Proof::Observer) => "by the observer property",
        Verdict::Holds(Proof::Search) => "by a check of the closed loop",
        Verdict::Violated(_) => "a run blocks",
        Verdict::Unknown(Some(_)) => "the check passed the limit",
        Verdict::Unknown(None) => "there is no supervisor",
    }
}

pub fn optimality_ground(verdict: &Optimality) -> &'static str {
    match verdict {
        Verdict::Holds(Ground::Flat) => "since nothing is abstracted",
        Verdict::Holds(Ground::Conditions) => "by MOC, the observer property and LCC",
        Verdict::Holds(Ground::ObservationsKept) => "since every observable event is high-level",
        Verdict::Holds(Ground::MocAndControllable) => {
            "by MOC, every high-level event being controllable"
        }
        Verdict::Holds(Ground::SameAsFullyObserved) => {
            "since seeing every high-level event changes nothing"
        }
        Verdict::Holds(Ground::Comparison) => "by comparison with the optimum",
        Verdict::Holds(Ground::LocalOptima) => {
            "since each supervisor is optimal on a self-contained plant"
        }
        Verdict::Violated(_) => "the optimum allows more",
        Verdict::Unknown(()) => "no proof was found",
    }
}

/// The size of a supervisor of guards.
pub fn guards(guards: &Guards) -> String {
    let counted =
        |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    match guards.observers.len() {
        0 => counted(guards.guards.len(), "guard"),
        count => {
            format!("{}, {}", counted(guards.guards.len(), "guard"), counted(count, "observer"))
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
