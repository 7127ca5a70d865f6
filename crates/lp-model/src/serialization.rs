//! The stored form of problems and solutions. JSON has no infinity, so an infinite bound is `null`, and a problem
//! is read back through its builder, so that it is as valid as any other.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use sprs::{CsMat, TriMat};

use crate::ending::{Ending, Search};
use crate::{Interval, Problem, ProblemBuilder, Sense, Status};

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

#[derive(Serialize, Deserialize)]
struct StoredProblem {
    name: String,
    sense: StoredSense,
    constant: f64,
    rows: Vec<StoredRow>,
    columns: Vec<StoredColumn>,
}

/// The Hessian's lower triangle stands here, as (row, column, value), and so do the integer columns. A field of
/// its own would change the form of a linear program in binary formats, and a release that does not know it would
/// drop it silently.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Sense", rename_all = "snake_case")]
enum StoredSense {
    Minimize,
    Maximize,
    MinimizeQuadratic(Vec<(usize, usize, f64)>),
    MaximizeQuadratic(Vec<(usize, usize, f64)>),
    Integer { sense: Box<Self>, columns: Vec<usize> },
}

impl StoredSense {
    fn of(problem: &Problem) -> Self {
        let triangle = problem.hessian().map(|hessian| {
            let entries = hessian.iter().map(|(&value, (row, column))| (row, column, value));
            entries.filter(|(row, column, _)| row >= column).collect()
        });
        let sense = match (problem.sense(), triangle) {
            (Sense::Minimize, None) => Self::Minimize,
            (Sense::Maximize, None) => Self::Maximize,
            (Sense::Minimize, Some(triangle)) => Self::MinimizeQuadratic(triangle),
            (Sense::Maximize, Some(triangle)) => Self::MaximizeQuadratic(triangle),
        };
        match problem.has_integers() {
            true => Self::Integer { sense: Box::new(sense), columns: problem.integers().collect() },
            false => sense,
        }
    }

    /// Gives what it holds to the `builder` of a problem with so many `columns`.
    fn open<E: de::Error>(
        self,
        builder: ProblemBuilder,
        columns: usize,
    ) -> Result<ProblemBuilder, E> {
        let (sense, triangle) = match self {
            Self::Minimize => return Ok(builder.sense(Sense::Minimize)),
            Self::Maximize => return Ok(builder.sense(Sense::Maximize)),
            Self::Integer { sense, columns: integers } => {
                return sense.open(builder.integers(integers), columns);
            }
            Self::MinimizeQuadratic(triangle) => (Sense::Minimize, triangle),
            Self::MaximizeQuadratic(triangle) => (Sense::Maximize, triangle),
        };
        let mut hessian = TriMat::new((columns, columns));
        for (row, column, value) in triangle {
            if !(column..columns).contains(&row) {
                let message = format!("({row}, {column}) is not in the Hessian's lower triangle");
                return Err(E::custom(message));
            }
            hessian.add_triplet(row, column, value);
            if row != column {
                hessian.add_triplet(column, row, value);
            }
        }
        Ok(builder.sense(sense).hessian(hessian.to_csc()))
    }
}

