//! Jobs of several ranks, and a model that keeps them busy.

use std::fmt::Write;
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::harness::{PROGRAM, Run, Sandbox};

/// Ranks talk through shared memory, and reach `mpirun` over loopback.
const ENVIRONMENT: [(&str, &str); 7] = [
    ("OMPI_MCA_pml", "ob1"),
    ("OMPI_MCA_btl", "self,vader"),
    ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ("PRTE_MCA_if_include", "lo"),
    ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
    // A job that hangs fails its test.
    ("MPIEXEC_TIMEOUT", "300"),
];

/// Ranks spin while they wait, so the tests take turns.
pub struct Cluster {
    pub sandbox: Sandbox,
    _turn: MutexGuard<'static, ()>,
}

impl Cluster {
    pub fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        Self { _turn: TURN.lock().unwrap_or_else(PoisonError::into_inner), sandbox: Sandbox::new() }
    }

    /// Each rank runs `script`, in which `splitlp` is the program and `$rank` its number.
    pub fn command(&self, ranks: usize, script: &str) -> Command {
        let script = script.replace("splitlp", "\"$0\"").replace("$rank", "$OMPI_COMM_WORLD_RANK");
        let mut command = self.sandbox.command("mpirun");
        // Open MPI 4 and 5 both heed this option, but not each other's variables for it.
        command.envs(ENVIRONMENT).arg("--oversubscribe");
        command.args(["-n", &ranks.to_string(), "sh", "-c", &script, PROGRAM]);
        command
    }

    pub fn solve(&self, ranks: usize, arguments: &str) -> Run {
        let script = format!("exec splitlp solve {arguments} --method mumps");
        self.command(ranks, &script).output().unwrap().into()
    }

    pub fn solve_without_mpirun(&self, arguments: &str) -> Run {
        let mut command = self.sandbox.splitlp(&format!("solve {arguments} --method mumps"));
        command.envs(ENVIRONMENT).output().unwrap().into()
    }

    /// Writes a random covering model, whose factor fills in. It has so many `full` columns too.
    pub fn write_model(&self, name: &str, rows: usize, full: usize) {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = String::from("NAME\nROWS\n N cost\n");
        (0..rows).for_each(|row| writeln!(text, " G r{row}").unwrap());
        text += "COLUMNS\n";
        for column in 0..4 * rows + full {
            let mut members = vec![column % rows, random.usize(..rows), random.usize(..rows)];
            members.extend((0..rows).filter(|_| column >= 4 * rows));
            members.sort_unstable();
            members.dedup();
            writeln!(text, " x{column} cost {}", members.len() as f64 + random.f64()).unwrap();
            for row in members {
                writeln!(text, " x{column} r{row} {}", 1.0 + random.f64()).unwrap();
            }
        }
        text += "RHS\n";
        (0..rows).for_each(|row| writeln!(text, " b r{row} 1").unwrap());
        self.sandbox.write(name, &(text + "ENDATA\n"));
    }
}
