//! Classical multidimensional scaling (Torgerson, 1952), for drawing a few hundred rows.

use ndarray::{Array1, Array2, Axis};
use tracekin_model::DistanceMatrix;

const ITERATIONS: usize = 60;

/// A point in the plane for each row, such that distances are roughly kept. It takes O(n²) memory.
pub fn plane_coordinates(matrix: &DistanceMatrix) -> Vec<[f64; 2]> {
    let size = matrix.size();
    let mut products = Array2::from_shape_fn((size, size), |(i, j)| -0.5 * f64::from(matrix.get(i, j)).powi(2));
    let Some(means) = products.mean_axis(Axis(0)) else { return Vec::new() };
    let mean = means.sum() / size as f64;
    products.indexed_iter_mut().for_each(|((i, j), product)| *product += mean - means[i] - means[j]);
    let [x, y] = [0.0, 1.0].map(|phase| take_main_axis(&mut products, phase));
    x.iter().zip(&y).map(|(&x, &y)| [x, y]).collect()
}

/// Coordinates along the eigenvector of the largest eigenvalue, which is then removed from `products`.
fn take_main_axis(products: &mut Array2<f64>, phase: f64) -> Array1<f64> {
    let mut eigenvalue = 0.0;
    let mut axis = Array1::zeros(products.nrows());
    // Power iteration finds the eigenvalue of the largest size, which for distances that are not Euclidean can be
    // negative. Then all eigenvalues are shifted up by it, and the search is repeated.
    for _ in 0..2 {
        let shift = -eigenvalue;
        axis = Array1::from_shape_fn(products.nrows(), |row| (row as f64 * 1.7 + phase).sin() + 0.1);
        for _ in 0..ITERATIONS {
            axis = products.dot(&axis) + shift * &axis;
            axis /= axis.dot(&axis).sqrt().max(f64::MIN_POSITIVE);
        }
        eigenvalue = axis.dot(&products.dot(&axis));
        if eigenvalue >= 0.0 {
            break;
        }
    }
    products.indexed_iter_mut().for_each(|((i, j), product)| *product -= eigenvalue * axis[i] * axis[j]);
    axis * f64::max(eigenvalue, 0.0).sqrt()
}
