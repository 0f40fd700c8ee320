//! A diagram as an SVG file that needs no script, style sheet or font of its own.

use unicode_width::UnicodeWidthStr;

use super::diagram::Diagram;
use super::geometry::{CORNER, Curve, Flow, Node, Picture};
use super::text::{CHARACTER_WIDTH, LINE_HEIGHT, Line, Point, Text, visible, wrapped};

const MARGIN: f32 = 16.0;
const INITIAL_ARROW: f32 = 28.0;
const HEAD_LENGTH: f32 = 9.0;
/// The notes and the legend are as wide as the picture, but have at least this many columns.
const LEAST_COLUMNS: usize = 60;
const MOST_LINES_OF_NOTE: usize = 6;
const INK: &str = "#1f2933";
const DETAIL: &str = "#2b5fa8";
const MUTED: &str = "#616e7c";
const SHADE: &str = "#d9dee4";

impl Diagram<'_> {
    /// Layout takes more than linear time: keep to [`DRAWABLE_STATES`](super::DRAWABLE_STATES),
    /// with [`fits`](Self::fits) or [`around`](Self::around).
    pub fn svg(&self) -> String {
        let picture = Picture::of(self);
        let columns = LEAST_COLUMNS.max((picture.size[0] / CHARACTER_WIDTH) as usize);
        let note = |note| {
            let mut lines = wrapped(&visible(note), columns);
            if lines.len() > MOST_LINES_OF_NOTE {
                lines.splice(MOST_LINES_OF_NOTE - 1.., ["  …".into()]);
            }
            lines
        };
        let notes: Vec<_> = self.notes().flat_map(note).collect();
        let (caption, legend) = (visible(&self.caption()), self.legend(&picture, columns));
        let longest = notes.iter().chain(&legend).chain([&caption]).map(|line| line.width()).max();

        let [before, above] = picture.flow.sides([INITIAL_ARROW, 0.0]);
        let text_width = longest.unwrap_or(0) as f32 * CHARACTER_WIDTH;
        let width = (2.0 * MARGIN + text_width.max(before + picture.size[0])).ceil();
        let top = MARGIN + (notes.len() + 2) as f32 * LINE_HEIGHT + above;
        let bottom = (top + picture.size[1] + LINE_HEIGHT).ceil();
        let height = bottom + legend.len() as f32 * LINE_HEIGHT + MARGIN;

        let caption = escaped(&caption);
        let notes = paragraph(&notes, MARGIN + LINE_HEIGHT + 2.0, DETAIL);
        let legend = paragraph(&legend, bottom, MUTED);
        let curves: String = picture.curves.iter().map(|it| curve(it, picture.flow)).collect();
        let nodes: String = picture.nodes.iter().map(|it| self.node(it, picture.flow)).collect();
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="13" color="{INK}" fill="currentColor">
<title>{caption}</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="{MARGIN}" y="{}" font-weight="bold">{caption}</text>
{notes}{legend}<g transform="translate({} {top})">
{curves}{nodes}</g>
</svg>
"##,
            MARGIN + 12.0,
            MARGIN + before,
        )
    }

    /// Explains the conventions that this picture uses.
    fn legend(&self, Picture { nodes, curves, .. }: &Picture, columns: usize) -> Vec<String> {
        let entries = [
            (nodes.iter().any(|node| self.is_marked(node.state)), "double border: marked"),
            (curves.iter().any(|curve| curve.arrow.controllable), "tick: controllable"),
            (curves.iter().any(|curve| !curve.arrow.observable), "dashed: unobservable"),
            (nodes.iter().any(|node| node.text.lines.len() > 1), "no e: disables e"),
            (nodes.iter().any(|node| self.continues(node.state)), "grey: has more edges"),
        ];
        let mut lines: Vec<String> = Vec::new();
        for (_, entry) in entries.into_iter().filter(|&(is_used, _)| is_used) {
            match lines.last_mut().filter(|line| line.width() + 3 + entry.len() <= columns) {
                Some(line) => line.extend([" · ", entry]),
                None => lines.push(entry.into()),
            }
        }
        lines
    }

    fn node(&self, &Node { state, text: ref name, half, is_first }: &Node, flow: Flow) -> String {
        let [x, y] = name.centre;
        let fill = if self.continues(state) { SHADE } else { "#fff" };
        let border = |inset: f32| {
            let [dx, dy] = half.map(|half| half - inset);
            format!(
                r#"<rect x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" rx="{}" fill="{fill}" stroke="currentColor"/>"#,
                x - dx,
                y - dy,
                2.0 * dx,
                2.0 * dy,
                CORNER - inset
            )
        };
        let mut shapes = border(0.0);
        if self.is_marked(state) {
            shapes += &border(3.5);
        }
        if self.is_initial(state) {
            // Where other arrows arrive along the flow, this one comes in at the corner.
            let ([dx, dy], length) = match is_first {
                true => (flow.sides([1.0, 0.0]), INITIAL_ARROW),
                false => ([std::f32::consts::FRAC_1_SQRT_2; 2], MARGIN + 4.0),
            };
            let reach = |half: f32, part: f32| (half - CORNER) * part.ceil() + CORNER * part;
            let tip = [x - reach(half[0], dx), y - reach(half[1], dy)];
            let tail = [tip[0] - length * dx, tip[1] - length * dy];
            shapes += &format!("{}{}", stroke(&[tail, tail, tip, tip], ""), head(tip, [dx, dy]));
        }
        format!(
            "<g class=\"state\" data-state=\"{state}\" fill=\"currentColor\" text-anchor=\"middle\">{shapes}{}</g>\n",
            text(name, x)
        )
    }
}

