# Sourced after cross.sh: a throw-away Wine, on a display of its own, for as long as the script runs.
need_packages wine wine64 xvfb xdotool g++-mingw-w64-x86-64-posix "${TO_DRAW[@]}" "${FOR_A_WINDOW[@]}"

declare -r SCRATCH=$(mktemp -d)
export WINEPREFIX="$SCRATCH/wine" WINEDLLOVERRIDES="mscoree,mshtml=" WINEDEBUG=-all

# wait_for WHAT COMMAND...
wait_for() {
    local -r what=$1 deadline=$((SECONDS + 120))
    shift
    until "$@" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || { echo "Gave up waiting for $what." >&2; return 1; }
        sleep 0.2
    done
}

Xvfb -displayfd 3 -screen 0 1280x1024x24 -nolisten tcp -noreset 3>"$SCRATCH/display" 2>/dev/null &
declare -ri X_SERVER=$!
trap 'wineserver -k || true; kill $X_SERVER; wineserver -w; rm -rf "$SCRATCH"' EXIT
wait_for Xvfb test -s "$SCRATCH/display"
export DISPLAY=":$(<"$SCRATCH/display")"
unset WAYLAND_DISPLAY
wineboot -i >/dev/null 2>&1

# Rust's library imports this from Windows 10, and Wine 8 lacks it.
declare -r RANDOM_DLL="$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"
[[ -e $RANDOM_DLL ]] || x86_64-w64-mingw32-gcc -shared -o "$RANDOM_DLL" -x c - -ladvapi32 <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
C

# Uses an engine.exe as a user would: in a window, with wildcards, and with a file that is not there.
try_engine() (
    local -r engine=$(realpath "$1")
    local window
    need_packages imagemagick
    mkdir "$SCRATCH/user" && cd "$SCRATCH/user"
    echo '<world><window width="500" height="400"/><camera><position x="3" y="2" z="4"/></camera>
        <group><models><model generate="cone 1 2 9 3"/></models></group></world>' | tee "my scene.xml" >other.xml

    [[ $(wine "$engine" check --json '*.xml' | wc -l) == 2 ]]
    wine "$engine" render other.xml -o drawn.png

    # Explorer starts a program on a dropped file with the file's full name, from any folder.
    (cd / && exec wine "$engine" "$(winepath -w "$OLDPWD/my scene.xml")") &
    wait_for "a window" xdotool search --onlyvisible --name 'my scene.xml'
    window=$(xdotool search --onlyvisible --name 'my scene.xml')
    shows_the_scene() { import -window "$window" shown.png && compare -metric AE -fuzz 2% shown.png drawn.png null:; }
    title_has() { xdotool getwindowname "$window" | grep "$1"; }
    wait_for "the image that render draws" shows_the_scene
    echo '<world><group>' >"my scene.xml"
    wait_for "the error in the title" title_has error
    xdotool windowfocus --sync "$window" key ctrl+q
    wait $!

    # In a console of its own, a failure stays to be read.
    wine start "$(winepath -w "$engine")" missing.xml
    console() { xdotool search --onlyvisible --class conhost; }
    has_closed() { ! console; }
    wait_for "a console" console
    # There is no event for "did not close", so it is given time to.
    sleep 3
    window=$(console)
    xdotool windowfocus --sync "$window" key Return
    wait_for "the console to close" has_closed
    echo "engine.exe works under Wine."
)
