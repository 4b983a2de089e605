//! Controllers, monitors and shields in their file formats.

mod aiger;
mod c;
mod c_file;
mod c_macros;
mod c_names;
mod c_shield;
mod c_types;
mod dot;
mod enumerations;
mod explicit;
mod foreign;
mod format;
mod guards;
mod hoa;
mod python;
mod python_shield;
mod schematic;
mod verilog;

pub use explicit::{Edge, Explicit, Outputs};
pub use format::Format;
pub use hoa::{Hoa, escape};
pub use schematic::circuit_picture;

use self::c_file::Unit;
use crate::circuit::controller::Controller;
use crate::circuit::design::Design;
use crate::circuit::shield::ShieldLogic;
use crate::error::Error;
use crate::spec::Dialect;

/// Writes a circuit as we do, or as another tool does. `listed` is called for the formats that list states.
pub fn write(
    controller: &Controller,
    format: Format,
    dialect: Dialect,
    name: &str,
    listed: impl FnOnce() -> Result<Explicit, Error>,
) -> Result<Vec<u8>, Error> {
    Ok(match (format, dialect) {
        (Format::Dot, _) => dot::write(controller, &mut listed()?)?.into_bytes(),
        (Format::Hoa, Dialect::Own) => hoa::write(controller, &mut listed()?)?.into_bytes(),
        (Format::Hoa, Dialect::Strix) => foreign::strix(controller, listed()?)?.into_bytes(),
        (Format::Hoa, Dialect::Spot) => foreign::spot(controller, listed()?)?.into_bytes(),
        _ => write_design(&controller.design(), format, dialect, name)?,
    })
}

/// Writes a circuit in a format that lists no states.
pub fn write_design(
    design: &Design,
    format: Format,
    dialect: Dialect,
    name: &str,
) -> Result<Vec<u8>, Error> {
    Ok(match format {
        Format::Aag | Format::Aig => aiger::write(design, format, dialect),
        Format::Verilog => verilog::write(design, name).into_bytes(),
        Format::C => c::write(design, name, Unit::Source).into_bytes(),
        Format::CHeader => c::write(design, name, Unit::Header).into_bytes(),
        Format::Python => python::write(design).into_bytes(),
        Format::Hoa | Format::Dot => return Err(design.purpose.cannot_be_listed()),
    })
}

/// Code searches a shield's diagram, and hardware has gates for that search.
pub fn write_shield(shield: &ShieldLogic, format: Format, name: &str) -> Result<Vec<u8>, Error> {
    let text = match format {
        Format::C => c_shield::write(shield, name, Unit::Source),
        Format::CHeader => c_shield::write(shield, name, Unit::Header),
        Format::Python => python_shield::write(shield),
        _ => {
            let aig = shield.circuit();
            return write_design(&shield.design(&aig), format, Dialect::Own, name);
        }
    };
    Ok(text.into_bytes())
}
