//! Turns a Joulesmith model into a game.
