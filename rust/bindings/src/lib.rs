//! `bearcap._core`: arrays in, arrays out. Its stubs are in `python/bearcap/_core/`.

mod batch;
mod broken_line;
mod extended_prandtl;
mod field;
mod finite_element;
mod ground;
mod limit_analysis;
mod question;
mod record;
mod reliability;
mod runtime;
mod slip_circle;

use pyo3::prelude::*;

type Register = fn(&Bound<'_, PyModule>) -> PyResult<()>;

const SUBMODULES: [(&str, Register); 7] = [
    ("broken_line", broken_line::register),
    ("extended_prandtl", extended_prandtl::register),
    ("field", field::register),
    ("finite_element", finite_element::register),
    ("limit_analysis", limit_analysis::register),
    ("reliability", reliability::register),
    ("slip_circle", slip_circle::register),
];

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<ground::Ground>()?;
    module.add_class::<ground::PlainGround>()?;
    module.add_class::<batch::Batch>()?;
    module.add_function(wrap_pyfunction!(runtime::default_threads, module)?)?;
    let loaded = module.py().import("sys")?.getattr("modules")?;
    for (name, register) in SUBMODULES {
        let path = format!("bearcap._core.{name}");
        let submodule = PyModule::new(module.py(), &path)?;
        register(&submodule)?;
        module.add(name, &submodule)?;
        // Python does not look inside an extension for submodules.
        loaded.set_item(path, submodule)?;
    }
    Ok(())
}
