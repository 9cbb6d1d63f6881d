//! Joulesmith's YAML spec language.
