//! Collects diagnostics, one for each place however many instances it has, and enforces limits.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashSet;

use crate::automata::{Monitor, Progress};
use crate::diagnostics::catalogue::language::{DUPLICATE, TOO_LARGE};
use crate::diagnostics::{Code, Diagnostic, Severity, Span, excerpt};
use crate::model::{Content, Unit};
use crate::syntax::tree::{Kind, Name};
use crate::syntax::{Token, tokens};

/// The error has been reported, or a definition is needed first.
pub struct Failed;

pub type Fallible<T = ()> = Result<T, Failed>;

/// For errors, and again for warnings.
const MAX_REPORTS: usize = 200;

/// What a model may have only so much of, once its families are unrolled.
#[derive(Clone, Copy)]
pub enum Quantity {
    Events,
    Declarations,
    Variables,
    States,
    Transitions,
    /// The sizes of all alphabets and groups together.
    Mentions,
    /// Parts of conditions on states.
    Tests,
    Steps,
}

impl Quantity {
    pub const fn limit(self) -> usize {
        match self {
            Self::Events => 1_000_000,
            Self::Declarations | Self::Variables => 200_000,
            Self::States => 3_000_000,
            Self::Transitions => 16_000_000,
            Self::Mentions => 4_000_000,
            Self::Tests => 2_000_000,
            Self::Steps => 100_000_000,
        }
    }

    fn complaint(self) -> String {
        let (verb, what) = match self {
            Self::Events => ("has", "events"),
            Self::Declarations => ("has", "automata, groups, constants and supervisors"),
            Self::Variables => ("has", "variables"),
            Self::States => ("has", "states"),
            Self::Transitions => ("has", "transitions"),
            Self::Mentions => ("has", "events in all its alphabets and groups"),
            Self::Tests => ("has", "tests of states"),
            Self::Steps => ("takes", "steps to unroll"),
        };
        format!("the model {verb} more than {} {what}", self.limit())
    }
}

pub struct Reporter<'a> {
    monitor: &'a dyn Monitor,
    found: RefCell<Vec<Diagnostic>>,
    seen: RefCell<FxHashSet<(&'static str, Span)>>,
    errors: Cell<usize>,
    used: [Cell<usize>; 8],
    exhausted: Cell<bool>,
    quiet: Cell<bool>,
    /// Names whose declarations may have been lost to an earlier error.
    doubtful: RefCell<FxHashSet<String>>,
    all_doubtful: bool,
    syntax_errors: bool,
}

impl<'a> Reporter<'a> {
    pub fn new(units: &[Unit], monitor: &'a dyn Monitor) -> Self {
        let (mut doubtful, mut all_doubtful, mut syntax_errors) =
            (FxHashSet::default(), false, false);
        for unit in units {
            all_doubtful |= matches!(unit.content, Content::Missing);
            let Content::Source { text, tree } = unit.content else { continue };
            all_doubtful |= tree.abandoned;
            syntax_errors |= !tree.errors.is_empty();
            for statement in tree.statements() {
                let Kind::Broken { .. } = statement.kind else { continue };
                let source = statement.range.of(text);
                let mut header =
                    tokens(source).take_while(|t| t.token != Token::OpenBrace).peekable();
                all_doubtful |= header.peek().is_some_and(|first| first.token == Token::Import);
                let names = header.filter(|lexeme| lexeme.token == Token::Name).take(10_000);
                doubtful.extend(names.map(|name| Name(name.range).text(source).into_owned()));
            }
        }
        Self {
            monitor,
            found: RefCell::default(),
            seen: RefCell::default(),
            errors: Cell::new(0),
            used: Default::default(),
            exhausted: Cell::new(false),
            quiet: Cell::new(false),
            doubtful: RefCell::new(doubtful),
            all_doubtful,
            syntax_errors,
        }
    }

    /// Reports unless this place already has this code. `describe` gets a way to start the text.
    pub fn add(
        &self,
        code: Code,
        span: Span,
        describe: impl FnOnce(&dyn Fn(String) -> Diagnostic) -> Diagnostic,
    ) -> Failed {
        let is_error = code.severity == Severity::Error;
        let errors = self.errors.get();
        let so_far = if is_error { errors } else { self.found.borrow().len() - errors };
        let wanted = so_far < MAX_REPORTS && !self.exhausted.get() && !self.quiet.get();
        if wanted && self.seen.borrow_mut().insert((code.name, span)) {
            let diagnostic = describe(&|message| Diagnostic::new(code, span, message));
            self.found.borrow_mut().push(diagnostic);
            self.errors.set(errors + usize::from(is_error));
        }
        Failed
    }

    pub fn duplicate(&self, what: &str, span: Span, first: Span) -> Failed {
        self.add(DUPLICATE, span, |error| {
            let error = error(format!("{what} is declared twice"));
            if first == span {
                error.label("two instances get this name")
            } else if first.file != span.file {
                let note =
                    "a model's files share their names; `import spec Name from \"…\";` renames a file's automaton, and so does `import plant`";
                error.label("again here").also(first, "first here").note(note)
            } else {
                error.label("again here").also(first, "first here")
            }
        })
    }

    pub fn duplicate_name(&self, name: &str, span: Span, first: Span) -> Failed {
        self.duplicate(&format!("`{}`", excerpt(name)), span, first)
    }

    /// Counts towards a limit. Once any is passed, everything fails at once and in silence.
    #[inline]
    pub fn charge(&self, quantity: Quantity, amount: usize, span: Span) -> Fallible {
        let used = &self.used[quantity as usize];
        let (before, after) = (used.get(), used.get().saturating_add(amount));
        used.set(after);
        if before >> 14 != after >> 14 {
            self.monitor.poll(Progress {
                step: "unrolling the model",
                states: 0,
                bytes: 0,
                growth: None,
            });
        }
        if after > quantity.limit() || self.exhausted.get() {
            return Err(self.give_up(span, || quantity.complaint()));
        }
        Ok(())
    }

    #[inline]
    pub fn step(&self, steps: usize, span: Span) -> Fallible {
        self.charge(Quantity::Steps, steps, span)
    }

    #[cold]
    pub fn give_up(&self, span: Span, message: impl FnOnce() -> String) -> Failed {
        self.quiet.set(false);
        self.add(TOO_LARGE, span, |error| error(message()));
        self.exhausted.set(true);
        Failed
    }

    /// Runs something that may fail without being a mistake.
    pub fn quietly<T>(&self, attempt: impl FnOnce() -> T) -> T {
        let before = self.quiet.replace(true);
        let result = attempt();
        self.quiet.set(before);
        result
    }

    pub fn doubt(&self, name: &str) {
        self.doubtful.borrow_mut().insert(name.to_owned());
    }

    pub fn is_doubtful(&self, name: &str) -> bool {
        self.all_doubtful || self.doubtful.borrow().contains(name)
    }

    /// Whether the model so far is whole, so that what it lacks is worth a word.
    pub fn is_clean(&self) -> bool {
        self.errors.get() == 0 && !self.all_doubtful && !self.syntax_errors
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        self.found.into_inner()
    }
}
