//! What to do about a file that holds a model in a form that is not read.

use std::path::Path;

/// The extensions of each CAD system's own files.
const NATIVE: [(&str, &[&str]); 15] = [
    ("SolidWorks", &["sldprt", "sldasm"]),
    ("CATIA", &["catpart", "catproduct", "3dxml"]),
    ("Inventor", &["ipt", "iam"]),
    ("Fusion", &["f3d", "f3z"]),
    ("Creo or NX", &["prt"]),
    ("Creo or Solid Edge", &["asm"]),
    ("Solid Edge", &["par", "psm"]),
    ("Rhino", &["3dm"]),
    ("FreeCAD", &["fcstd"]),
    ("Parasolid", &["x_t", "x_b", "xmt_txt"]),
    ("ACIS", &["sat", "sab"]),
    ("Open CASCADE", &["brep"]),
    ("AutoCAD", &["dwg"]),
    ("SketchUp", &["skp"]),
    ("JT", &["jt"]),
];

/// By its extension, which Creo follows with a number.
pub(crate) fn advice(path: impl AsRef<Path>) -> Option<String> {
    let name = path.as_ref().file_name()?.to_string_lossy().to_ascii_lowercase();
    let mut extensions = name.split('.').skip(1).collect::<Vec<_>>().into_iter().rev();
    match extensions.find(|own| own.parse::<u32>().is_err())? {
        "zip" => Some("an archive: name it by itself if it holds one model, or else unpack it".into()),
        "7z" | "rar" | "tar" | "tgz" | "gz" | "xz" | "bz2" | "zst" => Some("an archive: unpack it".into()),
        extension => {
            let (system, _) = NATIVE.iter().find(|(_, own)| own.contains(&extension))?;
            Some(format!("a native CAD file, of {system}: export it as STEP"))
        }
    }
}
