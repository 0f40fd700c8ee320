//! Reads the editor's settings. A wrong one is set aside, so that the server still starts.

use serde_json::Value;

use crate::automata::Limits;
use crate::diagnostics::excerpt;
use crate::ide::Settings;
use crate::outcome::Engine;

/// Changes the settings that `given` names, and returns a warning for each that is wrong.
pub fn update(settings: &mut Settings, given: &Value) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut set = |name: &str, expected: &str, take: &mut dyn FnMut(&Value) -> Option<()>| {
        let value = &given[name];
        if !value.is_null() && take(value).is_none() {
            let value = value.to_string();
            warnings.push(format!(
                "hscc ignores `{name}`: it must be {expected}, not {}",
                excerpt(&value)
            ));
        }
    };
    set("memoryLimit", "a number of MiB, at least 1", &mut |value| {
        let limit = value.as_f64().filter(|&limit| limit >= 1.0);
        limit.map(|limit| settings.limits = Limits::from_mebibytes(limit as u32))
    });
    set("modular", "true or false", &mut |value| value.as_bool().map(|it| settings.modular = it));
    set("engine", "auto, explicit or symbolic", &mut |value| {
        Engine::ALL.into_iter().find(|it| value == it.name()).map(|it| settings.engine = it)
    });
    warnings
}
