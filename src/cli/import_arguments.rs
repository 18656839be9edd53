//! The arguments of the `import` command.

use std::path::PathBuf;

use clap::Args;

use crate::import::{Request, Unit};

#[derive(Args)]
pub(super) struct ImportArguments {
    /// A GeoTIFF, an Esri ASCII grid or an LCP file
    elevation: PathBuf,
    /// The codes of fuel models; an LCP or a file of eight bands has its own
    #[arg(long, value_name = "FILE")]
    fuel: Option<PathBuf>,
    /// Lines such as `14 = 102`, for fuel codes that are not standard
    #[arg(long, value_name = "FILE")]
    codes: Option<PathBuf>,
    /// The unit of the grid, where the file does not say or is wrong
    #[arg(long, value_name = "metres|feet|degrees", value_parser = Unit::parse)]
    cells: Option<Unit>,
    /// The same for its heights
    #[arg(long, value_name = "metres|feet", value_parser = Unit::parse)]
    heights: Option<Unit>,
    /// The folder to write to; nothing in it is overwritten
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl ImportArguments {
    pub fn request(self) -> Request {
        let Self { elevation, fuel, codes, cells, heights, out } = self;
        Request { elevation, fuel, codes, cells, heights, out }
    }
}
