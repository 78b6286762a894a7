//! Plots as plain data, and the ways to show them.
//!
//! A [`Plot`] is laid out as a [`Scene`]: a list of marks in pixels, already clipped and thinned.
//! [`paint`] hands such a list to any plotters backend, so the page's canvas, its PNG and SVG
//! exports and the command line's figures all come from the same code.

mod clip;
mod csv;
mod format;
mod frame;
mod ink;
mod lane;
mod lane_painter;
mod lane_text;
mod line_names;
mod pen;
mod picture;
mod plot;
mod range;
mod readout;
mod scene;
mod series;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod tile_painter;
mod tile_text;

pub(crate) use clip::Rect;
pub(crate) use csv::{csv_for_excel, csv_row};
pub(crate) use format::{number, percent};
pub(crate) use frame::Frame;
pub(crate) use ink::{Drawing, Ink, paint, snapped};
pub(crate) use lane::{Lane, Layers, Profile, Videos, videos_within};
pub(crate) use pen::Pen;
pub(crate) use picture::{Picture, Sheet};
pub(crate) use plot::{Age, Axis, Format, Plot, Rule, Scale, Series, Shape, Tile, Tiles};
pub(crate) use scene::Scene;
pub(crate) use series::{SAMPLE_SIZE, sample};
pub(crate) use theme::{Colour, Look, Theme};

/// A place as (x, y): in a plot's own units or in pixels.
pub(crate) type Point = (f64, f64);