#[derive(Serialize, Deserialize)]
struct StoredRow {
    name: String,
    lower: Option<f64>,
    upper: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct StoredColumn {
    name: String,
    cost: f64,
    lower: Option<f64>,
    upper: Option<f64>,
    rows: Vec<usize>,
    values: Vec<f64>,
}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let row = |row| StoredRow {
            name: self.row_name(row).into(),
            lower: finite(self.row_lower()[row]),
            upper: finite(self.row_upper()[row]),
        };
        let column = |column| StoredColumn {
            name: self.column_name(column).into(),
            cost: self.cost()[column],
            lower: finite(self.column_lower()[column]),
            upper: finite(self.column_upper()[column]),
            rows: self.column(column).0.to_vec(),
            values: self.column(column).1.to_vec(),
        };
        let stored = StoredProblem {
            name: self.name().into(),
            sense: StoredSense::of(self),
            constant: self.constant(),
            rows: (0..self.rows()).map(row).collect(),
            columns: (0..self.columns()).map(column).collect(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredProblem { name, sense, constant, rows, columns } =
            StoredProblem::deserialize(deserializer)?;
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        for column in &columns {
            if column.rows.len() != column.values.len() {
                return Err(de::Error::custom(format!(
                    "column {} has unequal numbers of rows and values",
                    column.name
                )));
            }
            indices.extend(&column.rows);
            values.extend(&column.values);
            starts.push(indices.len());
        }
        let matrix = CsMat::try_new_csc((rows.len(), columns.len()), starts, indices, values);
        let bounds = |(lower, upper): (Option<f64>, Option<f64>)| {
            (lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY))
        };
        let (row_lower, row_upper) = rows.iter().map(|row| bounds((row.lower, row.upper))).unzip();
        let (lower, upper) =
            columns.iter().map(|column| bounds((column.lower, column.upper))).unzip();
        let builder = Self::builder(matrix.map_err(|(.., error)| de::Error::custom(error))?);
        sense
            .open(builder, columns.len())?
            .name(name)
            .constant(constant)
            .cost(columns.iter().map(|column| column.cost).collect())
            .row_bounds(row_lower, row_upper)
            .column_bounds(lower, upper)
            .row_names(rows.iter().map(|row| &row.name).collect())
            .column_names(columns.iter().map(|column| &column.name).collect())
            .build()
            .map_err(de::Error::custom)
    }
}

/// A search stands inside the status, for the reasons of [`StoredSense`]. The other variants are those of
/// [`Status`], in its order.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Status", rename_all = "snake_case")]
enum StoredStatus {
    Optimal,
    Infeasible,
    Unbounded,
    InfeasibleOrUnbounded,
    TimeLimit,
    IterationLimit,
    Interrupted,
    Stalled,
    NodeLimit,
    Integer { status: Status, bound: Option<f64>, nodes: usize },
}

impl Serialize for Ending {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self { status, search: None } => status.serialize(serializer),
            Self { status, search: Some(Search { bound, nodes }) } => {
                StoredStatus::Integer { status, bound, nodes }.serialize(serializer)
            }
        }
    }
}

impl<'de> Deserialize<'de> for Ending {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let status = match StoredStatus::deserialize(deserializer)? {
            StoredStatus::Integer { status, bound, nodes } => {
                return Ok(Self { status, search: Some(Search { bound, nodes }) });
            }
            StoredStatus::Optimal => Status::Optimal,
            StoredStatus::Infeasible => Status::Infeasible,
            StoredStatus::Unbounded => Status::Unbounded,
            StoredStatus::InfeasibleOrUnbounded => Status::InfeasibleOrUnbounded,
            StoredStatus::TimeLimit => Status::TimeLimit,
            StoredStatus::IterationLimit => Status::IterationLimit,
            StoredStatus::Interrupted => Status::Interrupted,
            StoredStatus::Stalled => Status::Stalled,
            StoredStatus::NodeLimit => Status::NodeLimit,
        };
        Ok(Self { status, search: None })
    }
}

impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (finite(self.low()), finite(self.high())).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (low, high) = <(Option<f64>, Option<f64>)>::deserialize(deserializer)?;
        Ok(Self::new(low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Model, Solution};

    /// What users have stored must keep opening: these texts may be added to, never changed.
    const PROBLEM: &str = r#"{"name":"","sense":"maximize","constant":0.0,
        "rows":[{"name":"cap","lower":null,"upper":4.0}],
        "columns":[{"name":"x","cost":3.0,"lower":0.0,"upper":null,"rows":[0],"values":[2.0]}]}"#;
    const SOLUTION: &str = r#"{"status":"optimal",
        "point":{"x":[2.0],"y":[1.5],"z":[0.0],"row_activity":[4.0],"objective":6.0,
            "residuals":{"primal":0.0,"dual":0.0,"gap":0.0}},
        "dual_ray":null,"primal_ray":null,"basis":{"columns":["basic"],"rows":["upper"]},
        "ranging":{"costs":[[0.0,null]],"column_bounds":[null],"row_bounds":[[0.0,null]]}}"#;

    #[test]
    fn a_stored_problem_and_solution_open_and_are_written_the_same() {
        let mut model = Model::new(Sense::Maximize);
        let x = model.variable("x", 3.0, 0.0..);
        model.constraint("cap", [(x, 2.0)], ..=4.0);
        let problem: Problem = serde_json::from_str(PROBLEM).unwrap();
        assert_eq!(problem, model.build().unwrap());
        let solution: Solution = serde_json::from_str(SOLUTION).unwrap();
        assert_eq!((solution.status(), solution.verify(&problem, 0.0)), (Status::Optimal, Ok(())));
        let compact = |text: &str| text.split_whitespace().collect::<String>();
        assert_eq!(serde_json::to_string(&problem).unwrap(), compact(PROBLEM));
        assert_eq!(serde_json::to_string(&solution).unwrap(), compact(SOLUTION));
    }

    #[test]
    fn a_stored_quadratic_program_opens_and_is_written_the_same() {
        let text = r#"{"name":"","sense":{"minimize_quadratic":[[0,0,2.0],[1,0,-1.0],[1,1,4.0]]},
            "constant":0.0,"rows":[],"columns":[
            {"name":"x","cost":1.0,"lower":0.0,"upper":null,"rows":[],"values":[]},
            {"name":"y","cost":0.0,"lower":null,"upper":null,"rows":[],"values":[]}]}"#;
        let mut model = Model::new(Sense::Minimize);
        let (x, y) = (model.variable("x", 1.0, 0.0..), model.variable("y", 0.0, ..));
        for (first, second, value) in [(x, x, 1.0), (x, y, -1.0), (y, y, 2.0)] {
            model.quadratic_term(first, second, value);
        }
        let problem: Problem = serde_json::from_str(text).unwrap();
        assert_eq!(problem, model.build().unwrap());
        let compact: String = text.split_whitespace().collect();
        assert_eq!(serde_json::to_string(&problem).unwrap(), compact);
        assert!(serde_json::from_str::<Problem>(&text.replace("[1,0,", "[2,0,")).is_err());
    }

    #[test]
    fn a_stored_integer_program_and_its_solution_open_and_are_written_the_same() {
        let text =
            PROBLEM.replace(r#""maximize""#, r#"{"integer":{"sense":"maximize","columns":[0]}}"#);
        let problem: Problem = serde_json::from_str(&text).unwrap();
        assert!(problem.is_integer(0) && problem.sense() == Sense::Maximize);
        assert_eq!(
            serde_json::to_string(&problem).unwrap(),
            text.split_whitespace().collect::<String>()
        );

        let text = r#"{"status":{"integer":{"status":"node_limit","bound":6.5,"nodes":3}},
            "point":null,"dual_ray":null,"primal_ray":null,"basis":null,"ranging":null}"#;
        let solution: Solution = serde_json::from_str(text).unwrap();
        assert_eq!(solution, Solution::new(Status::NodeLimit).with_search(6.5, 3));
        assert_eq!(
            serde_json::to_string(&solution).unwrap(),
            text.split_whitespace().collect::<String>()
        );
    }

    #[test]
    fn every_status_is_read_back() {
        for solution in Status::NAMES.map(|(status, _)| Solution::new(status)) {
            let text = serde_json::to_string(&solution).unwrap();
            assert_eq!(serde_json::from_str::<Solution>(&text).unwrap(), solution);
        }
    }

    #[test]
    fn a_malformed_problem_is_refused() {
        for (good, bad) in [("[0]", "[1]"), ("[2.0]", "[]")] {
            assert!(serde_json::from_str::<Problem>(&PROBLEM.replace(good, bad)).is_err());
        }
    }
}
