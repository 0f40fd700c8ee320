//! State diagrams, as DOT for Graphviz or as finished SVG.
//!
//! A [`Subject`] or an [`Excerpt`] says what to draw, and gives a [`Diagram`]. `dot` writes that as it
//! is. `layers` and `geometry` lay it out for `svg`.
//!
//! An arrow from nowhere points at an initial state, marked states have a double border,
//! controllable events a tick across their arrow, and unobservable events a dashed one.
//!
//! For clicks and highlights, the SVG has these elements. States and events go by their numbers.
//!
//! | Element | Attributes |
//! |---|---|
//! | `g.state` | `data-state` |
//! | `g.edge`, an arrow with its label | `data-source`, `data-target`, and `data-events` with spaces between |
//! | `text` in a label | `data-event`; if guarded, `data-edge`, an index into `system::Component::edges` |
//!
//! Both kinds of group draw their lines in `currentColor`, so setting `color` highlights one.

mod component;
mod diagram;
mod dot;
mod excerpt;
mod geometry;
mod layers;
mod states;
mod subject;
mod svg;
#[cfg(test)]
mod tests;
mod text;

pub use diagram::{DRAWABLE_STATES, Diagram, READABLE_STATES, Transition};
pub use excerpt::Excerpt;
pub use states::{Centre, Miss, drawable_names};
pub use subject::{Shape, Subject};
