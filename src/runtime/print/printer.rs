//! What the languages have in common: the layout of statements, terms and tables.

use crate::runtime::names::comment;
use crate::runtime::statements::{Array, Kind, Place, Routine, Statement, Term};
use crate::runtime::tables::Table;
use crate::system::{Comparison, Operator};

/// The width at which a line is broken.
const LINE: usize = 100;
const ENTRIES_PER_LINE: usize = 16;

/// In each form, `@` stands for the term or the text that it is about.
pub struct Syntax {
    /// For false, true, negation, conjunction, disjunction, equality, inequality and a remainder.
    pub words: [&'static str; 8],
    pub remark: &'static str,
    pub assignment: &'static str,
    /// The first branch, a further one, the last, and the end.
    pub branches: [&'static str; 4],
    /// The head, the way out, and the end.
    pub repetition: [&'static str; 3],
    /// The head, a label, the lines that end a case, and those that end the last.
    pub switch: [&'static str; 4],
}

pub trait Printer {
    const SYNTAX: Syntax;

    fn number(&self, number: i64) -> String;
    fn place(&self, place: &Place) -> String;
    fn euclidean(&self, operator: Operator) -> String;
    /// `gap` is a space, or the start of a new line.
    fn choice(&self, operands: [String; 3], gap: &str) -> String;
    /// Converts the `text` of a value to the type of a part's state.
    fn to_state(&self, value: &Term, text: String) -> String;
    fn call(&self, routine: Routine, indent: usize) -> String;
    fn declaration(&self, name: &str, kind: Kind) -> String;

    fn remark(&self, text: &str) -> String {
        Self::SYNTAX.remark.replace('@', &comment(text))
    }

    /// For the end of a line. Nothing if there is no text.
    fn aside(&self, text: &str) -> String {
        if text.is_empty() { String::new() } else { format!(" {}", self.remark(text)) }
    }

    /// Declares the local variables that `body` assigns, but for those that are `declared`.
    fn locals(&self, body: &[Statement], declared: &[Place]) -> String {
        let (mut seen, mut text) = (declared.to_vec(), String::new());
        for statement in body.iter().flat_map(Statement::nested) {
            if let Statement::Assign(place @ Place::Local(name, kind), _) = statement
                && !seen.contains(place)
            {
                seen.push(place.clone());
                text += &format!("    {}\n", self.declaration(name, *kind));
            }
        }
        text
    }

    /// With commas between.
    fn entries(&self, table: &Table, indent: usize) -> String {
        let (width, mut lines) = (table.largest().to_string().len().max(2), Vec::new());
        for (remark, entries) in &table.rows {
            lines.extend((!remark.is_empty()).then(|| self.remark(remark)));
            let line = |it: &[i32]| Vec::from_iter(it.iter().map(|it| format!("{it:width$},")));
            lines.extend(entries.chunks(ENTRIES_PER_LINE).map(|it| line(it).join(" ")));
        }
        indented(lines.join("\n").trim_end_matches(','), indent)
    }

    fn block(&self, statements: &[Statement], indent: usize) -> String {
        statements.iter().map(|it| self.statement(it, indent)).collect()
    }

    fn statement(&self, statement: &Statement, indent: usize) -> String {
        let Syntax { assignment, branches, repetition, switch, .. } = Self::SYNTAX;
        let (inner, line) = (indent + 4, |text: &str| indented(text, indent));
        let headed = |form: &str, term, body| {
            let head = form.replace('@', &self.text(term, inner));
            format!("{:indent$}{head}\n{}", "", self.block(body, inner))
        };
        match statement {
            Statement::Assign(place, value) => {
                let mut text = self.text(value, inner);
                if let Place::Element(Array::Parts, _) = place
                    && !matches!(value, Term::Number(..))
                {
                    text = self.to_state(value, text);
                }
                format!("{:indent$}{} {assignment} {text};\n", "", self.place(place))
            }
            Statement::If(cases, last) => {
                let cases = cases.iter().enumerate();
                let cases = cases.map(|(at, (test, body))| headed(branches[at.min(1)], test, body));
                let last = (!last.is_empty()).then(|| line(branches[2]) + &self.block(last, inner));
                cases.chain(last).chain([line(branches[3])]).collect()
            }
            Statement::While(test, body) => {
                headed(repetition[0], test, body) + &line(repetition[2])
            }
            Statement::Switch(selector, cases) => {
                let cases = cases.iter().map(|(value, remark, body)| {
                    line(&(switch[1].replace('@', &value.to_string()) + &self.aside(remark)))
                        + &self.block(body, inner)
                        + &indented(switch[2], inner)
                });
                headed(switch[0], selector, &[]) + &String::from_iter(cases) + &line(switch[3])
            }
            Statement::Exit => line(repetition[1]),
            Statement::Call(routine) => self.call(*routine, indent),
            Statement::Remark(text) => line(&self.remark(text)),
        }
    }

    /// The lines after the first begin with `indent` spaces or more.
    fn text(&self, term: &Term, indent: usize) -> String {
        let flat = self.spell(term, None);
        if indent + flat.len() <= LINE { flat } else { self.spell(term, Some(indent)) }
    }

    /// On one line, unless it has an `indent`.
    fn spell(&self, term: &Term, indent: Option<usize>) -> String {
        let [no, yes, not, and, or, equal, unequal, remainder] = Self::SYNTAX.words;
        let gap = indent.map_or(" ".into(), |indent| format!("\n{:indent$}", ""));
        let inner =
            |it: &Term| indent.map_or_else(|| self.spell(it, None), |n| self.text(it, n + 4));
        let operand = |it: &Term| {
            if needs_brackets(term, it) { format!("({})", inner(it)) } else { inner(it) }
        };
        let joined = |word| {
            term.operands().iter().map(operand).collect::<Vec<_>>().join(&format!("{gap}{word} "))
        };
        match term {
            Term::Bool(truth) => if *truth { yes } else { no }.into(),
            Term::Number(number, remark) => self.number(*number) + &self.aside(remark),
            Term::Place(place) => self.place(place),
            Term::Not(negated) => format!("{not}{}", operand(negated)),
            Term::All(_) => joined(and),
            Term::Any(_) => joined(or),
            Term::Compare(comparison, _) => joined(match comparison {
                Comparison::Equal => equal,
                Comparison::Unequal => unequal,
                Comparison::Less => "<",
                Comparison::AtMost => "<=",
                Comparison::Greater => ">",
                Comparison::AtLeast => ">=",
            }),
            Term::Calculate(operator, _) => joined(match operator {
                Operator::Add => "+",
                Operator::Subtract => "-",
                Operator::Multiply => "*",
                Operator::Divide => "/",
                Operator::Remainder => remainder,
            }),
            Term::Euclidean(operator, two) => {
                format!("{}({},{gap}{})", self.euclidean(*operator), inner(&two[0]), inner(&two[1]))
            }
            Term::Choose(three) => self.choice(three.each_ref().map(operand), &gap),
        }
    }
}

/// Leaves out only the brackets that no reader or compiler misses.
fn needs_brackets(outer: &Term, operand: &Term) -> bool {
    match (outer, operand) {
        (Term::Calculate(..), Term::Number(number, _)) => *number < 0,
        (_, Term::Bool(_) | Term::Number(..) | Term::Place(_) | Term::Euclidean(..)) => false,
        (Term::All(_) | Term::Any(_) | Term::Choose(_), Term::Not(_) | Term::Compare(..)) => false,
        (Term::Compare(..) | Term::Choose(_), Term::Calculate(..)) => false,
        _ => true,
    }
}

/// Each line with its end.
pub fn indented(text: &str, indent: usize) -> String {
    text.lines().map(|line| format!("{:indent$}{line}\n", "")).collect()
}
