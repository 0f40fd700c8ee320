//! Mends the commonest slips in the stream of tokens, and reports each, before the parser sees it.
//!
//! What comes out has balanced braces, and a `;` or a block at the end of every statement.

use std::collections::VecDeque;

use super::errors::{self, MAX_ERRORS, Mistakes};
use super::keywords::{Tokens, statement_keyword};
use super::placement::Block;
use super::tree::TextRange;
use super::{Lexeme, MAX_BLOCK_DEPTH, MAX_TOKENS, Token, tokens};
use crate::diagnostics::catalogue::language::{SYNTAX_ERROR, TOO_LARGE};
use crate::diagnostics::{Diagnostic, FileId, Fix, suggest};

/// The longest statement, in tokens. The parser's stack can grow as long.
const MAX_STATEMENT: usize = 4_000_000;

/// What it met on the way, besides the tokens.
#[derive(Default)]
pub(super) struct Gathered {
    pub trivia: Vec<Lexeme>,
    pub errors: Vec<Diagnostic>,
    /// A `;` or `{` that was put in.
    pub missing: Vec<Diagnostic>,
    /// A limit that the file passed.
    pub refusal: Option<Diagnostic>,
    pub cut_short: bool,
    pub token_count: usize,
}

pub(super) struct Repairer<'a> {
    file: FileId,
    text: &'a str,
    tokens: Tokens<'a>,
    mistakes: &'a Mistakes,
    ready: VecDeque<(u32, Token, u32)>,
    /// The open blocks, each with its brace.
    open: Vec<(Block, TextRange)>,
    /// The statement under way, if any.
    statement: Option<Unfinished>,
    previous: (Token, TextRange),
    /// How many more `}` than `{` are still to come; counted at the first doubt.
    closers: Option<isize>,
    done: bool,
    found: Gathered,
}

#[derive(Clone, Copy)]
struct Unfinished {
    head: Token,
    has_assign: bool,
    length: usize,
}

impl Iterator for Repairer<'_> {
    type Item = (u32, Token, u32);

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() && !self.done {
            match self.tokens.next() {
                Some(lexeme) => self.take(lexeme),
                None => self.end(),
            }
        }
        self.ready.pop_front()
    }
}

impl<'a> Repairer<'a> {
    pub fn new(file: FileId, text: &'a str, mistakes: &'a Mistakes) -> Self {
        Self {
            file,
            text,
            tokens: tokens(text),
            mistakes,
            ready: VecDeque::new(),
            open: Vec::new(),
            statement: None,
            previous: (Token::Semicolon, TextRange::default()),
            closers: None,
            done: false,
            found: Gathered::default(),
        }
    }

    pub fn finish(self) -> Gathered {
        self.found
    }

    fn block(&self) -> Block {
        self.open.last().map_or(Block::File, |&(block, _)| block)
    }

    fn take(&mut self, mut lexeme: Lexeme) {
        self.found.token_count += 1;
        if let Some(message) = self.passed_limit() {
            let refusal = Diagnostic::new(TOO_LARGE, lexeme.range.span(self.file), message);
            (self.found.refusal, self.done) = (Some(refusal), true);
            return;
        }
        let errors = self.found.errors.len() + self.found.missing.len();
        if let Some(closers) = &mut self.closers {
            *closers += brace_balance(lexeme.token);
        }
        if lexeme.look_alike && errors < MAX_ERRORS {
            self.found.errors.push(errors::look_alike(self.file, self.text, lexeme));
        }
        if lexeme.token.is_trivia() {
            return self.found.trivia.push(lexeme);
        }
        if self.begins_next_statement(lexeme) {
            self.end_statement(Some(lexeme.token));
        }
        if self.statement.is_none() {
            if errors + self.mistakes.borrow().len() >= MAX_ERRORS {
                let message = "too many syntax errors; the rest of the file was not read";
                self.report(lexeme.range, message.into(), None);
                self.found.cut_short = true;
                return self.end();
            }
            match lexeme.token {
                Token::Semicolon => return self.stray(lexeme, "this `;` ends no statement"),
                Token::CloseBrace if self.open.is_empty() => {
                    return self.stray(lexeme, "this `}` closes nothing");
                }
                Token::Name => lexeme.token = self.misspelled_keyword(lexeme),
                head if head.statement_word().is_some() => self.close_blocks_before(head),
                _ => {}
            }
        }
        self.emit(lexeme.token, lexeme.range);
    }

    fn passed_limit(&self) -> Option<String> {
        if self.found.token_count > MAX_TOKENS {
            Some(format!("the file has more than {MAX_TOKENS} words and symbols"))
        } else if self.open.len() > MAX_BLOCK_DEPTH {
            Some(format!("blocks nest more than {MAX_BLOCK_DEPTH} deep"))
        } else if self.statement.is_some_and(|statement| statement.length > MAX_STATEMENT) {
            Some(format!("this statement has more than {MAX_STATEMENT} words and symbols"))
        } else {
            None
        }
    }

    fn emit(&mut self, token: Token, range: TextRange) {
        let fresh = Unfinished { head: token, has_assign: false, length: 0 };
        let statement = self.statement.get_or_insert(fresh);
        statement.has_assign |= token == Token::Assign;
        statement.length += 1;
        let head = statement.head;
        match token {
            Token::OpenBrace => self.open.push((self.block().opened_by(head), range)),
            Token::CloseBrace => drop(self.open.pop()),
            _ => {}
        }
        if token.ends_statement() {
            self.statement = None;
        }
        self.previous = (token, range);
        self.ready.push_back((range.start, token, range.end));
    }

    /// The empty range after the last token.
    fn here(&self) -> TextRange {
        TextRange::new(self.previous.1.end, self.previous.1.end)
    }

