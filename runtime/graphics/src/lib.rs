//! Graphics devices, and the one interface through which the graphics package and grid draw on them.
//!
//! The builtins of `draw` and `compose` turn R's vectors into *marks*, which are shapes, text and images in points from
//! the bottom left of the page. A device hands them to its *surface*, of which there is one for each kind of file.
//! Nothing here knows of plots, units or viewports.
#![forbid(unsafe_code)]

mod colour;
mod compose;
mod device;
mod devices;
mod draw;
mod files;
mod geometry;
mod label;
mod mark;
mod open;
mod parameters;
mod plotmath;
mod raster;
mod symbols;
mod text;
mod vector;
