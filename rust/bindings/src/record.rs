//! Named values for Python: a dict for one result, and a dict of arrays for a batch.

use pyo3::prelude::*;
use pyo3::types::PyDict;

/// A row of a table. Declare one with [`record!`].
pub trait Record: Copy + Default + Send {
    /// An array for each field, by its name and in its order.
    fn columns<'py>(py: Python<'py>, rows: &[Self]) -> PyResult<Bound<'py, PyDict>>;
}

/// Declares a struct of numbers and flags as a [`Record`]. On its own it becomes a dict.
macro_rules! record {
    (
        $(#[$about:meta])*
        $seen:vis struct $name:ident { $($(#[$about_field:meta])* $field:ident: $kind:ty,)+ }
    ) => {
        $(#[$about])*
        #[derive(Clone, Copy, Default, pyo3::IntoPyObject)]
        $seen struct $name { $($(#[$about_field])* $field: $kind,)+ }

        impl $crate::record::Record for $name {
            fn columns<'py>(
                py: Python<'py>,
                rows: &[Self],
            ) -> PyResult<Bound<'py, pyo3::types::PyDict>> {
                let columns = pyo3::types::PyDict::new(py);
                $(
                    let values = rows.iter().map(|row| row.$field);
                    columns.set_item(stringify!($field), numpy::PyArray1::from_iter(py, values))?;
                )+
                Ok(columns)
            }
        }
    };
}
pub(crate) use record;
