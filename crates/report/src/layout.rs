//! Places the boxes and arrows of a graph, with dagre.

use std::fmt::Write;

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
use dagre::{Acyclicer, EdgeLabel, LayoutOptions, NodeLabel, Point};
use serde::Serialize;

use crate::lettering::{self, LINE_HEIGHT};

const HEAD_LENGTH: f64 = 8.0;
const LOOP_WIDTH: f64 = 24.0;
const MARGIN: f64 = 12.0;

/// An arrow to be placed, between positions in the list of boxes.
pub(crate) struct Link {
    pub source: usize,
    pub target: usize,
    pub label: String,
    /// From 0 to 1. Important arrows are kept short, straight and pointing down.
    pub importance: f64,
}

/// A graph with its geometry, in whole pixels. Boxes and arrows are in the order they were given.
#[derive(Serialize)]
pub(crate) struct Drawing {
    pub width: i32,
    pub height: i32,
    pub boxes: Vec<Rectangle>,
    pub arrows: Vec<Arrow>,
}

/// Around its centre.
#[derive(Serialize)]
pub(crate) struct Rectangle {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

#[derive(Serialize)]
pub(crate) struct Arrow {
    /// SVG path data.
    pub line: String,
    pub head: String,
    pub label: String,
    /// The centre of the label.
    pub x: i32,
    pub y: i32,
}

impl Drawing {
    /// Each box is sized for its lines of text.
    pub fn new(texts: &[Vec<String>], links: Vec<Link>) -> Self {
        let graph = laid_out(texts, &links);
        let rectangle = |index: usize| {
            let node = graph.node(&index.to_string()).cloned().unwrap_or_default();
            let [x, y, width, height] =
                [node.x.unwrap_or(0.0), node.y.unwrap_or(0.0), node.width, node.height].map(|pixels| pixels as i32);
            Rectangle { x, y, width, height }
        };
        let boxes: Vec<Rectangle> = (0..texts.len()).map(rectangle).collect();
        let mut right = boxes.iter().map(|place| place.x + place.width / 2).max().unwrap_or(0);
        let mut bottom = boxes.iter().map(|place| place.y + place.height / 2).max().unwrap_or(0);
        let mut arrow = |link: Link| {
            let edge =
                graph.edge(&link.source.to_string(), &link.target.to_string(), None).cloned().unwrap_or_default();
            let (points, centre) = if link.source == link.target {
                self_loop(&boxes[link.source], lettering::width(&link.label))
            } else {
                (edge.points, Point::new(edge.x.unwrap_or(0.0), edge.y.unwrap_or(0.0)))
            };
            let label_end = Point::new(centre.x + lettering::width(&link.label) / 2.0, centre.y);
            for point in points.iter().chain([&label_end]) {
                (right, bottom) = (right.max(point.x as i32), bottom.max(point.y as i32));
            }
            let (line, head) = curve(points);
            Arrow { line, head, label: link.label, x: centre.x as i32, y: centre.y as i32 }
        };
        let arrows = links.into_iter().map(&mut arrow).collect();
        Self { width: right + MARGIN as i32, height: bottom + MARGIN as i32, boxes, arrows }
    }
}

fn laid_out(texts: &[Vec<String>], links: &[Link]) -> Graph<NodeLabel, EdgeLabel> {
    let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: false });
    for (index, lines) in texts.iter().enumerate() {
        let width = lines.iter().map(|line| lettering::width(line)).fold(28.0, f64::max) + 18.0;
        let height = LINE_HEIGHT * lines.len() as f64 + 11.0;
        graph.set_node(index.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    for link in links {
        let label = EdgeLabel {
            weight: 1 + (9.0 * link.importance) as i32,
            width: lettering::width(&link.label).max(4.0)
                + if link.source == link.target { LOOP_WIDTH / 2.0 } else { 0.0 },
            height: 12.0,
            labelpos: LabelPos::Center,
            ..EdgeLabel::default()
        };
        graph.set_edge(link.source.to_string(), link.target.to_string(), Some(label), None);
    }
    let options = LayoutOptions {
        nodesep: 22.0,
        edgesep: 12.0,
        ranksep: 30.0,
        marginx: MARGIN,
        marginy: MARGIN,
        acyclicer: Some(Acyclicer::Greedy),
        ..LayoutOptions::default()
    };
    if !texts.is_empty() {
        dagre::layout(&mut graph, Some(options));
    }
    graph
}

/// dagre keeps the room to the right of the box free, but its own loops do not touch the box.
fn self_loop(place: &Rectangle, label_width: f64) -> (Vec<Point>, Point) {
    let (x, y) = (f64::from(place.x + place.width / 2), f64::from(place.y));
    let offsets = [(0.0, -8.0), (LOOP_WIDTH - 2.0, -14.0), (LOOP_WIDTH - 2.0, 11.0), (0.0, 7.0)];
    (offsets.map(|(dx, dy)| Point::new(x + dx, y + dy)).to_vec(), Point::new(x + LOOP_WIDTH + label_width / 2.0, y))
}

/// A line that rounds the corners of `points`, and an arrowhead at the last of them.
fn curve(mut points: Vec<Point>) -> (String, String) {
    let [.., before, tip] = &mut points[..] else { return Default::default() };
    let length = (tip.x - before.x).hypot(tip.y - before.y).max(1.0);
    let (dx, dy) = (HEAD_LENGTH * (tip.x - before.x) / length, HEAD_LENGTH * (tip.y - before.y) / length);
    let (x, y) = (tip.x - dx, tip.y - dy);
    let [left, right] = [0.55, -0.55].map(|side| format!("{:.1} {:.1}", x - side * dy, y + side * dx));
    let head = format!("M{:.0} {:.0}L{left}L{right}Z", tip.x, tip.y);
    (tip.x, tip.y) = (x, y);
    let mut line = format!("M{:.0} {:.0}", points[0].x, points[0].y);
    for (index, pair) in points[1..].windows(2).enumerate() {
        let is_last = index + 3 == points.len();
        let (end_x, end_y) =
            if is_last { (x, y) } else { (pair[0].x.midpoint(pair[1].x), pair[0].y.midpoint(pair[1].y)) };
        let _ = write!(line, "Q{:.0} {:.0} {end_x:.0} {end_y:.0}", pair[0].x, pair[0].y);
    }
    if points.len() == 2 {
        let _ = write!(line, "L{x:.0} {y:.0}");
    }
    (line, head)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tangled_graphs_are_drawn_the_same_every_time_with_no_box_on_another() {
        for size in [1, 2, 5, 12] {
            let texts: Vec<Vec<String>> = (0..size).map(|index| vec!["wide ".repeat(index % 4)]).collect();
            let pairs = || (0..size * size).filter(|cell| cell * 7 % 11 < 3).map(|cell| (cell / size, cell % size));
            let link = |(source, target)| Link { source, target, label: "12".into(), importance: 0.5 };
            let [first, second] = [(); 2].map(|()| Drawing::new(&texts, pairs().map(link).collect()));
            assert_eq!(serde_json::to_string(&first).unwrap(), serde_json::to_string(&second).unwrap());
            assert!(first.arrows.iter().all(|arrow| arrow.line.contains(['Q', 'L'])));
            for (index, a) in first.boxes.iter().enumerate() {
                let is_apart = |b: &Rectangle| {
                    2 * (a.x - b.x).abs() >= a.width + b.width || 2 * (a.y - b.y).abs() >= a.height + b.height
                };
                assert!(first.boxes[..index].iter().all(is_apart) && a.x + a.width / 2 < first.width);
            }
        }
    }
}