    fn begins_next_statement(&mut self, lexeme: Lexeme) -> bool {
        let (Some(statement), previous) = (self.statement, self.previous.0) else { return false };
        match lexeme.token {
            Token::CloseBrace => true,
            Token::Name | Token::Events if lexeme.starts_line => {
                let next =
                    self.tokens.peek().filter(|next| !next.starts_line).map(|next| next.token);
                if self.block() == Block::Edges || statement.head == Token::State {
                    previous.ends_operand()
                        || (previous != Token::Comma && next == Some(Token::Arrow))
                } else {
                    previous.ends_operand() && next == Some(Token::Name)
                }
            }
            Token::Name => {
                matches!(statement.head, Token::State | Token::For)
                    && previous.ends_operand()
                    && self.unclosed() < 0
            }
            token => {
                lexeme.starts_line
                    && token.statement_word().is_some()
                    && !matches!(previous, Token::Import | Token::Always)
            }
        }
    }

    /// Puts in the `;` or `{` that the statement under way lacks.
    fn end_statement(&mut self, next: Option<Token>) {
        let Some(Unfinished { head, has_assign, .. }) = self.statement else { return };
        let wants_block = match head {
            _ if head.is_role() => self.block() == Block::File && !has_assign,
            Token::State => {
                matches!(next, Some(Token::Name | Token::Events | Token::For))
                    && self.unclosed() < 0
            }
            _ => matches!(head, Token::Supervisor | Token::For),
        };
        let (token, symbol, insertion) =
            if wants_block && next != Some(Token::CloseBrace) && self.unclosed() < 0 {
                (Token::OpenBrace, '{', " {")
            } else {
                (Token::Semicolon, ';', ";")
            };
        let span = self.here().span(self.file);
        let error = Diagnostic::new(SYNTAX_ERROR, span, format!("expected `{symbol}`"));
        // With no block to open, the `;` only makes the parser say what is wrong.
        if wants_block == (token == Token::OpenBrace) {
            self.found.missing.push(error.fix(Fix::edit(
                format!("add `{symbol}`"),
                span,
                insertion,
            )));
        }
        self.emit(token, self.here());
    }

    /// How many of the open blocks the rest of the file leaves open.
    fn unclosed(&mut self) -> isize {
        let tokens = &self.tokens;
        let count = || -tokens.clone().map(|lexeme| brace_balance(lexeme.token)).sum::<isize>();
        self.open.len() as isize - *self.closers.get_or_insert_with(count)
    }

    /// Closes blocks, if braces are lacking, until a statement that starts with `head` fits.
    fn close_blocks_before(&mut self, head: Token) {
        let declares = self.block() == Block::Supervisor
            && matches!(head, Token::Plant | Token::Spec)
            && (self.tokens.clone().map(|lexeme| lexeme.token))
                .take_while(|token| token.statement_word().is_none())
                .find(|&token| token.ends_statement() || token == Token::Assign)
                .is_some_and(|token| matches!(token, Token::OpenBrace | Token::Assign));
        let fits = |block: Block| block.keywords().contains(&head) && !declares;
        let depth = match self.open.iter().rposition(|&(block, _)| fits(block)) {
            Some(at) => at + 1,
            None if Block::File.keywords().contains(&head) => 0,
            None => return,
        };
        while self.open.len() > depth && self.unclosed() > 0 {
            self.close_block();
        }
    }

    fn close_block(&mut self) {
        let Some(&(_, brace)) = self.open.last() else { return };
        let span = self.here().span(self.file);
        if !self.found.cut_short {
            let error = Diagnostic::new(SYNTAX_ERROR, span, "expected `}`")
                .also(brace.span(self.file), "to close this")
                .fix(Fix::edit("add `}`", span, " }"));
            self.found.errors.push(error);
        }
        self.emit(Token::CloseBrace, self.here());
    }

    /// Reads `evnt a;` as `event a;`.
    fn misspelled_keyword(&mut self, lexeme: Lexeme) -> Token {
        let block = self.block();
        let takes_operand = |next: Lexeme| matches!(next.token, Token::Name | Token::String);
        if matches!(block, Block::Edges | Block::Unknown)
            || !self.tokens.peek().is_some_and(|next| takes_operand(next) && !next.starts_line)
        {
            return Token::Name;
        }
        let word = lexeme.range.of(self.text);
        let keywords = block.keywords().iter().filter_map(|token| token.statement_word());
        let Some(keyword) = suggest(word, keywords) else { return Token::Name };
        let fix = Fix::edit(format!("write `{keyword}`"), lexeme.range.span(self.file), keyword);
        self.report(lexeme.range, format!("expected `{keyword}`, found `{word}`"), Some(fix));
        let token = statement_keyword(keyword).unwrap_or(Token::Name);
        self.tokens.reinterpret(token);
        token
    }

    fn stray(&mut self, lexeme: Lexeme, message: &str) {
        let fix = Fix::edit("remove it", lexeme.range.span(self.file), "");
        self.report(lexeme.range, message.into(), Some(fix));
    }

    fn report(&mut self, range: TextRange, message: String, fix: Option<Fix>) {
        self.found
            .errors
            .push(Diagnostic::new(SYNTAX_ERROR, range.span(self.file), message).fix(fix));
    }

    fn end(&mut self) {
        // An unclosed comment swallows the braces after it.
        self.found.cut_short |= self.previous.1.of(self.text).starts_with("/*");
        self.end_statement(None);
        while !self.open.is_empty() {
            self.close_block();
        }
        self.done = true;
    }
}

fn brace_balance(token: Token) -> isize {
    isize::from(token == Token::OpenBrace) - isize::from(token == Token::CloseBrace)
}
