//! What an editor asks about a model, answered as plain data. Knows nothing of the protocol.

mod check;
mod checked;
mod colouring;
mod completion;
mod declare;
mod diagram;
#[cfg(test)]
mod fixture;
mod folding;
mod hover;
mod judgements;
mod keywords;
mod lenses;
mod markdown;
mod navigation;
mod outline;
mod remedies;
mod rename;
mod replay;
mod roots;
#[cfg(test)]
mod tests;
mod verdicts;
mod view;
mod workspace;

pub use check::{check, check_part};
pub use checked::Settings;
pub use colouring::colours;
pub use completion::{CompletionKind, Entry, complete};
pub use diagram::{Drawing, Wish, diagram};
pub use folding::folds;
pub use hover::hover;
pub use lenses::{Lens, Topic, lenses};
pub use markdown::plain_text;
pub use navigation::{definitions, highlights, references};
pub use outline::{Outlined, outline, search};
pub use remedies::{Remedy, remedies};
pub use rename::{prepare_rename, rename};
pub use replay::{Mark, replay};
pub use verdicts::describe;
pub use view::{Cursor, MOST_ITEMS};
pub use workspace::{Change, Workspace};
