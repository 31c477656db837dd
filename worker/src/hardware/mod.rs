//! The machine: which cores to use, and how fast they are.

mod calibration;
mod memory;
mod topology;

use std::{env, fs};

pub(crate) use calibration::calibrate;
#[cfg(target_os = "linux")]
pub(crate) use memory::kilobytes_in;
pub(crate) use memory::memory_bytes;
pub(crate) use topology::{Placement, Topology};

/// The name of this machine's CPU, as in the `cpu_model` column.
pub fn cpu_model() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    model_in(&info).unwrap_or_else(|| format!("unknown {} CPU", env::consts::ARCH))
}

fn model_in(cpuinfo: &str) -> Option<String> {
    let field = |name: &str| {
        let mut fields = cpuinfo.lines().filter_map(|line| line.split_once(':'));
        let (_, value) = fields.find(|(key, _)| key.trim() == name)?;
        Some(value.split_whitespace().collect::<Vec<_>>().join(" "))
    };
    // ARM gives numbers in place of a name, and POWER calls it `cpu`.
    field("model name")
        .or_else(|| Some(format!("ARM {} part {}", field("CPU implementer")?, field("CPU part")?)))
        .or_else(|| field("cpu"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_architecture_gives_a_model() {
        assert_eq!(
            model_in("model\t: 85\nmodel name\t: Xeon(R)   Gold 6130 \n").unwrap(),
            "Xeon(R) Gold 6130"
        );
        assert_eq!(model_in("CPU implementer\t: 0x41\nCPU part\t: 0xd0c\n").unwrap(), "ARM 0x41 part 0xd0c");
        assert_eq!(model_in(""), None);
    }
}
