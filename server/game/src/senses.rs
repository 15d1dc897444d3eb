//! What plugins can ask about a body and its surroundings.
