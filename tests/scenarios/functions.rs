//! Functions, `execute`, selectors, scores, teams and boss bars.
