//! The examples' real windows, driven with a mouse and keys.

mod busy_game;
mod desktop;
mod game;
mod selection;
mod showcase;
