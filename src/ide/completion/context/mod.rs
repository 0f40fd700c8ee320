//! What may be written at the cursor. Reads only the tokens before it, so a half-typed file is
//! as good as a finished one.

mod expressions;
mod statements;

use std::ops::Range;

use crate::model::names::SymbolKind;
use crate::syntax::tree::{Name, Role, TextRange};
use crate::syntax::{Lexeme, Token, tokens};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Wanted {
    Keywords(&'static [&'static str]),
    /// Event attributes, given those already written.
    Attributes(Vec<String>),
    /// Events and groups.
    Events,
    Automata(Option<Role>),
    /// Those whose dotted names begin as this one does, up to its last dot.
    AutomataUnder(String),
    /// What the automaton with this name declares, of these kinds.
    Members(String, &'static [SymbolKind]),
    /// What may follow `Automaton.` or `Enumeration.`, and replaces only what follows the dot.
    AfterDot(String, Range<usize>),
    /// Everything of these kinds that is declared outside all automata.
    Global(&'static [SymbolKind]),
    /// The values that go with a name: it has their type, or is that type.
    ValuesOf {
        owner: Option<String>,
        name: String,
    },
    /// Constants, and these index variables.
    Integers(Vec<String>),
    /// A file in this folder, which is relative to the importing file.
    Files(String),
    DiagnosticCodes,
}

pub struct Context {
    /// What a completion replaces.
    pub typed: Range<usize>,
    pub wanted: Vec<Wanted>,
}

/// Where the tokens so far leave off.
#[derive(Default)]
struct Place {
    /// The statements whose braces are open.
    blocks: Vec<Vec<Lexeme>>,
    statement: Vec<Lexeme>,
}

pub fn at(text: &str, offset: usize) -> Context {
    let mut place = Place::default();
    let mut typed = offset..offset;
    for lexeme in tokens(text).take_while(|lexeme| (lexeme.range.start as usize) < offset) {
        let (start, end) = (lexeme.range.start as usize, lexeme.range.end as usize);
        if offset <= end {
            if let Some(context) = inside_text(lexeme.token, text, start..offset, end, &place) {
                return context;
            }
            if text[start..].starts_with(|c: char| c.is_alphanumeric() || c == '_' || c == '`') {
                // A backtick that is still open runs on into the code after the cursor.
                let is_open = lexeme.token == Token::Unknown || text[offset..end].contains(' ');
                typed = start..if is_open { offset } else { end };
                break;
            }
        }
        if !lexeme.token.is_trivia() {
            place.push(lexeme);
        }
    }
    if text[typed.clone()].starts_with(|c: char| c.is_ascii_digit()) {
        return Context { typed, wanted: Vec::new() };
    }
    place.read_last_as_prefix(text);
    if let [.., last] = place.statement[..]
        && ends_operand(last)
        && text[last.range.end as usize..typed.start].contains(['\n', '\r'])
        && !place.in_expression()
    {
        // The line before lacks its `;`.
        place.statement.clear();
    }
    if let Some(dot) = text[offset..typed.end].rfind('.')
        && place.in_expression()
        && !text[typed.clone()].starts_with('`')
    {
        // The cursor is in the automaton's part of `Door.open`.
        typed.end = offset + dot;
    }
    let states = place.states_after_dot(text, &typed);
    // `Group.` is the start of a dotted name.
    if let [.., name, dot] = place.statement[..]
        && (name.token, dot.token) == (Token::Name, Token::Dot)
        && (name.range.end, dot.range.end) == (dot.range.start, typed.start as u32)
    {
        typed.start = name.range.start as usize;
        place.statement.truncate(place.statement.len() - 2);
    }
    let wanted = match states {
        Some(states) if place.last() == Some(Token::Dot) => vec![states],
        Some(states) => vec![states, Wanted::AutomataUnder(text[typed.clone()].into())],
        None => place.wanted(text),
    };
    Context { typed, wanted }
}

/// The context in a comment, a path or a directive, of which `before` precedes the cursor.
fn inside_text(
    token: Token,
    text: &str,
    before: Range<usize>,
    end: usize,
    place: &Place,
) -> Option<Context> {
    let (written, offset) = (&text[before.clone()], before.end);
    let after =
        |separators: &[char]| before.start + written.rfind(separators).map_or(0, |at| at + 1);
    let nothing = Context { typed: offset..offset, wanted: Vec::new() };
    match token {
        Token::Comment if offset == end && written.starts_with("/*") => None,
        Token::Comment | Token::DocComment => Some(nothing),
        Token::Unknown if written.starts_with("/*") => Some(nothing),
        Token::String | Token::Directive if offset == end => Some(nothing),
        Token::Directive | Token::Unknown if written.starts_with('#') && written.contains('(') => {
            Some(Context {
                typed: after(&['(', ',', ' '])..offset,
                wanted: vec![Wanted::DiagnosticCodes],
            })
        }
        Token::String | Token::Unknown
            if written.starts_with('"') && place.head() == Some(Token::Import) =>
        {
            let name = after(&['"', '/']);
            let folder = text[before.start + 1..name].to_owned();
            let end = if token == Token::String { end - 1 } else { offset };
            Some(Context { typed: name..end.max(name), wanted: vec![Wanted::Files(folder)] })
        }
        Token::String | Token::Directive => Some(nothing),
        _ => None,
    }
}

fn ends_operand(lexeme: Lexeme) -> bool {
    use Token::*;
    matches!(lexeme.token, Name | Number | String | CloseBracket | CloseParen | Auto)
}

impl Place {
    fn head(&self) -> Option<Token> {
        self.statement.first().map(|lexeme| lexeme.token)
    }

    fn last(&self) -> Option<Token> {
        self.statement.last().map(|lexeme| lexeme.token)
    }

    fn has(&self, token: Token) -> bool {
        self.statement.iter().any(|lexeme| lexeme.token == token)
    }

    fn is_inside(&self, head: Token) -> bool {
        self.blocks.iter().any(|block| block.first().is_some_and(|first| first.token == head))
    }

    fn in_expression(&self) -> bool {
        use Token::*;
        match self.head() {
            Some(Let | Var) => self.has(Assign),
            head => head == Some(Never) || [If, Do, Reachable].into_iter().any(|it| self.has(it)),
        }
    }

    /// With no operand after them yet, `if` and `not` are read as names.
    fn read_last_as_prefix(&mut self, text: &str) {
        let starts_rule = matches!(self.head(), Some(Token::Marked | Token::Initial));
        let may_be_prefix = self.in_expression() || starts_rule;
        if let [.., before, last] = &mut self.statement[..]
            && may_be_prefix
            && !ends_operand(*before)
            && before.token != Token::Dot
        {
            last.token = match last.range.of(text) {
                "if" => Token::If,
                "not" => Token::Not,
                _ => last.token,
            };
        }
    }

    /// A keyword also closes the blocks that it cannot be in, since their `}` may be missing.
    fn push(&mut self, lexeme: Lexeme) {
        use Token::*;
        let depth = match lexeme.token {
            Semicolon => return self.statement.clear(),
            CloseBrace => {
                self.blocks.pop();
                return self.statement.clear();
            }
            OpenBrace => {
                if self.head().is_some_and(Token::is_role) {
                    self.blocks.clear();
                }
                if self.blocks.len() <= crate::syntax::MAX_BLOCK_DEPTH {
                    self.blocks.push(std::mem::take(&mut self.statement));
                }
                return;
            }
            role if role.is_role() && self.last() == Some(Import) => {
                return self.statement.push(lexeme);
            }
            Reachable if self.last() == Some(Always) => return self.statement.push(lexeme),
            Plant | Spec => usize::from(self.is_inside(Supervisor)),
            Import | Const | Event | Override | Group | Supervisor | Enum | Input | Controller
            | Property => 0,
            State | Initial | Alphabet | Var | Let => 1,
            Marked | Allow | Never | For | Observe | High | Possible | Reachable | Always => {
                self.blocks.len()
            }
            _ => return self.statement.push(lexeme),
        };
        self.blocks.truncate(depth);
        self.statement = vec![lexeme];
    }

    /// In an expression, after `Door.`, `Machine[i].` or within `Door.op`.
    fn states_after_dot(&self, text: &str, typed: &Range<usize>) -> Option<Wanted> {
        if !self.in_expression() {
            return None;
        }
        let word = &text[typed.clone()];
        let is_last_part = !word.starts_with('`') && !text[typed.end..].starts_with('.');
        if let Some(dot) = word.rfind('.').filter(|_| is_last_part) {
            let automaton = TextRange::new(typed.start as u32, (typed.start + dot) as u32);
            let automaton = Name(automaton).text(text).into_owned();
            return Some(Wanted::AfterDot(automaton, typed.start + dot + 1..typed.end));
        }
        let (dot, before) = self.statement.split_last()?;
        let name = match before.last()?.token {
            Token::CloseBracket => {
                let open = before.iter().rposition(|it| it.token == Token::OpenBracket)?;
                before[..open].last()?
            }
            _ => before.last()?,
        };
        let automaton = Name(name.range).text(text).into_owned();
        (dot.token == Token::Dot).then(|| Wanted::AfterDot(automaton, typed.clone()))
    }

    /// Where the innermost unclosed `[` or `(` of the statement is.
    fn open_bracket(&self) -> Option<usize> {
        let mut open = Vec::new();
        for (at, lexeme) in self.statement.iter().enumerate() {
            match lexeme.token {
                Token::OpenBracket | Token::OpenParen => open.push(at),
                Token::CloseBracket | Token::CloseParen => drop(open.pop()),
                _ => {}
            }
        }
        // Parentheses within an index only group.
        let index = open.iter().rfind(|&&at| self.statement[at].token == Token::OpenBracket);
        index.or(open.last()).copied()
    }

    fn own_automaton(&self, text: &str) -> Option<String> {
        Some(Name(self.blocks.first()?.get(1)?.range).text(text).into_owned())
    }

    fn index_variables(&self, text: &str) -> Vec<String> {
        let pairs = self.blocks.iter().chain([&self.statement]).flat_map(|head| head.windows(2));
        let binders = pairs.filter(|pair| pair[1].token == Token::In);
        binders.map(|pair| Name(pair[0].range).text(text).into_owned()).collect()
    }
}
