//! The semi-structured Damerau-Levenshtein distance, from O. Hundogan's thesis on CREATED.
//!
//! Inserting or deleting an event x costs ‖x‖, matching two events of one activity costs what their
//! attributes differ by, and substituting costs a deletion plus an insertion. Transposing two
//! neighbours costs their two matches plus the swap cost. With a swap cost of 0, different traces
//! can be at distance 0 and the triangle inequality fails.

mod activities;
mod attributes;
mod calibrate;
mod fixed_point;
mod gains;
mod packed;
mod plain;
mod plan;
mod planned;
mod runs;
mod swaps;
mod sweep;
mod terms;

use tracekin_model::{Traces, text};

use self::activities::ActivityKernel;
pub(crate) use self::calibrate::{calibrate, doublings};
use self::fixed_point::FixedPoint;
use self::plain::Plain;
use self::runs::Runs;
use crate::backend::dispatch;
use crate::canvas::Canvas;
use crate::costs::{CostKind, Costs};
use crate::definition::{Definition, Setup, activity_names};
use crate::family::Family;
use crate::{Backend, Step, script};

pub(super) static SSDLD: Family = Family {
    name: "ssdld",
    cost_kind: CostKind::Events,
    edits_activities: true,
    in_words,
    prepare: |traces, setup| Box::new(Ssdld::new(traces, setup)),
};

fn in_words(costs: &Costs, attributes: &[&str]) -> String {
    let swaps = match costs.events.swap_cost {
        0.0 => "Two neighbouring steps may come in either order.".to_owned(),
        cost => format!("Swapping two neighbouring steps costs {cost}."),
    };
    let changes = match attributes {
        [] => String::new(),
        names => format!(", or changing {}", text::list(names.iter().copied(), 40)),
    };
    format!("{}: adding or removing a step{changes} (SSDLD). {swaps}", Family::BY_EDITS)
}

enum Kernel {
    Activities(ActivityKernel),
    Attributes(FixedPoint, Runs),
}

struct Ssdld<'a> {
    plain: Plain<'a>,
    kernel: Kernel,
    backend: Backend,
}

impl<'a> Ssdld<'a> {
    fn new(traces: &'a Traces, setup: &Setup<'_>) -> Self {
        let plain = Plain::new(traces, setup.costs.events, setup.normalize);
        let own = calibrate::of_plain(&plain);
        let calibration = setup.calibration.map_or(own, |given| given.covering(own));
        let with_attributes = || Kernel::Attributes(FixedPoint::new(&plain, calibration), Runs::new(traces));
        let kernel = ActivityKernel::new(&plain, calibration).map_or_else(with_attributes, Kernel::Activities);
        Self { plain, kernel, backend: setup.backend }
    }
}

impl Definition for Ssdld<'_> {
    fn length(&self, trace: usize) -> usize {
        self.plain.traces.trace(trace).len()
    }

    fn symbols(&self, trace: usize) -> Vec<String> {
        activity_names(self.plain.traces, trace)
    }

    fn plain(&self, a: usize, b: usize) -> f64 {
        self.plain.distance(a, b)
    }

    fn script(&self, a: usize, b: usize) -> Vec<Step> {
        script::cheapest(&self.plain.pair(a, b))
    }

    fn lanes(&self, _: usize) -> usize {
        match self.kernel {
            Kernel::Activities(_) => 32,
            Kernel::Attributes(..) => 16,
        }
    }

    fn fill(&self, canvas: &mut Canvas<'_>) {
        match &self.kernel {
            Kernel::Activities(kernel) => dispatch!(self.backend, simd => kernel.fill(simd, &self.plain, canvas)),
            Kernel::Attributes(units, runs) if runs.favour_plans(self.plain.traces, canvas.rows, canvas.columns) => {
                dispatch!(self.backend, simd => planned::fill(simd, &self.plain, units, runs, canvas))
            }
            Kernel::Attributes(units, _) => {
                dispatch!(self.backend, simd => attributes::fill(simd, &self.plain, units, canvas))
            }
        }
    }

    fn is_quick(&self) -> bool {
        matches!(&self.kernel, Kernel::Attributes(units, runs) if units.always_precise && runs.are_quick(self.plain.traces))
    }
}
