//! Probing, after Savelsbergh: each binary column is given both of its values in turn, and propagated.
//!
//! A value that fails fixes the column. What follows from both values holds for good, a column that both fix is a
//! function of this one, and a row that one value makes redundant can be tightened. The rest are implications.

use std::collections::BTreeMap;

use lp_model::Problem;

use crate::cut::{append_rows, one_sided};
use crate::domain::{Change, Domain, Infeasible, Side};
use crate::implications::{Implications, Literal, Neighbours, VariableBound};
use crate::limits::Limits;
use crate::numbers::rounding_error;
use crate::tuning::{LENIENCY, MAX_STRENGTHENED_ROW, PROBING_PASSES, PROBING_REWARD, PROBING_WORK};

/// The changes to the problem, beside those of the domain's bounds.
#[derive(Default)]
pub(super) struct Findings {
    /// Columns that equal a variable bound.
    equations: BTreeMap<usize, VariableBound>,
    /// Tightened rows, each as Σ aⱼxⱼ ≤ side.
    rows: BTreeMap<usize, (Vec<(usize, f64)>, f64)>,
}

pub(super) fn probe(
    problem: &Problem,
    domain: &mut Domain,
    implications: &mut Implications,
    limits: &Limits,
) -> Result<Findings, Infeasible> {
    let mut binaries: Vec<_> =
        problem.integers().filter(|&column| domain.is_binary(column)).collect();
    binaries.sort_by_key(|&column| std::cmp::Reverse(problem.column(column).0.len()));
    let mut most = domain.work() + PROBING_PASSES * problem.nonzeros() + PROBING_WORK;
    let mut prober = Prober {
        problem,
        bounds_at_zero: domain.bounds().to_vec(),
        domain,
        implications,
        neighbours: Neighbours::new(problem.columns()),
        findings: Findings::default(),
        edges_left: 2 * problem.nonzeros() + 10_000,
    };
    for column in binaries {
        let before = prober.domain.work();
        if before > most || limits.check().is_err() {
            break;
        }
        if !prober.domain.is_fixed(column)
            && !prober.findings.equations.contains_key(&column)
            && prober.probe(column)?
        {
            most += PROBING_REWARD * (prober.domain.work() - before);
        }
    }
    Ok(prober.findings)
}

struct Prober<'p> {
    problem: &'p Problem,
    domain: &'p mut Domain,
    implications: &'p mut Implications,
    neighbours: Neighbours,
    /// The bounds that the value 0 has left. Only those that it changed are up to date.
    bounds_at_zero: Vec<[f64; 2]>,
    findings: Findings,
    edges_left: usize,
}

