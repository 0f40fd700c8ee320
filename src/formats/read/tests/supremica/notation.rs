//! Builds modules from a short notation, since their XML is unreadable.

/// An expression in prefix form, such as `(& (< n 2) (== Door shut))`. `([] a 1)` is `a[1]`,
/// `(. R x)` is `R.x`, and `({} a b)` is an enumeration.
pub fn x(text: &str) -> String {
    let spaced = text.replace('(', " ( ").replace(')', " ) ");
    let mut words = spaced.split_whitespace();
    std::iter::from_fn(|| expression(&mut words)).collect()
}

fn expression<'a>(words: &mut impl Iterator<Item = &'a str>) -> Option<String> {
    let head = match words.next()? {
        ")" => return None,
        "(" => words.next()?,
        word if word.parse::<i64>().is_ok() => {
            return Some(format!("<IntConstant Value='{word}'/>"));
        }
        word => return Some(format!("<SimpleIdentifier Name='{word}'/>")),
    };
    let array = if head == "[]" { words.next()? } else { "" };
    let operands: Vec<_> = std::iter::from_fn(|| expression(words)).collect();
    let operator = format!("Operator=\"{}\"", head.replace('&', "&amp;").replace('<', "&lt;"));
    let (tag, attribute) = match head {
        "[]" => ("IndexedIdentifier", format!("Name='{array}'")),
        "." => ("QualifiedIdentifier", String::new()),
        "{}" => ("EnumSetExpression", String::new()),
        _ if head.starts_with('\\') => ("FunctionCallExpression", format!("FunctionName='{head}'")),
        _ if operands.len() == 1 => ("UnaryExpression", operator),
        _ => ("BinaryExpression", operator),
    };
    Some(format!("<{tag} {attribute}>{}</{tag}>", operands.concat()))
}

/// An element whose name is an attribute if it is simple, and else its first child.
pub fn declaration(tag: &str, attributes: &str, name: &str, body: &str) -> String {
    if name.starts_with('(') {
        format!("<{tag} {attributes}>{}{body}</{tag}>\n", x(name))
    } else {
        format!("<{tag} {attributes} Name='{name}'>{body}</{tag}>\n")
    }
}

pub fn module_with(constants: &str, events: &str, aliases: &str, components: &str) -> String {
    format!(
        r#"<?xml version="1.0"?>
<Module xmlns="http://waters.sourceforge.net/xsd/module" Name="m">
<ConstantAliasList>{constants}</ConstantAliasList>
<EventDeclList>{events}<EventDecl Kind="PROPOSITION" Name=":accepting"/></EventDeclList>
<EventAliasList>{aliases}</EventAliasList>
<ComponentList>
{components}
</ComponentList></Module>
"#
    )
}

pub fn constant(attributes: &str, name: &str, value: &str) -> String {
    let body = format!("<ConstantAliasExpression>{}</ConstantAliasExpression>", x(value));
    declaration("ConstantAlias", attributes, name, &body)
}

pub fn event(attributes: &str, name: &str, ranges: &str) -> String {
    declaration("EventDecl", attributes, name, &format!("<RangeList>{}</RangeList>", x(ranges)))
}

/// `head` is the range, and perhaps a guard.
pub fn foreach(kind: &str, index: &str, head: &str, body: &str) -> String {
    format!(
        "<Foreach{kind} Name='{index}'>{}<{kind}List>{body}</{kind}List></Foreach{kind}>",
        x(head)
    )
}

/// Each marking is a proposition and a predicate.
pub fn variable(name: &str, range: &str, initial: &str, markings: &[&str]) -> String {
    let markings =
        markings.iter().map(|it| format!("<VariableMarking>{}</VariableMarking>", x(it)));
    let (range, initial, markings) = (x(range), x(initial), markings.collect::<String>());
    let body = format!(
        "<VariableRange>{range}</VariableRange><VariableInitial>{initial}</VariableInitial>{markings}"
    );
    declaration("VariableComponent", "", name, &body)
}

/// Its initial state is `x`.
pub fn component(kind: &str, name: &str, blocked: &str, nodes: &str, edges: &str) -> String {
    let graph = format!(
        "<Graph><LabelBlock>{}</LabelBlock>
        <NodeList><SimpleNode Name='x' Initial='true'/>{nodes}</NodeList>
        <EdgeList>{edges}</EdgeList></Graph>",
        x(blocked)
    );
    declaration("SimpleComponent", &format!("Kind='{kind}'"), name, &graph)
}

pub fn node(name: &str, propositions: &str) -> String {
    format!("<SimpleNode Name='{name}'><EventList>{}</EventList></SimpleNode>", x(propositions))
}

/// `labels` is in the notation, or else XML.
pub fn edge(source: &str, labels: &str, target: &str, guards: &str, actions: &str) -> String {
    let labels = if labels.starts_with('<') { labels.into() } else { x(labels) };
    format!(
        "<Edge Source='{source}' Target='{target}'><LabelBlock>{labels}</LabelBlock>
        <GuardActionBlock><Guards>{}</Guards><Actions>{}</Actions></GuardActionBlock></Edge>",
        x(guards),
        x(actions)
    )
}

/// A component of one state. Each loop has its events, guards and actions.
pub fn loops(kind: &str, name: &str, edges: &[[&str; 3]]) -> String {
    let edges =
        edges.iter().map(|[labels, guards, actions]| edge("x", labels, "x", guards, actions));
    component(kind, name, "", "", &edges.collect::<String>())
}

pub fn instance(name: &str, module: &str, bindings: &[(&str, &str)]) -> String {
    let binding =
        |(name, value): &(&str, &str)| declaration("ParameterBinding", "", name, &x(value));
    declaration(
        "Instance",
        &format!("ModuleName='{module}'"),
        name,
        &bindings.iter().map(binding).collect::<String>(),
    )
}
