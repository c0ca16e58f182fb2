//! The ways in which a computation can end without an answer.

/// Why there is no answer. Messages are written for the end user.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The request cannot be served as it stands.
    #[error("{0}")]
    Input(String),
    /// The request is sound, but the solve failed.
    #[error("{0}")]
    Solver(String),
    #[error("interrupted")]
    Interrupted,
}

pub type Result<T> = std::result::Result<T, Error>;
