//! Turns a diagram into shapes with coordinates.
//!
//! Everything is laid out from left to right. A picture that runs downwards is laid out with the
//! sides of each text swapped, and then turned.

use super::diagram::{Arrow, Diagram};
use super::layers::{Extent, Layers, Link};
use super::text::{Point, Text};
use crate::automata::State;

pub const CORNER: f32 = 20.0;
/// From an edge up to its label.
const LABEL_LIFT: f32 = 8.0;
const LOOP_HEIGHT: f32 = 30.0;
const PORT_SPACING: f32 = 9.0;
/// A picture may be this wide before it is tried downwards: half a screen, or a printed page.
const COMFORTABLE_WIDTH: f32 = 620.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Rightwards,
    Downwards,
}

impl Flow {
    /// A width and a height as lengths along the flow and across it, or the other way round.
    pub fn sides(self, [first, second]: Point) -> Point {
        if self == Self::Rightwards { [first, second] } else { [second, first] }
    }
}

pub struct Node {
    pub state: State,
    pub text: Text,
    /// Half the width and half the height.
    pub half: Point,
    /// Whether no arrow arrives along the flow.
    pub is_first: bool,
}

pub struct Curve {
    pub arrow: Arrow,
    pub label: Text,
    /// The start, then two control points and an end for each cubic piece.
    pub points: Vec<Point>,
    /// Where it runs along the flow past its label. A loop has no such place.
    pub beside_label: Option<Point>,
}

pub struct Picture {
    pub nodes: Vec<Node>,
    pub curves: Vec<Curve>,
    pub size: Point,
    pub flow: Flow,
}

impl Picture {
    /// Runs the way that needs less shrinking to fit an upright page.
    pub fn of(diagram: &Diagram) -> Self {
        let rightwards = Self::flowing(diagram, Flow::Rightwards);
        if rightwards.size[0] <= COMFORTABLE_WIDTH {
            return rightwards;
        }
        let downwards = Self::flowing(diagram, Flow::Downwards);
        let page_width = |it: &Self| it.size[0].max(0.75 * it.size[1]);
        if page_width(&downwards) < page_width(&rightwards) { downwards } else { rightwards }
    }

    pub fn flowing(diagram: &Diagram, flow: Flow) -> Self {
        let mut states = diagram.states();
        if let Some(part) = &diagram.part {
            crate::sorting::by_key(&mut states, |&state| state != part.centre);
        }
        let index = |state| states.iter().position(|&shown| shown == state).expect("it is shown");
        let curve = |arrow: Arrow| Curve {
            label: Text::new(diagram.label(&arrow)),
            arrow,
            points: Vec::new(),
            beside_label: None,
        };
        let mut curves = Vec::new();
        let mut loops = Vec::new();
        for &state in &states {
            let arrows = diagram.arrows(state).into_iter().map(curve);
            let (own, others): (Vec<_>, Vec<_>) =
                arrows.partition(|curve| curve.arrow.target == state);
            loops.push(own);
            curves.extend(others);
        }
        let link = |Curve { arrow, label, .. }: &Curve| Link {
            ends: [index(arrow.source), index(arrow.target)],
            label: Extent {
                width: flow.sides(label.size())[0],
                above: flow.sides(label.size())[1] + 2.0 * LABEL_LIFT,
                below: 0.0,
            },
        };
        let links: Vec<_> = curves.iter().map(link).collect();

        let mut nodes = Vec::new();
        let mut extents = Vec::new();
        for (at, &state) in states.iter().enumerate() {
            let degree = links.iter().filter(|link| link.ends.contains(&at)).count();
            let node = Node::new(state, Text::plain((diagram.describe)(state)), degree, flow);
            extents.push(node.attach_loops(&mut loops[at], flow));
            nodes.push(node);
        }

        let layers = Layers::new(&extents, &links);
        let frame = Frame::new(&layers, flow);
        for (at, (node, loops)) in nodes.iter_mut().zip(&mut loops).enumerate() {
            let [x, y] = frame.anchor(at);
            (node.text.centre, node.is_first) = ([x, y], layers.slots[at].column == 0);
            for Curve { label, points, .. } in loops {
                points
                    .iter_mut()
                    .chain([&mut label.centre])
                    .for_each(|p| *p = [p[0] + x, p[1] + y]);
            }
        }
        for (at, curve) in curves.iter_mut().enumerate() {
            let route = &layers.routes[at];
            curve.points = frame.path(at, &nodes);
            if route.slots[0] != links[at].ends[0] {
                curve.points.reverse();
            }
            let [x, y] = frame.anchor(route.label);
            curve.label.centre = [x, y - LABEL_LIFT - flow.sides(curve.label.size())[1] / 2.0];
            curve.beside_label = Some([x, y]);
        }
        curves.extend(loops.into_iter().flatten());
        let mut picture = Self { nodes, curves, size: frame.size, flow };
        if flow == Flow::Downwards {
            picture.turn_clockwise();
        }
        picture
    }

