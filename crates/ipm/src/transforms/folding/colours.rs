//! Colour refinement: the coarsest classes of rows and of columns that nothing in a problem tells apart.
//!
//! A colour is a hash. Should two collide, the folded problem is a wrong one, and its solution fails
//! the check.

use lp_model::Problem;
use sparse_kernels::ShouldStop;

/// The class of each row or column. Classes are numbered in the order of their first members.
#[derive(Clone)]
pub(super) struct Classes {
    pub of: Vec<u32>,
    pub count: usize,
}

impl Classes {
    fn by_colour(colours: &[u64]) -> Self {
        let mask = (2 * colours.len()).next_power_of_two() - 1;
        let (mut table, mut known) = (vec![u32::MAX; mask + 1], Vec::new());
        let class = |&colour: &u64| {
            let mut slot = colour as usize & mask;
            while known.get(table[slot] as usize).is_some_and(|&other| other != colour) {
                slot = (slot + 1) & mask;
            }
            if table[slot] == u32::MAX {
                table[slot] = known.len() as u32;
                known.push(colour);
            }
            table[slot]
        };
        let of = colours.iter().map(class).collect();
        Self { of, count: known.len() }
    }

    pub fn sizes(&self) -> Vec<f64> {
        let mut sizes = vec![0.0; self.count];
        self.of.iter().for_each(|&class| sizes[class as usize] += 1.0);
        sizes
    }

    /// The members of a class that has the size of most members' classes.
    pub fn typical_class(&self) -> Vec<usize> {
        let (sizes, mut members) = (self.sizes(), vec![0; self.of.len() + 1]);
        sizes.iter().for_each(|&size| members[size as usize] += size as usize);
        let typical = (0..self.count).max_by_key(|&class| members[sizes[class] as usize]);
        (0..self.of.len()).filter(|&member| Some(self.of[member] as usize) == typical).collect()
    }

    /// The first member of each class.
    pub fn leaders(&self) -> Vec<usize> {
        let mut leaders = Vec::with_capacity(self.count);
        for (member, &class) in self.of.iter().enumerate() {
            leaders.extend((class as usize == leaders.len()).then_some(member));
        }
        leaders
    }
}

/// The hash of a pair: the two halves of a wide product, as in wyhash.
#[inline]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xbf58_476d_1ce4_e5b9);
    product as u64 ^ (product >> 64) as u64
}

fn colour_of<const N: usize>(values: [f64; N]) -> u64 {
    // Adding zero makes −0 and 0 alike.
    values.iter().fold(0, |colour, value| mix(colour, (value + 0.0).to_bits()))
}

/// The classes of rows and of columns, unless their number reaches `share` of all. Members of a
/// class have the same bounds and cost, and the same coefficients in each class of the other kind.
pub(super) fn coarsest(
    problem: &Problem,
    share: f64,
    should_stop: ShouldStop<'_>,
) -> Option<(Classes, Classes)> {
    u32::try_from(problem.rows() + problem.columns()).ok()?;
    let of_row = |i: usize| colour_of([problem.row_lower()[i], problem.row_upper()[i]]);
    let of_column = |j: usize| {
        colour_of([problem.cost()[j], problem.column_lower()[j], problem.column_upper()[j]])
    };
    let (rows, columns) = ((0..problem.rows()).map(of_row), (0..problem.columns()).map(of_column));
    refine(problem, (rows.collect(), columns.collect()), share, should_stop)
}

/// The same within `classes`, once the columns `members` are told apart in runs of `length`.
pub(super) fn split(
    problem: &Problem,
    classes: (&Classes, &Classes),
    (members, length): (&[usize], usize),
    share: f64,
    should_stop: ShouldStop<'_>,
) -> Option<(Classes, Classes)> {
    let colours =
        |classes: &Classes| classes.of.iter().map(|&class| mix(0, class.into())).collect();
    let (rows, mut columns): (_, Vec<u64>) = (colours(classes.0), colours(classes.1));
    for (place, &column) in members.iter().enumerate() {
        columns[column] = mix(columns[column], (place / length) as u64);
    }
    refine(problem, (rows, columns), share, should_stop)
}

/// Splits the classes of these colours until no coefficient tells two members apart.
fn refine(
    problem: &Problem,
    (mut rows, mut columns): (Vec<u64>, Vec<u64>),
    share: f64,
    should_stop: ShouldStop<'_>,
) -> Option<(Classes, Classes)> {
    let most = share * (rows.len() + columns.len()) as f64;
    let mut before = 0;
    // A difference travels one row in a round, so a long chain would take as many.
    for _ in 0..20 {
        if should_stop() {
            return None;
        }
        let mut sums = vec![0_u64; rows.len()];
        for (j, colour) in columns.iter_mut().enumerate() {
            let (indices, values) = problem.column(j);
            let entries = || indices.iter().zip(values.iter().map(|value| value.to_bits()));
            let sum = entries().fold(0, |sum, (&i, a)| mix(rows[i], a).wrapping_add(sum));
            *colour = mix(*colour, sum);
            entries().for_each(|(&i, a)| sums[i] = sums[i].wrapping_add(mix(*colour, a)));
        }
        rows.iter_mut().zip(sums).for_each(|(colour, sum)| *colour = mix(*colour, sum));
        let classes = (Classes::by_colour(&rows), Classes::by_colour(&columns));
        let count = classes.0.count + classes.1.count;
        if count as f64 >= most {
            return None;
        } else if std::mem::replace(&mut before, count) == count {
            return Some(classes);
        }
    }
    None
}
