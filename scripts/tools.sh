# What the scripts share.

# Tools that the scripts install for themselves go here.
tools="${XDG_CACHE_HOME:-$HOME/.cache}/bevy_stylize"

# Without this, Mesa's search for a Wayland display prints errors for every app that starts.
export XDG_RUNTIME_DIR="${XDG_RUNTIME_DIR:-${TMPDIR:-/tmp}}"

target_folder() {
    cargo metadata --no-deps --format-version 1 | sed 's/.*"target_directory":"\([^"]*\)".*/\1/'
}

# Usage: from_conda_forge FOLDER ADVICE PACKAGE...
# Installs the packages in $tools/FOLDER, once. With no micromamba, it gives the advice and exits.
from_conda_forge() {
    local folder="$tools/$1" advice="$2"
    shift 2
    [ ! -e "$folder/installed" ] || return 0
    command -v micromamba >/dev/null || {
        echo "$advice" >&2
        exit 1
    }
    echo "Installing $* in $folder" >&2
    micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "$@" >&2
    touch "$folder/installed"
}
