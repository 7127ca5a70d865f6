//! From the keywords of `Model.solve` to settings.

use std::sync::LazyLock;
use std::time::Duration;

use ipm::Settings;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors;

/// Starting threads would take longer than they save on a problem with fewer nonzeros.
pub const FEW_NONZEROS: usize = 5000;

/// Asking the system reads several files.
static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

/// Each solve has threads of its own, since those of a global pool are gone in a forked child.
pub fn settings(options: &Bound<'_, PyDict>, nonzeros: usize) -> PyResult<Settings> {
    let settings = match options.get_item("preset")?.filter(|preset| !preset.is_none()) {
        None => Settings::default(),
        Some(preset) if preset.eq("paper")? => Settings::paper(),
        Some(other) => return Err(errors::value(format!("preset must be 'paper', not {other:?}"))),
    };
    let threads = if nonzeros < FEW_NONZEROS { 1 } else { *CORES };
    let settings = settings.with_threads(threads).map_err(errors::of_solve)?;
    options.iter().try_fold(settings, |settings, (name, value)| {
        let name: String = name.extract()?;
        if value.is_none() && NAMES.contains(&&name[..]) {
            return Ok(settings);
        }
        apply(settings, &name, &value).map_err(|error| {
            let py = options.py();
            let message = format!("{name}: {}", error.value(py));
            if error.is_instance_of::<PyTypeError>(py) {
                PyTypeError::new_err(message)
            } else {
                errors::value(message)
            }
        })
    })
}

const NAMES: [&str; 14] = [
    "method",
    "preset",
    "tol",
    "drop_tol",
    "shift",
    "switch_at",
    "presolve",
    "no_presolve",
    "threads",
    "time_limit",
    "max_iter",
    "memory_limit",
    "vertex",
    "ranging",
];

fn apply(settings: Settings, name: &str, value: &Bound<'_, PyAny>) -> PyResult<Settings> {
    let checked = |settings: Result<Settings, ipm::Error>| settings.map_err(errors::value);
    Ok(match name {
        "preset" => settings,
        "method" => {
            settings.with_method(value.extract::<String>()?.parse().map_err(errors::value)?)
        }
        "tol" => checked(settings.with_tolerance(value.extract()?))?,
        "drop_tol" => checked(settings.with_drop_tolerance(value.extract()?))?,
        "shift" => checked(settings.with_shift(value.extract()?))?,
        "switch_at" => settings.with_switch_at(value.extract()?),
        "presolve" => settings.with_presolve(value.is_truthy()?),
        "no_presolve" if value.is_truthy()? => settings.with_presolve(false),
        "no_presolve" => settings,
        "threads" => checked(settings.with_threads(value.extract()?))?,
        "time_limit" => match value.extract()? {
            seconds @ 0.0.. => settings
                .with_time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
            seconds => return Err(errors::value(format!("must be at least 0, not {seconds}"))),
        },
        "max_iter" => settings.with_max_iterations(value.extract()?),
        "memory_limit" => checked(settings.with_memory_limit(value.extract()?))?,
        "vertex" => settings.with_vertex(value.is_truthy()?),
        "ranging" => settings.with_ranging(value.is_truthy()?),
        _ => {
            return Err(PyTypeError::new_err(format!(
                "no such option; there are {}",
                NAMES.join(", ")
            )));
        }
    })
}
