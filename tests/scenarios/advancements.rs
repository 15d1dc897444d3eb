//! Advancements and their triggers.
