//! Readers for curve and surface files.
