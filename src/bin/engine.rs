//! Shows scenes. The demo and its files are built in, so that it runs from any folder.

/// A laptop with two graphics cards gives OpenGL the faster one to a program that exports these.
#[cfg(windows)]
#[allow(unsafe_code, non_upper_case_globals)]
mod fast_card {
    // SAFETY: nothing else in the program has either name.
    #[unsafe(no_mangle)]
    #[used]
    static NvOptimusEnablement: u32 = 1;
    #[unsafe(no_mangle)]
    #[used]
    static AmdPowerXpressRequestHighPerformance: u32 = 1;
}

macro_rules! bundle {
    ($($folder:literal: $($name:literal)*;)*) => {
        &[$($((concat!($folder, "/", $name), include_bytes!(concat!("../../", $folder, "/", $name))),)*)*]
    };
}

fn main() -> std::process::ExitCode {
    orrery_engine::main(bundle! {
        "scenes": "solar_system.xml";
        "textures": "sun.jpg" "mercury.jpg" "venus.jpg" "mars.jpg" "jupiter.jpg" "saturn.jpg" "uranus.jpg"
            "neptune.jpg" "earth.jpg" "earth_clouds.png" "earth_night.jpg" "earth_normal.jpg"
            "earth_specular.jpg" "moon.jpg" "moon_normal.jpg" "deimos.jpg" "io.jpg" "europa.jpg"
            "ganymede.jpg" "enceladus.jpg" "titan.jpg" "saturn_rings.png" "craters.jpg" "craters_normal.jpg" "milky_way.jpg";
    })
}
