//! Where a page gets three.js.

use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use orrery_geometry::input::{Diagnostic, read_file};
use orrery_geometry::limits::FILE_BYTES;
use serde_json::{Value, json};

/// `scripts/web/package.json` has the same version, which the hashes below are of.
const VERSION: &str = "0.180.0";
const CDN: &str = "https://cdn.jsdelivr.net/npm";

struct Module {
    /// By which it is imported.
    name: &'static str,
    /// In the npm package.
    path: &'static str,
    hash: &'static str,
}

const MODULES: [Module; 3] = [
    Module {
        name: "three",
        path: "build/three.module.min.js",
        hash: "sha384-G204cH8yiGRBsIeOd0ayBXn7MSDuf0X5To614xt+2b1ApqNUxAWn/XqL8Xilauyd",
    },
    Module {
        name: "three/core",
        path: "build/three.core.min.js",
        hash: "sha384-Aa12tAyxIBJJAFu3qP8FVQCMM0U5JQGdmu9Plhyw4kRdmajEzNw8jChNzDqgEu9x",
    },
    Module {
        name: "three/orbit",
        path: "examples/jsm/controls/OrbitControls.js",
        hash: "sha384-tLl9+KfQJPCciIc85xSuJobNxPRrzSLDNrDFvDDTKE7fA9XvUq4UImkENfnQRUvW",
    },
];

/// `place` is an address or a folder; with none, the CDN serves.
pub(super) fn import_map(place: Option<&str>) -> Result<Value, Diagnostic> {
    match place {
        None => Ok(linked(&format!("{CDN}/three@{VERSION}"))),
        Some(folder) if Path::new(folder).is_dir() => copied(Path::new(folder)),
        Some(address) if address.starts_with(['/', '.']) || address.contains("://") => {
            Ok(linked(address.trim_end_matches('/')))
        }
        Some(other) => Err(Diagnostic::error("there is no such folder")
            .in_file(Path::new(other))
            .hint(advice())),
    }
}

fn advice() -> String {
    format!(
        "give the folder node_modules/three that `npm install three@{VERSION}` makes, or its address"
    )
}

fn linked(package: &str) -> Value {
    let mut map = json!({});
    for Module { name, path, hash } in MODULES {
        let address = format!("{package}/{path}");
        map["imports"][name] = address.as_str().into();
        map["integrity"][address] = hash.into();
    }
    map
}

/// A page that is opened from disk may not import the files beside it, so they go inside.
fn copied(folder: &Path) -> Result<Value, Diagnostic> {
    let mut map = json!({});
    for Module { name, path, .. } in MODULES {
        let bytes =
            read_file(&folder.join(path), FILE_BYTES).map_err(|error| error.hint(advice()))?;
        let text = String::from_utf8_lossy(&bytes).replace("./three.core.min.js", "three/core");
        map["imports"][name] = format!(
            "data:text/javascript;base64,{}",
            BASE64_STANDARD.encode(text)
        )
        .into();
    }
    Ok(map)
}
