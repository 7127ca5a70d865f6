//! The C interfaces of MUMPS and its BLAS, behind checks.
//!
//! Parameters are numbered from 1, as in the users' guide of MUMPS 5.5.1.
#![allow(unsafe_code, reason = "a foreign binding")]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::transmute;
use std::ptr::null_mut;

use mpi::environment::Universe;

use super::codes::Code;
use super::pattern::Pattern;
use super::tuning::{FIRST_SLACK, KEEP_VERSION, cntl, icntl, keep, one_thread};

#[allow(warnings, clippy::undocumented_unsafe_blocks, reason = "bindgen wrote it")]
mod c {
    include!(concat!(env!("OUT_DIR"), "/mumps.rs"));
}

/// What `comm_fortran` is for `MPI_COMM_WORLD`.
const WORLD: i32 = -987_654;
/// The longest name of the folder for out-of-core factors.
pub const LONGEST_FOLDER: usize = 255;

/// One matrix and its factor. Every rank must make the same calls in the same order, and drop it with
/// the others. Its pointers keep it on the thread that started MPI.
pub struct Instance<'u> {
    raw: Box<c::DMUMPS_STRUC_C>,
    pattern: Pattern,
    values: Vec<f64>,
    _mpi: &'u Universe,
}

impl<'u> Instance<'u> {
    /// An instance for a matrix that may be indefinite or singular, in which rank 0 works too. With
    /// `out_of_core`, its factor goes to that folder.
    pub fn new(
        mpi: &'u Universe,
        pattern: Pattern,
        out_of_core: Option<&CStr>,
    ) -> Result<Self, Code> {
        assert_eq!(pattern.rows.len(), pattern.columns.len());
        let raw = c::DMUMPS_STRUC_C { sym: 2, par: 1, comm_fortran: WORLD, ..Default::default() };
        let mut instance = Self { raw: Box::new(raw), pattern, values: Vec::new(), _mpi: mpi };
        instance.run(-1)?;
        let Self { raw, pattern, .. } = &mut instance;
        // `nnz` has 64 bits, unlike `nz`.
        (raw.n, raw.nnz) = (pattern.size, pattern.rows.len() as i64);
        (raw.irn, raw.jcn) = (pattern.rows.as_mut_ptr(), pattern.columns.as_mut_ptr());
        let is_shaped = pattern.has_shaped_root;
        icntl(is_shaped).into_iter().for_each(|(index, value)| raw.icntl[index - 1] = value);
        if std::env::var_os("OMP_NUM_THREADS").is_none() {
            one_thread().into_iter().for_each(|(index, value)| raw.icntl[index - 1] = value);
        }
        cntl().into_iter().for_each(|(index, value)| raw.cntl[index - 1] = value);
        if c::MUMPS_VERSION.starts_with(KEEP_VERSION) {
            keep(is_shaped).for_each(|(index, value)| raw.keep[index - 1] = value);
        }
        if let Some(folder) = out_of_core {
            assert!(folder.count_bytes() <= LONGEST_FOLDER);
            raw.icntl[22 - 1] = 1;
            let bytes = raw.ooc_tmpdir.iter_mut().zip(folder.to_bytes_with_nul());
            bytes.for_each(|(to, &byte)| *to = byte as c_char);
        }
        Ok(instance)
    }

    /// INFO(`index`), which is of this rank.
    pub fn info(&self, index: usize) -> i32 {
        self.raw.info[index - 1]
    }

    /// Analyses the pattern in the order that it has.
    pub fn analyse(&mut self) -> Result<(), Code> {
        let mut order: Vec<i32> = (1..=self.pattern.size).collect();
        (self.raw.icntl[7 - 1], self.raw.perm_in) = (1, order.as_mut_ptr());
        self.raw.icntl[14 - 1] = FIRST_SLACK;
        let result = self.run(1);
        self.raw.perm_in = null_mut();
        result
    }

