//! Controllers in their file formats.

mod aiger;
mod c;
mod c_names;
mod c_types;
mod dot;
mod enumerations;
mod explicit;
mod foreign;
mod format;
mod guards;
mod hoa;
mod python;
mod verilog;

pub use explicit::{Explicit, Outputs};
pub use format::Format;
pub use hoa::{Hoa, escape};

use crate::circuit::controller::Controller;
use crate::error::Error;
use crate::spec::Dialect;

/// Writes a circuit as we do, or as another tool does. `labelled` is called for our own formats that list states.
pub fn write(
    controller: &Controller,
    format: Format,
    dialect: Dialect,
    name: &str,
    labelled: impl FnOnce() -> Result<Explicit, Error>,
) -> Result<Vec<u8>, Error> {
    Ok(match (format, dialect) {
        (Format::Aag | Format::Aig, _) => aiger::write(controller, format, dialect),
        (Format::Verilog, _) => verilog::write(controller, name).into_bytes(),
        (Format::C, _) => c::write(controller, name, c::Unit::Source).into_bytes(),
        (Format::CHeader, _) => c::write(controller, name, c::Unit::Header).into_bytes(),
        (Format::Python, _) => python::write(controller).into_bytes(),
        (Format::Dot, _) => dot::write(controller, &mut labelled()?)?.into_bytes(),
        (Format::Hoa, Dialect::Own) => hoa::write(controller, &mut labelled()?)?.into_bytes(),
        (Format::Hoa, Dialect::Strix) => foreign::strix(controller)?.into_bytes(),
        (Format::Hoa, Dialect::Spot) => foreign::spot(controller)?.into_bytes(),
    })
}
