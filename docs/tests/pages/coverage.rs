//! The pages leave nothing out.