    fn turn_clockwise(&mut self) {
        let [length, breadth] = self.size;
        let turn = |point: &mut Point| *point = [breadth - point[1], point[0]];
        for node in &mut self.nodes {
            turn(&mut node.text.centre);
            node.half.reverse();
        }
        for Curve { label, points, beside_label, .. } in &mut self.curves {
            points.iter_mut().chain([&mut label.centre]).chain(beside_label).for_each(turn);
        }
        self.size = [breadth, length];
    }
}

impl Node {
    fn new(state: State, text: Text, degree: usize, flow: Flow) -> Self {
        let [width, height] = text.size();
        let for_ports = degree as f32 * PORT_SPACING / 3.0;
        let half_height = (height / 2.0 + 10.0).max(CORNER);
        let half_width = if width < 26.0 { CORNER } else { width / 2.0 + 14.0 };
        let [along, across] = flow.sides([half_width, half_height]);
        Self { state, text, half: [along, across.max(for_ports)], is_first: false }
    }

    /// Draws up to four loops around the origin, above and below, and returns the room needed.
    fn attach_loops(&self, loops: &mut [Curve], flow: Flow) -> Extent {
        let [half_width, half_height] = self.half;
        let mut extent = Extent { width: 2.0 * half_width, above: half_height, below: half_height };
        let count = loops.len();
        for (at, Curve { label, points, .. }) in loops.iter_mut().enumerate() {
            let direction = if at % 2 == 0 { -1.0 } else { 1.0 };
            // Two loops on one side lean apart.
            let lean = if at >= 2 {
                1.0
            } else if at + 2 < count {
                -1.0
            } else {
                0.0
            };
            let (foot, reach) = if lean == 0.0 { (8.0, 22.0) } else { (5.0, 15.0) };
            let on_border = |x: f32| [x, direction * (half_height - inset(half_width - x.abs()))];
            let top = direction * (half_height + LOOP_HEIGHT * 1.25);
            *points = vec![
                on_border(lean * 9.0 - foot),
                [lean * 24.0 - reach, top],
                [lean * 24.0 + reach, top],
                on_border(lean * 9.0 + foot),
            ];
            let [width, height] = flow.sides(label.size());
            let distance = half_height + LOOP_HEIGHT + 3.0;
            label.centre =
                [lean * (width / 2.0 + 6.0).max(20.0), direction * (distance + height / 2.0)];
            extent.width = extent.width.max(2.0 * label.centre[0].abs() + width);
            let side = if at % 2 == 0 { &mut extent.above } else { &mut extent.below };
            *side = side.max(distance + height);
        }
        extent
    }
}

/// How far a rounded corner recedes from one side, at `distance` from the other.
fn inset(distance: f32) -> f32 {
    let into_corner = (CORNER - distance).clamp(0.0, CORNER);
    CORNER - (CORNER * CORNER - into_corner * into_corner).sqrt()
}

/// Where the columns are.
struct Frame<'a> {
    layers: &'a Layers,
    /// The left and right side of each.
    sides: Vec<[f32; 2]>,
    top: f32,
    size: Point,
}

