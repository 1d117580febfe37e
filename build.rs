//! Makes the Windows programs stand alone: an icon, the C++ library linked in, and a wish for the
//! faster of two graphics cards.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const ICON: &str = "packaging/orrery.ico";
/// As on Linux and macOS. Windows gives the main thread 1 MB.
const STACK_BYTES: u32 = 8 << 20;
/// Drivers look for these among a program's exports; `src/bin/engine.rs` defines them.
const FAST_CARD_SYMBOLS: [&str; 2] = [
    "NvOptimusEnablement",
    "AmdPowerXpressRequestHighPerformance",
];

fn main() {
    println!("cargo::rerun-if-changed={ICON}");
    if env::var("CARGO_CFG_TARGET_OS").as_deref() != Ok("windows") {
        return;
    }

    if env::var("CARGO_CFG_TARGET_ENV").as_deref() == Ok("msvc") {
        link_with_msvc();
    } else if let Err(cause) = link_with_mingw() {
        println!("cargo::warning=engine.exe may need MinGW's libraries beside it: {cause}");
    }
    if let Err(cause) = winresource::WindowsResource::new()
        .set_icon(ICON)
        .set("ProductName", "Orrery")
        .compile()
    {
        println!("cargo::warning=the programs will have no icon: {cause}");
    }
}

fn link_with_msvc() {
    println!("cargo::rustc-link-arg-bins=/STACK:{STACK_BYTES}");
    for symbol in FAST_CARD_SYMBOLS {
        println!("cargo::rustc-link-arg-bin=engine=/EXPORT:{symbol},DATA");
    }
}

fn link_with_mingw() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rustc-link-arg-bins=-Wl,--stack,{STACK_BYTES}");

    let exports = folder.join("exports.def");
    let lines = FAST_CARD_SYMBOLS.map(|symbol| format!("{symbol} DATA\n"));
    fs::write(&exports, format!("EXPORTS\n{}", lines.concat()))?;
    println!("cargo::rustc-link-arg-bin=engine={}", exports.display());

    // meshopt asks for `stdc++`. In a folder that has only the static library, the linker takes that.
    let is_cross = env::var("HOST")? != env::var("TARGET")?;
    let compiler = if is_cross {
        "x86_64-w64-mingw32-g++"
    } else {
        "g++"
    };
    let answer = Command::new(compiler)
        .arg("-print-file-name=libstdc++.a")
        .output()?;
    fs::copy(
        Path::new(str::from_utf8(&answer.stdout)?.trim()),
        folder.join("libstdc++.a"),
    )?;
    println!("cargo::rustc-link-search=native={}", folder.display());
    Ok(())
}
