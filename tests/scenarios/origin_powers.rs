//! What each type of power does.
