//! With the feature `mpi`, reads MUMPS's structure from its header, since each version has its own.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "mpi")]
    {
        println!("cargo::rerun-if-env-changed=CPATH");
        println!("cargo::rustc-link-lib=dmumps");
        let bindings = bindgen::builder()
            .header_contents("binding.h", "#include <dmumps_c.h>")
            .allowlist_function("dmumps_c")
            .allowlist_var("MUMPS_VERSION")
            .derive_default(true)
            .parse_callbacks(Box::new(bindgen::CargoCallbacks::new()))
            .generate()
            .map_err(|error| format!("the feature mpi needs MUMPS (libmumps-dev): {error}"))?;
        bindings
            .write_to_file(std::path::Path::new(&std::env::var("OUT_DIR")?).join("mumps.rs"))?;
    }
    Ok(())
}
