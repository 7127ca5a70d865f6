//! From the keywords of `Model.solve` to settings.

use ipm::{Method, OptionKind, Problem};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use splitlp::Settings;

use crate::errors;

/// Each solve has threads of its own, since those of a global pool are gone in a forked child.
pub fn settings(options: &Bound<'_, PyDict>, problem: &Problem) -> PyResult<Settings> {
    over(Settings::default(), options)?.with_own_threads(problem).map_err(errors::of_solve)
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
