//! External solvers.
//!
//! Each run has a supervisor: this same program, started again with [`SUPERVISE`]. It adopts whatever
//! the solver leaves behind, holds the whole tree to its limits, and ends it when its standard input
//! closes, as it does however the worker dies.

#[cfg(target_os = "linux")]
mod supervision;
#[cfg(not(target_os = "linux"))]
mod supervision {
    use super::Order;

    const UNSUPPORTED: &str = "external solvers need Linux";

    pub fn check_system() -> Result<(), String> {
        Err(UNSUPPORTED.to_owned())
    }

    pub fn run(_: &Order, _: &std::sync::atomic::AtomicBool) -> Result<flowfleet_proto::Solution, String> {
        Err(UNSUPPORTED.to_owned())
    }

    pub fn supervise() -> std::io::Result<()> {
        Err(std::io::Error::other(UNSUPPORTED))
    }
}
mod revision;

use std::{
    collections::BTreeMap,
    env, fs, io,
    path::{Path, PathBuf},
    sync::{Once, atomic::AtomicBool},
};

use flowfleet_flowshop::{Instance, Objective, Time, to_naderi_ruiz};
use flowfleet_proto::Solution;
use flowfleet_shared::{
    Task,
    campaign::{External, Piece, Program, Solvers},
};
use flowfleet_solver::Limit;
use serde::{Deserialize, Serialize};

use crate::Error;
use revision::Revision;

/// A program that embeds a worker with external solvers must call [`supervise`] when this is its only argument.
pub const SUPERVISE: &str = "supervise-solver";

const USUAL_OUTPUT_MB: u64 = 256;

/// Watches over one run of an external solver, for the worker that started this process.
///
/// Call it before starting any thread, and exit when it returns.
pub fn supervise() -> io::Result<()> {
    supervision::supervise()
}

/// What a supervisor is to do.
#[derive(Debug, Serialize, Deserialize)]
struct Order {
    executable: PathBuf,
    arguments: Vec<String>,
    folder: PathBuf,
    /// Holds the instance's file. The supervisor removes it, in case the worker cannot.
    scratch: PathBuf,
    machines: usize,
    factories: usize,
    times: Vec<Time>,
    objective: Objective,
    /// The limit with its grace.
    cpu_ms: f64,
    wall_ms: f64,
    memory_bytes: Option<u64>,
    output_bytes: u64,
}

/// The external solvers on offer, by name.
#[derive(Debug, Default)]
pub(crate) struct Programs {
    folder: PathBuf,
    offers: BTreeMap<String, Offer>,
    usual_memory_bytes: Option<u64>,
}

#[derive(Debug)]
struct Offer {
    program: Program,
    executable: PathBuf,
    revision: Revision,
    unused_parameter_warning: Once,
}

impl Programs {
    pub fn new(solvers: Solvers, usual_memory_bytes: Option<u64>) -> Result<Self, Error> {
        let Solvers { folder, programs, notes, .. } = solvers;
        notes.iter().for_each(|note| tracing::warn!("{note}"));
        let offers = programs.into_iter().map(|(name, program)| match Offer::new(program, &folder) {
            Ok(offer) => Ok((name, offer)),
            Err(cause) => Err(Error::Solver { name, cause }),
        });
        Ok(Self { offers: offers.collect::<Result<_, _>>()?, folder, usual_memory_bytes })
    }

    /// By `external:NAME`. A program that cannot be read just now keeps its last revision.
    pub fn revisions(&self) -> Vec<(String, String)> {
        let entry = |(name, offer): (&String, &Offer)| {
            (
                format!("{}{name}", External::PREFIX),
                offer.revision.current().unwrap_or_else(|_| offer.revision.last()),
            )
        };
        self.offers.iter().map(entry).collect()
    }

