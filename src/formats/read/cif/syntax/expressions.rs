//! Parses expressions and types, each of which can hold the other.

use super::lexer::{Cursor, LIBRARY};
use super::tree::{Expression, Form, Shape, Type};
use crate::formats::read::source::{Fallible, malformed};

/// The binary operators, from the loosest to the tightest.
const PRECEDENCE: [&[&str]; 6] = [
    &["=>", "<=>"],
    &["or"],
    &["and"],
    &["<", "<=", "=", "!=", ">=", ">", "in", "sub"],
    &["+", "-"],
    &["*", "/", "div", "mod"],
];

pub fn expression(cursor: &mut Cursor<'_>) -> Fallible<Expression> {
    chain(cursor, 0)
}

pub fn expressions(cursor: &mut Cursor<'_>) -> Fallible<Vec<Expression>> {
    cursor.list(",", expression)
}

/// The conditions of a branch, and its `:`.
pub fn guards(cursor: &mut Cursor<'_>) -> Fallible<Vec<Expression>> {
    let guards = expressions(cursor)?;
    cursor.expect(":").map(|()| guards)
}

fn inner(cursor: &mut Cursor<'_>) -> Fallible<Expression> {
    cursor.nested(expression)
}

fn chain(cursor: &mut Cursor<'_>, level: usize) -> Fallible<Expression> {
    let Some(operators) = PRECEDENCE.get(level) else { return unary(cursor) };
    let (start, first, mut rest) = (cursor.span(), chain(cursor, level + 1)?, Vec::new());
    // Implications and equivalences do not associate.
    while (level > 0 || rest.is_empty())
        && let Some(operator) = cursor.eat_any(operators)
    {
        rest.push((operator, chain(cursor, level + 1)?));
    }
    if rest.is_empty() {
        return Ok(first);
    }
    Ok(Expression { form: Form::Chain(Box::new(first), rest), span: cursor.since(start) })
}

fn unary(cursor: &mut Cursor<'_>) -> Fallible<Expression> {
    let (start, next) = (cursor.span(), cursor.ahead(1));
    let form = if let Some(operator) = cursor.eat_any(&["not", "-", "+"]) {
        Form::Unary(operator, Box::new(cursor.nested(unary)?))
    } else if (next == "(" || cursor.is_name(next)) && cursor.eat("sample") {
        cursor.nested(unary).map(|_| Form::Unsupported("a stochastic distribution".into()))?
    } else {
        let operand = factor(cursor)?;
        return postfix(cursor, operand);
    };
    Ok(Expression { form, span: cursor.since(start) })
}

fn postfix(cursor: &mut Cursor<'_>, operand: Expression) -> Fallible<Expression> {
    let start = operand.span;
    let form = if cursor.peek() == "(" {
        match (operand.form, cursor.enclosed(["(", ",", ")"], inner)?) {
            (Form::Reference(path), arguments) => Form::Apply(path, arguments),
            _ => Form::Unsupported("a function as a value".into()),
        }
    } else if cursor.eat("[") {
        let from = (cursor.peek() != ":").then(|| inner(cursor)).transpose()?;
        let to = cursor.after(":", |it| (it.peek() != "]").then(|| inner(it)).transpose())?;
        cursor.expect("]")?;
        match (from, to) {
            (Some(index), None) => Form::Projection(Box::new([operand, index])),
            (from, to) => Form::Slice(Box::new(operand), Box::new([from, to.flatten()])),
        }
    } else {
        return Ok(operand);
    };
    cursor.nested(|cursor| postfix(cursor, Expression { form, span: cursor.since(start) }))
}

fn factor(cursor: &mut Cursor<'_>) -> Fallible<Expression> {
    let (start, token) = (cursor.span(), cursor.peek());
    let openers = ["true", "false", "time", "?", "self", "(", "{", "<", "if", "switch"];
    let form = match cursor.eat_any(&openers) {
        Some("true" | "false") => Form::Bool(token == "true"),
        Some("time") => Form::Unsupported("time".into()),
        Some("?") => Form::Received,
        Some("self") => Form::OwnAutomaton,
        Some("(") => {
            let mut items = cursor.list(",", inner)?;
            cursor.expect(")")?;
            if items.len() == 1 { items.remove(0).form } else { Form::Tuple(items) }
        }
        Some("{") => set_or_dictionary(cursor)?,
        Some("<") => {
            let target = data_type(cursor)?;
            cursor.expect(">")?;
            Form::Cast(Box::new((target, cursor.nested(factor)?)))
        }
        Some("if") => cursor.nested(conditional)?,
        Some(_) => cursor.nested(switch)?,
        None if token == "[" => Form::List(cursor.enclosed(["[", ",", "]"], inner)?),
        None if token.starts_with('"') => Form::Text(unescape(cursor.take())),
        None if token.starts_with(|first: char| first.is_ascii_digit()) => {
            let number = match cursor.take().contains(['.', 'e', 'E']) {
                true => token.parse().ok().map(Form::Real),
                false => token.parse().ok().map(Form::Int),
            };
            number.ok_or_else(|| malformed(start, "this number is too large"))?
        }
        None if let Some(function) = LIBRARY.get(token).filter(|_| cursor.ahead(1) == "(") => {
            cursor.take();
            Form::Call(function, cursor.enclosed(["(", ",", ")"], inner)?)
        }
        None if cursor.is_name(token) => match (cursor.path()?, cursor.eat("'")) {
            (path, true) => Form::Unsupported(format!("the derivative of `{}`", path.text)),
            (path, false) => Form::Reference(path),
        },
        None => return Err(cursor.expected("an expression")),
    };
    Ok(Expression { form, span: cursor.since(start) })
}