impl Prober<'_> {
    /// Says whether a column can go.
    fn probe(&mut self, column: usize) -> Result<bool, Infeasible> {
        let mut implied = [Vec::new(), Vec::new()];
        for (value, side) in [Side::Upper, Side::Lower].into_iter().enumerate() {
            let change = Change::new(column, side, value as f64);
            if !self.domain.try_tighten([change]) {
                return self.domain.tighten_globally([change.complement()]).map(|()| true);
            }
            implied[value] = self.domain.changes_since(1).collect();
            self.strengthen_rows(change);
            self.note_edges(Literal::of(change), &implied[value]);
            if value == 0 {
                implied[0].iter().for_each(|it| {
                    self.bounds_at_zero[it.column()] = self.domain.bounds()[it.column()]
                });
                self.domain.backtrack(0);
            }
        }
        let equations = self.findings.equations.len();
        let common = self.compare(column, &implied[0]);
        self.domain.backtrack(0);
        self.note_variable_bounds(column, &implied);
        let fixes = common.iter().any(|change| self.domain.is_integer(change.column()));
        self.domain.tighten_globally(common)?;
        Ok(fixes || self.findings.equations.len() > equations)
    }

    /// With the domain at the value 1, notes the columns that both values fix, and gives the bounds that both imply.
    fn compare(&mut self, column: usize, at_zero: &[Change]) -> Vec<Change> {
        let mut common = Vec::new();
        for &change in at_zero {
            let (other, side) = (change.column(), change.side as usize);
            let (zero, one) = (self.bounds_at_zero[other], self.domain.bounds()[other]);
            if zero[0] == zero[1] && one[0] == one[1] && zero != one {
                let equation = VariableBound { column, slope: one[0] - zero[0], offset: zero[0] };
                self.findings.equations.entry(other).or_insert(equation);
            }
            if one[side] != self.domain.global_bounds()[other][side] {
                common.push(if change.admits(one[side]) {
                    change
                } else {
                    Change { value: one[side], ..change }
                });
            }
        }
        common
    }

    fn note_edges(&mut self, literal: Literal, implied: &[Change]) {
        let excluded = implied
            .iter()
            .filter(|it| self.domain.is_binary(it.column()))
            .map(|&it| Literal::of(it).negated());
        let mut excluded = excluded.take(self.edges_left).peekable();
        if excluded.peek().is_some() {
            self.neighbours.mark(&self.implications.cliques, literal);
        }
        for other in excluded.filter(|&other| !self.neighbours.contains(other)) {
            self.implications.cliques.add_edge(literal, other);
            self.edges_left -= 1;
        }
    }

    fn note_variable_bounds(&mut self, column: usize, implied: &[Vec<Change>; 2]) {
        for (value, changes) in implied.iter().enumerate() {
            for change in changes.iter().filter(|change| !self.domain.is_binary(change.column())) {
                let mut at = [self.domain.bounds()[change.column()][change.side as usize]; 2];
                at[value] = change.value;
                let bound = VariableBound { column, slope: at[1] - at[0], offset: at[0] };
                if bound.slope.is_finite() {
                    self.implications.add_variable_bound(change.column(), change.side, bound);
                }
            }
        }
    }

    /// If a row has room d at the value that relaxes it, then the column's coefficient can shrink by d.
    fn strengthen_rows(&mut self, probed: Change) {
        let Self { problem, domain, findings, .. } = self;
        for (row, a) in domain.by_columns().entries(probed.column()) {
            let Some((sign, side)) = one_sided(problem, row) else { continue };
            let given = domain.by_rows().entries(row).map(|(column, a)| (column, sign * a));
            if Side::least_for(sign * a) == probed.side || given.len() > MAX_STRENGTHENED_ROW {
                continue;
            }
            let (mut terms, side) =
                findings.rows.get(&row).cloned().unwrap_or_else(|| (given.collect(), side));
            let greatest =
                terms.iter().map(|&(column, a)| a * domain.bounds()[column][usize::from(a > 0.0)]);
            let error = rounding_error(
                terms.len() + 2,
                side.abs() + greatest.clone().map(f64::abs).sum::<f64>(),
            );
            // An error that leniency covers gets no margin, which would spoil whole coefficients.
            let margin = if error > LENIENCY / 100.0 { error } else { 0.0 };
            let room = side - greatest.sum::<f64>() - margin;
            let Some((_, own)) = terms.iter_mut().find(|term| term.0 == probed.column()) else {
                continue;
            };
            // The row must not change at the other value by more than a rounding of what is left.
            let shrunk = own.abs() - room;
            if room > 1e-3 * own.abs()
                && shrunk > 1e-6
                && (probed.value == 1.0 || error < 1e-10 * shrunk)
            {
                let side = if probed.value == 0.0 { side - (own.abs() - shrunk) } else { side };
                *own = shrunk.copysign(*own);
                findings.rows.insert(row, (terms, side));
            }
        }
    }
}

impl Findings {
    /// Writes them and the domain's bounds into the problem, and counts them. There is no answer on overflow.
    pub fn write(self, problem: &mut Problem, domain: &Domain) -> Option<usize> {
        let mut count = self.equations.len() + self.rows.len();
        for (column, &[lower, upper]) in domain.bounds().iter().enumerate() {
            let is_new =
                [lower, upper] != [problem.column_lower()[column], problem.column_upper()[column]];
            if is_new && (domain.is_integer(column) || lower == upper) {
                problem.set_column_bounds(column, lower, upper).ok()?;
                count += 1;
            }
        }
        let mut entries = Vec::new();
        for (row, (terms, side)) in self.rows {
            let is_upper = problem.row_upper()[row].is_finite();
            entries.extend(
                terms.into_iter().map(|(column, a)| (row, column, if is_upper { a } else { -a })),
            );
            let (lower, upper) =
                if is_upper { (f64::NEG_INFINITY, side) } else { (-side, f64::INFINITY) };
            problem.set_row_bounds(row, lower, upper).ok()?;
        }
        if !entries.is_empty() {
            problem.set_coefficients(&entries).ok()?;
        }
        let equations = self.equations.into_iter().map(
            |(column, VariableBound { column: binary, slope, offset })| {
                let mut terms = vec![(column, 1.0), (binary, -slope)];
                terms.sort_by_key(|term| term.0);
                (terms, [offset; 2])
            },
        );
        append_rows(problem, equations)?;
        Some(count)
    }
}
