//! The stored form of problems. JSON has no infinity, so an infinite bound is `null`, and a problem
//! is read back through its builder, so that it is as valid as any other.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use sprs::CsMat;

use crate::{Interval, Problem, Sense};

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

#[derive(Serialize, Deserialize)]
struct StoredProblem {
    name: String,
    sense: Sense,
    constant: f64,
    rows: Vec<StoredRow>,
    columns: Vec<StoredColumn>,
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
            sense: self.sense(),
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
        Self::builder(matrix.map_err(|(.., error)| de::Error::custom(error))?)
            .name(name)
            .sense(sense)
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
    use crate::{Model, Solution, Status};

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
    fn a_malformed_problem_is_refused() {
        for (good, bad) in [("[0]", "[1]"), ("[2.0]", "[]")] {
            assert!(serde_json::from_str::<Problem>(&PROBLEM.replace(good, bad)).is_err());
        }
    }
}
