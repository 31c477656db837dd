//! Runs another program on an instance, to be measured beside ours.

use std::{
    env,
    error::Error,
    io::Write,
    process::{Command, Stdio},
};

use flowfleet_flowshop::Instance;

/// The argument after `name` on the benchmark's command line.
pub fn option(name: &str) -> Option<String> {
    env::args().skip_while(|argument| argument != name).nth(1)
}

/// Feeds `program` the size and the machine-major times, and reads the three numbers that it prints.
pub fn run(program: &str, arguments: &[&str], instance: &Instance) -> Result<[f64; 3], Box<dyn Error>> {
    let mut child =
        (Command::new(program).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn())
            .map_err(|error| format!("cannot start {program} (give an absolute path): {error}"))?;
    let times: String = instance.machine_major().flatten().map(|time| format!(" {time}")).collect();
    let input = format!("{} {}\n{times}\n", instance.jobs(), instance.machines());
    child.stdin.take().ok_or("no standard input")?.write_all(input.as_bytes())?;
    let output = child.wait_with_output()?;
    let text = String::from_utf8(output.stdout)?;
    let numbers: Vec<f64> = text.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    numbers
        .try_into()
        .map_err(|_| format!("{program} ended with {} and printed `{text}`", output.status).into())
}
