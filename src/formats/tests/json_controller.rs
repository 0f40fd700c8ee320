//! Runs JSON of version 2 as `docs/guard-files.md` says that a program should, with no other input.

use std::collections::{BTreeMap, HashSet};

use serde_json::{Value, json};

use crate::model::Model;
use crate::system::testing::behaviour;
use crate::system::{ComponentId, Stepper};

/// For each automaton, its state and its variables.
type Values = BTreeMap<String, (Value, serde_json::Map<String, Value>)>;

fn items<'a>(object: &'a Value, key: &str) -> &'a [Value] {
    object[key].as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn evaluate(file: &Value, term: &Value, at: &Values) -> Option<Value> {
    let Some([operator, operands @ ..]) = term.as_array().map(Vec::as_slice) else {
        return (!term.is_null()).then(|| term.clone());
    };
    let value = |index: usize| evaluate(file, &operands[index], at);
    let number = |index| value(index)?.as_i64();
    Some(match text(operator) {
        "enum" => operands[1].clone(),
        "in" => operands[1..].contains(&at[text(&operands[0])].0).into(),
        "var" => at[text(&operands[0])].1[text(&operands[1])].clone(),
        "let" => evaluate(
            file,
            &items(file, "definitions").iter().find(|it| it["name"] == operands[0])?["value"],
            at,
        )?,
        "not" => (value(0)? == false).into(),
        word @ ("and" | "or") => {
            let settles = Some(json!(word == "or"));
            (0..operands.len())
                .map(value)
                .find(|it| it.is_none() || *it == settles)
                .unwrap_or(Some(json!(word == "and")))?
        }
        "if" => {
            let case =
                (0..operands.len() - 1).step_by(2).find(|&it| value(it) != Some(json!(false)));
            case.map_or_else(|| value(operands.len() - 1), |it| value(it).and(value(it + 1)))?
        }
        "==" => (value(0)? == value(1)?).into(),
        "!=" => (value(0)? != value(1)?).into(),
        "<" => (number(0)? < number(1)?).into(),
        "<=" => (number(0)? <= number(1)?).into(),
        ">" => (number(0)? > number(1)?).into(),
        ">=" => (number(0)? >= number(1)?).into(),
        symbol => {
            let apply = |left: i64, index| match symbol {
                "+" => Some(left + number(index)?),
                "-" => Some(left - number(index)?),
                "*" => Some(left * number(index)?),
                "/" => left.checked_div_euclid(number(index)?),
                _ => left.checked_rem_euclid(number(index)?),
            };
            (1..operands.len()).try_fold(number(0)?, apply)?.into()
        }
    })
}

fn automata(file: &Value) -> impl Iterator<Item = &Value> {
    items(file, "automata").iter().chain(items(file, "observers"))
}

fn allows(file: &Value, rules: &[Value], event: &str, at: &Values) -> bool {
    rules
        .iter()
        .filter(|it| it["event"] == event)
        .all(|it| evaluate(file, &it["if"], at) == Some(json!(true)))
}

fn step(file: &Value, before: &Values, event: &str) -> Values {
    let mut after = before.clone();
    for automaton in automata(file).filter(|it| allows(file, items(it, "allow"), event, before)) {
        let name = text(&automaton["name"]);
        let is_enabled = |it: &&Value| {
            it["event"] == event
                && it.get("from").is_none_or(|from| *from == before[name].0)
                && it
                    .get("if")
                    .is_none_or(|guard| evaluate(file, guard, before) == Some(json!(true)))
        };
        if let Some(edge) =
            items(automaton, "starts").iter().chain(items(automaton, "edges")).find(is_enabled)
        {
            let set = edge["set"].as_object().into_iter().flatten();
            let set = set.map(|(name, value)| Some((name.clone(), evaluate(file, value, before)?)));
            let Some(set) = set.collect::<Option<Vec<_>>>() else { continue };
            let (state, variables) = after.get_mut(name).unwrap();
            *state = edge.get("to").unwrap_or(state).clone();
            variables.extend(set);
        }
    }
    let is_start =
        items(file, "start_events").iter().any(|it| it.as_array().unwrap().contains(&json!(event)));
    for automaton in automata(file).filter(|_| !is_start) {
        if items(automaton, "never")
            .iter()
            .any(|it| evaluate(file, it, &after) != Some(json!(false)))
        {
            let name = text(&automaton["name"]);
            after.insert(name.into(), before[name].clone());
        }
    }
    after
}

/// Asserts that the file allows just what the components `supervisor` of `model` do.
pub fn check(file: &str, model: &Model, supervisor: &[ComponentId]) {
    let (file, stepper): (Value, _) =
        (serde_json::from_str(file).unwrap(), Stepper::new(&model.system));
    let closed = behaviour(&model.system, supervisor, 600).unwrap();
    let initial = |it: &Value| {
        let value = |it: &Value| {
            (text(&it["name"]).into(), evaluate(&file, &it["initial"], &Values::new()).unwrap())
        };
        (
            text(&it["name"]).into(),
            (it["states"][0].clone(), items(it, "variables").iter().map(value).collect()),
        )
    };
    let (mut pending, mut seen) =
        (vec![(0, automata(&file).map(initial).collect::<Values>())], HashSet::new());
    while let Some((state, values)) = pending.pop() {
        if !seen.insert((state, values.clone())) {
            continue;
        }
        let at = closed.configurations[state as usize].as_ref().unwrap();
        for event in closed.automaton.alphabet().iter() {
            let (info, target) = (model.event(event), closed.automaton.target(state, event));
            let is_possible = !stepper.is_prevented(at, event);
            if is_possible && stepper.has_started(at) {
                assert_eq!(
                    allows(&file, items(&file, "guards"), &info.name, &values),
                    target.is_some(),
                    "{info:?} {file:#}"
                );
            }
            let next =
                || if info.observable { step(&file, &values, &info.name) } else { values.clone() };
            pending.extend(target.map(|target| (target, next())));
        }
    }
}
