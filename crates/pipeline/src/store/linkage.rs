//! The dendrogram over cases, so that SciPy's `fcluster` lines up with the rows of cases.parquet.

use polars::df;
use polars::prelude::{DataFrame, PolarsResult};
use tracekin_fit::Dendrogram;

#[derive(Clone, Copy)]
struct Node {
    id: i64,
    size: i64,
}

/// The cases of one leaf merge at height 0, and then come the merges of the leaves.
pub(crate) fn linkage(dendrogram: &Dendrogram, leaf_of_case: &[u32]) -> PolarsResult<DataFrame> {
    let (mut left, mut right, mut heights, mut sizes) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut join = |a: Node, b: Node, height: f64| {
        left.push(a.id.min(b.id));
        right.push(a.id.max(b.id));
        heights.push(height);
        sizes.push(a.size + b.size);
        Node { id: (leaf_of_case.len() + heights.len() - 1) as i64, size: a.size + b.size }
    };
    let merges = dendrogram.merges();
    let mut of_leaf = vec![Vec::new(); merges.len() + 1];
    leaf_of_case.iter().zip(0..).for_each(|(&leaf, id)| of_leaf[leaf as usize].push(Node { id, size: 1 }));
    let mut nodes = Vec::new();
    for mut cases in of_leaf {
        // SciPy draws the tree by recursion, so equal cases are joined in pairs, which keeps it shallow.
        while cases.len() > 1 {
            cases = cases.chunks(2).map(|pair| if let [a, b] = *pair { join(a, b, 0.0) } else { pair[0] }).collect();
        }
        nodes.extend(cases);
    }
    for merge in merges {
        nodes.push(join(nodes[merge.left], nodes[merge.right], merge.height));
    }
    df!("left" => left, "right" => right, "height" => heights, "size" => sizes)
}