    /// Gives the matrix one of `values` for each entry of the pattern.
    pub fn set_values(&mut self, values: Vec<f64>) {
        assert_eq!(values.len(), self.pattern.rows.len());
        self.values = values;
        self.raw.a = self.values.as_mut_ptr();
    }

    /// Factors it in a workspace that is `slack` percent above the estimate.
    pub fn factor(&mut self, slack: i32) -> Result<(), Code> {
        self.raw.icntl[14 - 1] = slack;
        self.run(2)
    }

    /// Replaces `vector`, which is as long as the pattern's size, by its solution.
    pub fn solve(&mut self, vector: &mut [f64]) -> Result<(), Code> {
        assert_eq!(vector.len(), self.pattern.size as usize);
        self.raw.rhs = if vector.is_empty() { null_mut() } else { vector.as_mut_ptr() };
        let result = self.run(3);
        self.raw.rhs = null_mut();
        result
    }

    fn run(&mut self, job: i32) -> Result<(), Code> {
        self.raw.job = job;
        // SAFETY: MPI runs while `_mpi` is borrowed, and the structure is that of MUMPS's own header.
        // Each array that it points to is alive and as long as `n` or `nnz` says, and the controls ask
        // for no other. MUMPS checks the indices and the order of the jobs, and reports in INFOG.
        unsafe { c::dmumps_c(&raw mut *self.raw) };
        let [first, second, ..] = self.raw.infog;
        if first < 0 { Err(Code(first, second)) } else { Ok(()) }
    }
}

impl Drop for Instance<'_> {
    /// Frees the factor and its files. After a panic the other ranks would never answer.
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let _ = self.run(-2);
        }
    }
}

/// A function of a library that MUMPS has brought in, if there is one of this name.
fn function(name: &CStr) -> Option<*mut c_void> {
    // SAFETY: `name` ends with a zero byte.
    Some(unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) }).filter(|found| !found.is_null())
}

/// Does nothing if the BLAS is another.
pub fn give_openblas_one_thread() {
    if let Some(set) = function(c"openblas_set_num_threads") {
        // SAFETY: this is its signature in OpenBLAS's `cblas.h`.
        unsafe { transmute::<*mut c_void, extern "C" fn(c_int)>(set)(1) };
    }
}

/// Solves a triangular system of order 1, for which OpenBLAS takes the buffer that it then keeps.
pub fn call_blas() {
    type Flag = *const c_char;
    type Dtrsm = unsafe extern "C" fn(
        Flag,
        Flag,
        Flag,
        Flag,
        &c_int,
        &c_int,
        &f64,
        &f64,
        &c_int,
        &mut f64,
        &c_int,
        usize,
        usize,
        usize,
        usize,
    );
    let Some(dtrsm) = function(c"dtrsm_") else { return };
    let [left, no] = [c"L", c"N"].map(CStr::as_ptr);
    // SAFETY: this is the Fortran signature, which ends with the lengths of the flags. Both matrices
    // have one entry.
    unsafe {
        transmute::<*mut c_void, Dtrsm>(dtrsm)(
            left, left, no, no, &1, &1, &1.0, &1.0, &1, &mut 1.0, &1, 1, 1, 1, 1,
        );
    }
}

/// The limit on this process's address space or data, if it has one.
pub fn mapping_limit() -> Option<usize> {
    let of = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is there to be written.
        let is_known = unsafe { libc::getrlimit(resource, &raw mut limit) } == 0;
        (is_known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(of).min()
}

/// Stops glibc from reserving 64 MiB of address space for each thread.
pub fn use_one_arena() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` takes no pointer, and locks what it changes.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

/// Whether the C library, which the BLAS allocates from, can give so many bytes.
pub fn has_room_for(bytes: usize) -> bool {
    // SAFETY: the block is never read, and `free` takes what `malloc` returned, null included.
    unsafe {
        let block = std::hint::black_box(libc::malloc(bytes));
        let has_room = !block.is_null();
        libc::free(block);
        has_room
    }
}
