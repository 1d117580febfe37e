//! A program that is started from Explorer gets a console of its own, which closes with it.

use std::io::{IsTerminal, Write};

/// Whether the console was opened for this program. Ask before anything is printed.
#[cfg(windows)]
pub fn is_our_own() -> bool {
    // In a shell's console, the prompt has moved the cursor already.
    let screen = winapi_util::console::screen_buffer_info(winapi_util::HandleRef::stdout());
    let is_blank = screen.is_ok_and(|screen| screen.cursor_position() == (0, 0));
    // cmd.exe sets this, also for a batch file that has cleared the screen.
    is_blank && std::env::var_os("PROMPT").is_none()
}

#[cfg(not(windows))]
pub fn is_our_own() -> bool {
    false
}

pub fn wait_for_enter() {
    if std::io::stdin().is_terminal() {
        let _ = writeln!(std::io::stderr(), "\nPress Enter to close this window.");
        let _ = std::io::stdin().read_line(&mut String::new());
    }
}