    pub fn solve(
        &self,
        external: &External,
        task: &Task,
        instance: &Instance,
        cancel: &AtomicBool,
    ) -> Result<Solution, String> {
        let offer = self.offers.get(&external.name).ok_or("the worker does not offer this solver")?;
        let Limit::CpuMs(limit_ms) = task.identity.limit else {
            return Err("an external solver needs a limit on CPU time".to_owned());
        };
        let revision = offer.revision.current()?;
        offer.warn_of_unused_parameters(external);

        let unwritable =
            |error| format!("cannot write the instance to {}: {error}", env::temp_dir().display());
        let scratch = tempfile::TempDir::with_prefix("flowfleet-").map_err(unwritable)?;
        let file = scratch.path().join("instance.txt");
        fs::write(&file, to_naderi_ruiz(instance)).map_err(unwritable)?;

        let fill = |piece: &Piece| match piece {
            Piece::Text(text) => Ok(text.clone()),
            Piece::Instance => Ok(file.display().to_string()),
            Piece::Seed => Ok(task.identity.seed.unwrap_or(1).to_string()),
            // Whole, since programs read it as an integer more often than not.
            Piece::LimitMs => Ok(limit_ms.round().max(1.0).to_string()),
            Piece::Factories => Ok(instance.factories().to_string()),
            Piece::Objective => Ok(task.identity.objective.to_string()),
            Piece::Parameter(name) => {
                (external.parameters.get(name).map(ToString::to_string)).ok_or_else(|| {
                    format!("the solver's command needs {{param.{name}}}, but the campaign sets no `{name}`")
                })
            }
        };
        let arguments = offer.program.arguments.iter().map(|pieces| pieces.iter().map(fill).collect());
        let order = Order {
            executable: offer.executable.clone(),
            arguments: arguments.collect::<Result<_, String>>()?,
            folder: self.folder.clone(),
            scratch: scratch.path().to_owned(),
            machines: instance.machines(),
            factories: instance.factories(),
            times: instance.times().to_vec(),
            objective: task.identity.objective,
            cpu_ms: limit_ms + task.grace.ms_on(limit_ms),
            wall_ms: 10.0 * limit_ms + 10_000.0,
            memory_bytes: offer.program.memory_mb.map(|mb| mb << 20).or(self.usual_memory_bytes),
            output_bytes: offer.program.output_mb.unwrap_or(USUAL_OUTPUT_MB) << 20,
        };
        Ok(Solution { revision, ..supervision::run(&order, cancel)? })
    }
}

impl Offer {
    fn new(program: Program, folder: &Path) -> Result<Self, String> {
        supervision::check_system()?;
        let executable = find_executable(&program.executable, folder)?;
        // As in `python3 -u mine.py {instance}` or `java -jar mine.jar`.
        let leading_words = program.arguments.iter().map_while(|pieces| match &pieces[..] {
            [Piece::Text(word)] => Some(folder.join(word)),
            _ => None,
        });
        let script = leading_words.into_iter().find(|path| path.is_file());
        let files = program.files.iter().map(|file| folder.join(file));
        let revision = Revision::of([executable.clone()].into_iter().chain(script).chain(files).collect())?;
        Ok(Self { program, executable, revision, unused_parameter_warning: Once::new() })
    }

    fn warn_of_unused_parameters(&self, external: &External) {
        let is_used = |name: &str| {
            let mut pieces = self.program.arguments.iter().flatten();
            pieces.any(|piece| matches!(piece, Piece::Parameter(used) if used == name))
        };
        if let Some(name) = external.parameters.keys().find(|name| !is_used(name)) {
            self.unused_parameter_warning.call_once(|| {
                tracing::warn!(
                    "`{name}` has no effect on external:{}: its command has no {{param.{name}}}",
                    external.name
                );
            });
        }
    }
}

/// A word with a slash is a path from `folder`; any other is looked up in `PATH`, and then in `folder`.
fn find_executable(word: &str, folder: &Path) -> Result<PathBuf, String> {
    let beside = folder.join(word.strip_prefix("./").unwrap_or(word));
    let search_path = env::var_os("PATH").filter(|_| !word.contains('/'));
    let on_path = search_path.iter().flat_map(env::split_paths).map(|place| folder.join(place).join(word));
    match on_path.chain([beside.clone()]).find(|path| is_executable(path)) {
        Some(path) => Ok(path),
        None if beside.is_file() => {
            Err(format!("{} is not executable; `chmod +x` makes it so", beside.display()))
        }
        None if word.contains('/') => Err(format!("there is no program {}", beside.display())),
        None => Err(format!("there is no program `{word}` in PATH or in {}", folder.display())),
    }
}

fn is_executable(path: &Path) -> bool {
    #[cfg(unix)]
    return path.is_file() && rustix::fs::access(path, rustix::fs::Access::EXEC_OK).is_ok();
    #[cfg(not(unix))]
    path.is_file()
}
