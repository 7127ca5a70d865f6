//! What every rank does. Rank 0 gives each order to all ranks, and carries it out with them.

use std::collections::BTreeMap;
use std::ffi::CStr;
use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Root};

use super::binding::Instance;
use super::codes::{Code, MILLION, count};
use super::pattern::Pattern;

/// A rank that waits for an order spins for so long, and then takes naps. MPI's own wait would keep a
/// core busy while rank 0 reads, presolves and orders.
const SPINNING: Duration = Duration::from_millis(2);
const NAP: Duration = Duration::from_micros(200);

// An order is one of these, and the number of a matrix or the exit status.
const ANALYSE: i64 = 0;
const FACTOR: i64 = 1;
const SOLVE: i64 = 2;
const CLOSE: i64 = 3;
const END: i64 = 4;

/// What a rank says after an analysis or a factorization.
#[derive(Clone, Copy, Debug)]
pub struct Reply {
    /// What the analysis expects it to allocate, at the first slack.
    pub estimated_bytes: usize,
    /// The most that it used in the factorization.
    pub working_bytes: usize,
    pub factor_bytes: usize,
    pub wants_stop: bool,
}

pub struct World<'u> {
    mpi: &'u Universe,
    ranks: SimpleCommunicator,
    /// A diagnosis has its own matrix while the solve keeps the first.
    instances: BTreeMap<i64, Instance<'u>>,
    out_of_core: Option<&'u CStr>,
}

impl<'u> World<'u> {
    pub fn new(mpi: &'u Universe, out_of_core: Option<&'u CStr>) -> Self {
        Self { mpi, ranks: mpi.world(), instances: BTreeMap::new(), out_of_core }
    }

    /// On the other ranks: carries out orders until the last, and gives its status. MUMPS tells rank 0
    /// of every failure, and reads the matrix and the slack there.
    pub fn serve(&mut self, wants_stop: &dyn Fn() -> bool) -> u8 {
        loop {
            let [order, id] = self.broadcast([0; 2]);
            let _ = match order {
                ANALYSE => self.open(id, Pattern::default()),
                FACTOR => self.instance(id).and_then(|instance| instance.factor(0)),
                SOLVE => self.instance(id).and_then(|instance| instance.solve(&mut [])),
                CLOSE => self.instances.remove(&id).map(drop).ok_or(Code::OUT_OF_ORDER),
                _ => return id as u8,
            };
            if matches!(order, ANALYSE | FACTOR) {
                self.gather(id, wants_stop());
            }
        }
    }

    pub fn analyse(&mut self, id: i64, pattern: Pattern) -> Result<Vec<Reply>, Code> {
        self.broadcast([ANALYSE, id]);
        let (result, replies) = (self.open(id, pattern), self.gather(id, false));
        result.map(|()| replies)
    }

    /// Rank 0 holds them alone until the factorization.
    pub fn set_values(&mut self, id: i64, values: Vec<f64>) {
        if let Ok(instance) = self.instance(id) {
            instance.set_values(values);
        }
    }

    pub fn factor(&mut self, id: i64, slack: i32) -> Result<Vec<Reply>, Code> {
        self.broadcast([FACTOR, id]);
        let result = self.instance(id).and_then(|instance| instance.factor(slack));
        let replies = self.gather(id, false);
        result.map(|()| replies)
    }

    pub fn solve(&mut self, id: i64, mut vector: Vec<f64>) -> Result<Vec<f64>, Code> {
        self.broadcast([SOLVE, id]);
        self.instance(id)?.solve(&mut vector).map(|()| vector)
    }

    pub fn close(&mut self, id: i64) {
        self.broadcast([CLOSE, id]);
        self.instances.remove(&id);
    }

    pub fn end(&mut self, status: u8) {
        self.broadcast([END, status.into()]);
    }

    fn broadcast(&self, mut order: [i64; 2]) -> [i64; 2] {
        let (first, started) = (self.ranks.process_at_rank(0), Instant::now());
        mpi::request::scope(|scope| {
            let mut request = first.immediate_broadcast_into(scope, &mut order[..]);
            while let Err(pending) = request.test() {
                request = pending;
                if started.elapsed() > SPINNING {
                    std::thread::sleep(NAP);
                }
            }
        });
        order
    }

    fn instance(&mut self, id: i64) -> Result<&mut Instance<'u>, Code> {
        self.instances.get_mut(&id).ok_or(Code::OUT_OF_ORDER)
    }

    fn open(&mut self, id: i64, pattern: Pattern) -> Result<(), Code> {
        self.instances.insert(id, Instance::new(self.mpi, pattern, self.out_of_core)?);
        self.instance(id)?.analyse()
    }

    /// Every rank's reply, on rank 0.
    fn gather(&self, id: i64, wants_stop: bool) -> Vec<Reply> {
        let info = |index| self.instances.get(&id).map_or(0, |instance| instance.info(index));
        let estimate = info(if self.out_of_core.is_some() { 17 } else { 15 });
        let own = [estimate, info(22), info(9), wants_stop.into()];
        let first = self.ranks.process_at_rank(0);
        if self.ranks.rank() != 0 {
            first.gather_into(&own[..]);
            return Vec::new();
        }
        let mut all = vec![0; own.len() * self.ranks.size() as usize];
        first.gather_into_root(&own[..], &mut all[..]);
        let reply = |&[estimated, working, factor, wants_stop]: &[i32; 4]| Reply {
            estimated_bytes: MILLION * count(estimated),
            working_bytes: MILLION * count(working),
            factor_bytes: size_of::<f64>() * count(factor),
            wants_stop: wants_stop != 0,
        };
        all.as_chunks().0.iter().map(reply).collect()
    }
}