impl<'a> Frame<'a> {
    fn new(layers: &'a Layers, flow: Flow) -> Self {
        let slots = &layers.slots;
        // Steep edges need a wider gap to stay apart.
        let (least, slope, most) = match flow {
            Flow::Rightwards => (34.0_f32, 0.45, 160.0),
            Flow::Downwards => (22.0, 0.16, 70.0),
        };
        let mut gaps = vec![least; layers.columns.len()];
        for pair in layers.routes.iter().flat_map(|route| route.slots.windows(2)) {
            let (left, right) = (&slots[pair[0]], &slots[pair[1]]);
            gaps[left.column] = gaps[left.column].max((left.y - right.y).abs() * slope).min(most);
        }
        let mut sides = Vec::new();
        let mut x = 0.0;
        for (column, gap) in layers.columns.iter().zip(gaps) {
            let width = column.iter().map(|&slot| slots[slot].extent.width).fold(0.0, f32::max);
            sides.push([x, x + width]);
            x += width + gap;
        }
        let top =
            slots.iter().map(|slot| slot.y - slot.extent.above).reduce(f32::min).unwrap_or(0.0);
        let bottom = slots.iter().map(|slot| slot.y + slot.extent.below).fold(top, f32::max);
        let size = [sides.last().map_or(0.0, |side| side[1]), bottom - top];
        Self { layers, sides, top, size }
    }

    fn anchor(&self, slot: usize) -> Point {
        let slot = &self.layers.slots[slot];
        let [left, right] = self.sides[slot.column];
        [(left + right) / 2.0, slot.y - self.top]
    }

    /// A route from left to right: level across each column, and curved in the gaps.
    fn path(&self, route: usize, nodes: &[Node]) -> Vec<Point> {
        let slots = &self.layers.routes[route].slots;
        let (start, leaving) = self.port(route, 0, nodes);
        let (end, arriving) = self.port(route, 1, nodes);
        let mut points = vec![start];
        for (at, pair) in slots.windows(2).enumerate() {
            let [left, right] = [0, 1].map(|i| self.sides[self.layers.slots[pair[i]].column]);
            let middle = (left[1] + right[0]) / 2.0;
            let (from, to) = (self.anchor(pair[0])[1], self.anchor(pair[1])[1]);
            points.push(if at == 0 { leaving } else { [middle, from] });
            if at + 2 == slots.len() {
                points.extend([arriving, end]);
            } else {
                points.extend([
                    [middle, to],
                    [right[0], to],
                    [right[0], to],
                    [right[1], to],
                    [right[1], to],
                ]);
            }
        }
        points
    }

    /// Where a route meets its left (0) or right (1) node, and a control point outside it.
    fn port(&self, route: usize, end: usize, nodes: &[Node]) -> (Point, Point) {
        let routes = &self.layers.routes;
        let node_and_next = |route: usize| {
            let slots = &routes[route].slots;
            if end == 0 {
                (slots[0], slots[1])
            } else {
                (slots[slots.len() - 1], slots[slots.len() - 2])
            }
        };
        let (node, next) = node_and_next(route);
        let ([x, y], [half_width, half_height]) = (self.anchor(node), nodes[node].half);
        let siblings = (0..routes.len()).map(node_and_next).filter(|&(other, _)| other == node);
        let heights: Vec<_> = siblings.map(|(_, next)| self.anchor(next)[1]).collect();
        let position = heights.iter().filter(|&&other| other < self.anchor(next)[1]).count();
        let spacing = (1.5 * half_height / heights.len() as f32).min(2.5 * PORT_SPACING);
        let offset = (position as f32 - (heights.len() - 1) as f32 / 2.0) * spacing;

        let outwards = if end == 0 { 1.0 } else { -1.0 };
        let port = [x + outwards * (half_width - inset(half_height - offset.abs())), y + offset];
        let own_side = self.sides[self.layers.slots[node].column][1 - end];
        let far_side = self.sides[self.layers.slots[next].column][end];
        let rise = (self.anchor(next)[1] - port[1]) * 0.3;
        (port, [(own_side + far_side) / 2.0, port[1] + rise.clamp(-14.0, 14.0)])
    }
}
