//! Origins, their layers and their menu.
