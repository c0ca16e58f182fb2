use pyo3::prelude::*;

#[pyclass(frozen, module = "bearcap._core.field")]
pub struct Sampler(pub bearcap_core::field::Sampler);

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Sampler>()
}
