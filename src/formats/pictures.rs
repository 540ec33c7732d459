//! Pictures as PNG.

use crate::{Error, Result};

/// `colors` are in sRGB, row by row from the top.
pub(crate) fn png([width, height]: [u32; 2], colors: &[[u8; 3]]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(colors.as_flattened())?;
        writer.finish()
    });
    written.map(|()| bytes).map_err(|error| Error::limit(format!("cannot make a picture: {error}")))
}