fn paragraph(lines: &[String], top: f32, colour: &str) -> String {
    let line = |(at, line): (usize, &String)| {
        let y = top + 12.0 + at as f32 * LINE_HEIGHT;
        format!(
            "<text x=\"{}\" y=\"{y}\" fill=\"{colour}\">{}</text>\n",
            MARGIN + indent(line),
            escaped(line.trim_start())
        )
    };
    lines.iter().enumerate().map(line).collect()
}

/// SVG drops the spaces that start a text.
fn indent(line: &str) -> f32 {
    (line.len() - line.trim_start().len()) as f32 * CHARACTER_WIDTH
}

fn curve(Curve { arrow, label, points, beside_label }: &Curve, flow: Flow) -> String {
    let mut shapes =
        stroke(points, if arrow.observable { "" } else { r#" stroke-dasharray="5 4""# });
    let (tip, (behind, _)) = (points[points.len() - 1], before_end(points, HEAD_LENGTH));
    shapes += &head(tip, direction(behind, tip));
    if arrow.controllable {
        // Beside the label no other arrow is near.
        let ([x, y], [dx, dy]) = beside_label
            .map_or_else(|| before_end(points, 24.0), |point| (point, flow.sides([1.0, 0.0])));
        let ends = [-5.0, 5.0].map(|side| pair([x - side * dy, y + side * dx]));
        shapes += &format!(
            r#"<path d="M{}L{}" stroke="currentColor" stroke-width="1.6"/>"#,
            ends[0], ends[1]
        );
    }
    let events: Vec<_> = arrow.transitions.iter().map(|it| it.event.to_string()).collect();
    format!(
        "<g class=\"edge\" data-source=\"{}\" data-target=\"{}\" data-events=\"{}\" fill=\"currentColor\">{shapes}{}</g>\n",
        arrow.source,
        arrow.target,
        events.join(" "),
        text(label, label.centre[0] - label.size()[0] / 2.0)
    )
}

/// The point of the last piece that is `distance` from its end, and the direction there.
fn before_end(points: &[Point], distance: f32) -> (Point, Point) {
    let piece = &points[points.len() - 4..];
    let at = |step: u8| {
        let t = f32::from(step) / 100.0;
        let weights =
            [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
        [0, 1]
            .map(|axis| piece.iter().zip(weights).map(|(point, weight)| point[axis] * weight).sum())
    };
    let step = (0..100).rev().find(|&step| length(at(step), piece[3]) >= distance).unwrap_or(0);
    (at(step), direction(at(step), at(step + 1)))
}

fn length(from: Point, to: Point) -> f32 {
    let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
    (dx * dx + dy * dy).sqrt()
}

fn direction(from: Point, to: Point) -> Point {
    [0, 1].map(|axis| (to[axis] - from[axis]) / length(from, to).max(0.001))
}

fn stroke(points: &[Point], attributes: &str) -> String {
    let rest: Vec<_> = points[1..].iter().copied().map(pair).collect();
    format!(
        r#"<path d="M{}C{}" fill="none" stroke="currentColor"{attributes}/>"#,
        pair(points[0]),
        rest.join(" ")
    )
}

fn head(tip: Point, [dx, dy]: Point) -> String {
    let corner = |side: f32| {
        pair([tip[0] - HEAD_LENGTH * dx - side * dy, tip[1] - HEAD_LENGTH * dy + side * dx])
    };
    format!(r#"<path d="M{}L{} {}Z"/>"#, pair(tip), corner(3.4), corner(-3.4))
}

fn text(text: &Text, x: f32) -> String {
    let first_baseline = text.centre[1] - text.size()[1] / 2.0 + 12.5;
    let line = |(at, line): (usize, &Line)| {
        let (x, y) = (x + indent(&line.text), first_baseline + at as f32 * LINE_HEIGHT);
        let attributes = (line.event.map(|event| format!(r#" data-event="{event}""#)).into_iter())
            .chain(line.edge.map(|edge| format!(r#" data-edge="{edge}""#)))
            .chain(line.is_detail.then(|| format!(r#" fill="{DETAIL}""#)));
        let (attributes, text) = (String::from_iter(attributes), escaped(line.text.trim_start()));
        format!(r#"<text x="{x:.1}" y="{y:.1}"{attributes}>{text}</text>"#)
    };
    let lines: String = text.lines.iter().enumerate().map(line).collect();
    format!("{lines}<title>{}</title>", escaped(&text.whole))
}

fn pair([x, y]: Point) -> String {
    format!("{x:.1},{y:.1}")
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
