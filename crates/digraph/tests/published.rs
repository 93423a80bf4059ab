//! The values in I. Jordaan, "Edit Distance Based Digraph Similarity" (2014).

use tracekin_digraph::{Algorithm, Digraph, Edit, EditKind, diff};

fn graph(edges: &str) -> Digraph {
    Digraph::from_edges(edges.split_whitespace().map(|edge| edge.split_at(1)))
}

/// Insertions, deletions and replacements.
fn tally<T>(edits: &[Edit<T>]) -> [usize; 3] {
    [EditKind::Insert, EditKind::Delete, EditKind::Replace].map(|op| edits.iter().filter(|edit| edit.op == op).count())
}

#[test]
fn the_table_of_four_graphs() {
    let graphs = ["AB AC AD BC CD DE EA", "AB BC CD DE EA", "CD CF CG CH DE HI", "BD BE BF BG BH BI"].map(graph);
    let table = [
        (1, 2, 4, [0, 2, 0], [0, 0, 0], [0, 2, 0], 2),
        (1, 3, 10, [0, 1, 5], [0, 2, 0], [4, 0, 0], 6),
        (1, 4, 12, [0, 1, 6], [0, 2, 0], [5, 0, 1], 8),
        (2, 1, 4, [2, 0, 0], [0, 0, 0], [2, 0, 0], 2),
        (2, 3, 8, [1, 0, 4], [0, 2, 0], [4, 0, 0], 6),
        (2, 4, 10, [1, 0, 5], [0, 2, 0], [5, 0, 1], 8),
        (3, 1, 10, [1, 0, 5], [0, 3, 0], [5, 0, 0], 8),
        (3, 2, 8, [0, 1, 4], [0, 3, 0], [3, 0, 0], 6),
        (3, 4, 9, [0, 0, 6], [0, 0, 1], [1, 1, 1], 4),
        (4, 1, 12, [1, 0, 6], [0, 4, 0], [5, 0, 2], 11),
        (4, 2, 10, [0, 1, 5], [0, 4, 0], [3, 0, 2], 9),
        (4, 3, 9, [0, 0, 6], [0, 0, 1], [1, 1, 1], 4),
    ];
    for (from, to, vertex_string, edges, first_factor, second_factor, total) in table {
        let by = |algorithm| diff(&graphs[from - 1], &graphs[to - 1], algorithm).unwrap();
        assert_eq!(by(Algorithm::VertexString).distance, vertex_string, "G{from} to G{to}");
        assert_eq!(tally(&by(Algorithm::Edges).edge_operations), edges, "G{from} to G{to}");
        let two = by(Algorithm::TwoFactor);
        let found = (tally(&two.vertex_operations), tally(&two.edge_operations), two.distance);
        assert_eq!(found, (first_factor, second_factor, total), "G{from} to G{to}");
    }
}

#[test]
fn renaming_a_vertex_is_one_edit_by_two_factor() {
    let (a, b) = (graph("ab bc ca"), graph("ab bx xa"));
    let distances = [Algorithm::Edges, Algorithm::TwoFactor, Algorithm::Adjacency]
        .map(|algorithm| diff(&a, &b, algorithm).unwrap().distance);
    assert_eq!(distances, [2, 1, 0]);
}

#[test]
fn self_loops_and_empty_graphs() {
    assert_eq!(diff(&graph("aa ab"), &graph("ab"), Algorithm::TwoFactor).unwrap().distance, 1);
    assert_eq!(diff(&graph("aa ab"), &graph(""), Algorithm::Edges).unwrap().distance, 2);
    assert_eq!(diff(&graph(""), &graph("ab"), Algorithm::Adjacency).unwrap().distance, 4);
}