fn unescape(literal: &str) -> String {
    let plain = |part: &str| part.replace("\\n", "\n").replace("\\t", "\t").replace("\\\"", "\"");
    let parts: Vec<_> = literal[1..literal.len() - 1].split("\\\\").map(plain).collect();
    parts.join("\\")
}

fn set_or_dictionary(cursor: &mut Cursor<'_>) -> Fallible<Form> {
    let (mut keys, mut values) = (Vec::new(), Vec::new());
    while !cursor.eat("}") {
        if !keys.is_empty() && !cursor.eat(",") {
            return Err(cursor.expected("`,` or `}`"));
        }
        keys.push(inner(cursor)?);
        if !values.is_empty() || keys.len() == 1 && cursor.peek() == ":" {
            cursor.expect(":")?;
            values.push(inner(cursor)?);
        }
    }
    if values.is_empty() {
        return Ok(Form::Set(keys));
    }
    Ok(Form::Dictionary(keys.into_iter().zip(values).collect()))
}

fn conditional(cursor: &mut Cursor<'_>) -> Fallible<Form> {
    let branches = cursor.list("elif", |cursor| Ok((guards(cursor)?, expression(cursor)?)))?;
    cursor.expect("else")?;
    let otherwise = expression(cursor)?;
    cursor.expect("end").map(|()| Form::If(branches, Box::new(otherwise)))
}

fn switch(cursor: &mut Cursor<'_>) -> Fallible<Form> {
    let (subject, mut cases) = (expression(cursor)?, Vec::new());
    cursor.expect(":")?;
    while cursor.eat("case") {
        let key = expression(cursor)?;
        cursor.expect(":")?;
        cases.push((key, expression(cursor)?));
    }
    let otherwise = cursor.after("else", expression)?.map(Box::new);
    if cases.is_empty() && otherwise.is_none() {
        return Err(cursor.expected("`case` or `else`"));
    }
    cursor.expect("end").map(|()| Form::Switch(Box::new(subject), cases, otherwise))
}

pub fn data_type(cursor: &mut Cursor<'_>) -> Fallible<Type> {
    let start = cursor.span();
    let shape = cursor.nested(shape)?;
    Ok(Type { shape, span: cursor.since(start) })
}

fn shape(cursor: &mut Cursor<'_>) -> Fallible<Shape> {
    let keywords =
        ["bool", "int", "real", "string", "list", "set", "dict", "tuple", "func", "dist"];
    Ok(match cursor.eat_any(&keywords) {
        None if cursor.is_name(cursor.peek()) => Shape::Named(cursor.path()?),
        None => return Err(cursor.expected("a type")),
        Some("bool") => Shape::Bool,
        Some("real") => Shape::Real,
        Some("string") => Shape::Text,
        Some("int") => Shape::Int(cursor.after("[", |cursor| {
            let low = expression(cursor)?;
            cursor.expect("..")?;
            let high = expression(cursor)?;
            cursor.expect("]").map(|()| Box::new([low, high]))
        })?),
        Some("list") => {
            if cursor.peek() == "[" {
                cursor.enclosed(["[", "..", "]"], expression)?;
            }
            Shape::List(Box::new(data_type(cursor)?))
        }
        Some("set") => Shape::Set(Box::new(data_type(cursor)?)),
        Some("dict") => {
            cursor.expect("(")?;
            let key = data_type(cursor)?;
            cursor.expect(":")?;
            let value = data_type(cursor)?;
            cursor.expect(")")?;
            Shape::Dictionary(Box::new([key, value]))
        }
        Some("tuple") => Shape::Tuple(cursor.enclosed(["(", ";", ")"], |cursor| {
            Ok((data_type(cursor)?, cursor.list(",", Cursor::word)?))
        })?),
        Some("func") => {
            data_type(cursor)?;
            cursor.enclosed(["(", ",", ")"], data_type)?;
            Shape::Unsupported("a function as a value")
        }
        Some(_) => data_type(cursor).map(|_| Shape::Unsupported("a stochastic distribution"))?,
    })
}
