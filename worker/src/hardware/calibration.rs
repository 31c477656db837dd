//! How much search a CPU-second buys here.

use std::thread;

use flowfleet_flowshop::taillard;
use flowfleet_solver::{Kernel, Limit, Method, Request};

use super::Placement;

const CPU_MS: f64 = 100.0;

/// Iterations of `bsig` on `ta051_4` for each CPU-second, averaged over the slots.
///
/// All slots run together, as they will at work: alone, a thread would have a shared core and the
/// highest clock rate to itself.
pub(crate) fn calibrate(placement: &Placement, kernel: Kernel) -> Option<f64> {
    let instance = taillard(51)?.with_factories(4).ok()?;
    let method = Method::named("bsig").ok()?;
    let request = Request::new(&instance, &method).kernel(kernel).limit(Limit::CpuMs(CPU_MS));
    let rates: Option<Vec<f64>> = thread::scope(|scope| {
        let start = |slot| {
            thread::Builder::new().spawn_scoped(scope, move || {
                placement.pin_this_thread(slot);
                request.solve().ok().map(|outcome| 1e3 * outcome.iterations as f64 / outcome.cpu_ms)
            })
        };
        let threads: Vec<_> = (0..placement.at_once()).map(start).collect();
        threads.into_iter().map(|thread| thread.ok()?.join().ok()?).collect()
    });
    rates.map(|rates| rates.iter().sum::<f64>() / rates.len() as f64)
}
