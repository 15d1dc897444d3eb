//! The conditions and actions that powers are made of.
