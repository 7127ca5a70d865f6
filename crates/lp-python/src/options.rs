//! From the keywords of `Model.solve` to settings.

use std::sync::LazyLock;

use ipm::{Method, OptionKind};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use splitlp::Settings;

use crate::errors;

/// Starting threads would take longer than they save on a problem with fewer nonzeros.
pub const FEW_NONZEROS: usize = 5000;

/// Asking the system reads several files.
static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

/// Each solve has threads of its own, since those of a global pool are gone in a forked child.
pub fn settings(options: &Bound<'_, PyDict>, nonzeros: usize) -> PyResult<Settings> {
    let threads = if nonzeros < FEW_NONZEROS { 1 } else { *CORES };
    over(ipm::Settings::default().with_threads(threads).map_err(errors::of_solve)?.into(), options)
}

/// `settings` as `options` change them.
pub fn over(mut settings: Settings, options: &Bound<'_, PyDict>) -> PyResult<Settings> {
    // Other options override the preset, so it goes first.
    if let Some(preset) = options.get_item("preset")?.filter(|preset| !preset.is_none()) {
        settings.set("preset", &preset.to_string()).map_err(errors::value)?;
    }
    for (name, value) in options.iter() {
        let name: String = name.extract()?;
        if name == "preset" {
            continue;
        }
        apply(&mut settings, &name, &value).map_err(|error| {
            let py = options.py();
            let message = format!("{name}: {}", error.value(py));
            if error.is_instance_of::<PyTypeError>(py) {
                PyTypeError::new_err(message)
            } else {
                errors::value(message)
            }
        })?;
    }
    Ok(settings)
}

/// The user's preconditioner takes the place of a named method's first phase. `auto` could finish by the
/// simplex method, or go on from a basis, and hide how it has done.
pub fn for_users_preconditioner(settings: Settings) -> PyResult<Settings> {
    let continuous = settings.continuous().clone();
    match continuous.method() {
        Method::Auto => Ok(settings.with_continuous(continuous.with_method(Method::Ichol))),
        Method::Simplex => Err(errors::value("the method simplex takes no preconditioner")),
        _ => Ok(settings),
    }
}

fn apply(settings: &mut Settings, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
    let all = || ipm::Settings::OPTIONS.iter().chain(Settings::OPTIONS);
    let Some((_, kind)) = all().find(|option| option.0 == name) else {
        let names: Vec<&str> = all().map(|option| option.0).collect();
        return Err(PyTypeError::new_err(format!(
            "no such option; there are {}",
            names.join(", ")
        )));
    };
    let text = match kind {
        _ if value.is_none() => return Ok(()),
        OptionKind::Flag => value.is_truthy()?.to_string(),
        OptionKind::Whole => value.extract::<usize>()?.to_string(),
        OptionKind::Integer => value.extract::<isize>()?.to_string(),
        OptionKind::Number => value.extract::<f64>()?.to_string(),
        _ => value.extract()?,
    };
    settings.set(name, &text).map_err(errors::value)
}
