//! Test workspaces, written as source text with `$0` for the cursor.

use super::{Cursor, Workspace};
use crate::database::{self, Database, InMemory};
use crate::diagnostics::Span;

/// A line `//- name` starts a file; text before the first one is `main.hsc`.
pub fn workspace(fixture: &str) -> (Workspace, Cursor) {
    let fixture = format!("main.hsc\n{fixture}");
    let files: Vec<_> = fixture.split("//- ").map(|file| file.split_once('\n').unwrap()).collect();
    let on_disk = files.iter().map(|&(name, text)| (name, text.replace("$0", "")));
    let mut workspace = Workspace::new(Database::new(InMemory::from_iter(on_disk)));
    workspace.on_disk = files.iter().map(|(name, _)| workspace.db.file(name)).collect();
    let place = files.iter().find_map(|&(name, text)| Some((name, text.find("$0")?)));
    let (name, offset) = place.unwrap_or(("main.hsc", 0));
    let file = workspace.db.file(name);
    workspace.set_open(vec![file]);
    (workspace, Cursor { file, offset: offset as u32 })
}

/// The same, once the slow checks have run.
pub fn checked(fixture: &str) -> (Workspace, Cursor) {
    let (mut workspace, cursor) = workspace(fixture);
    for root in workspace.open_roots() {
        let checked = super::check(&workspace, root, std::sync::Arc::new(()));
        workspace.record(root, checked);
    }
    (workspace, cursor)
}

/// As `main.hsc:3:7`.
pub fn place(workspace: &Workspace, span: Span) -> String {
    let (line, column) = database::position(&workspace.db, span);
    format!("{}:{line}:{column}", span.file.name(&workspace.db).display())
}
