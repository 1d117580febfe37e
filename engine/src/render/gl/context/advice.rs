//! What a user can do when OpenGL does not start on this system.

pub const ADVICE: &str = if cfg!(windows) {
    "install the newest driver from the maker of the graphics card (Intel, AMD or NVIDIA).\n\
    With none, as in a virtual machine, install Microsoft's \"OpenCL, OpenGL, and Vulkan Compatibility Pack\""
} else if cfg!(target_os = "macos") {
    "every Mac since 2010 has OpenGL 3.3, but a virtual machine may not"
} else {
    "install Mesa, which needs no graphics card. \
    On Debian or Ubuntu that is libegl1, libegl-mesa0 and libgl1-mesa-dri"
};

#[cfg(feature = "viewer")]
pub const WINDOW_ADVICE: &str = if cfg!(windows) {
    ADVICE
} else if cfg!(target_os = "macos") {
    "a window needs a user at the screen, which a remote shell does not have;\n\
    or draw with no window: engine render SCENE -o image.png"
} else {
    "on Debian or Ubuntu, install libegl1 libegl-mesa0 libgl1-mesa-dri \
    libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0;\n\
    or draw with no window: engine render SCENE -o image.png"
};
