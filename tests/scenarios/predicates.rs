//! Predicates and item modifiers.
