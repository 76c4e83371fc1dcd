# Sourced by ./run. An environment counts as ready only once its stamp is written, so an
# interrupted set-up is simply done again.

find_python() {
    for candidate in ${PYTHON:+"$PYTHON"} python3 python3.13 python3.12 python3.11 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            python=$candidate
            return
        fi
        [ -z "${PYTHON-}" ] || break
    done
    found=$("${PYTHON:-python3}" --version 2>&1) || found="no Python"
    echo "lifetest needs Python 3.11 or newer, but found $found." >&2
    echo "Install one, or name it: PYTHON=/path/to/python3.12 ./run" >&2
    exit 1
}

# An editable install points at this folder, so a moved clone is set up again.
stamp() { { cat requirements.lock pyproject.toml; pwd -P; } | cksum; }

is_ready() { [ "$(cat "$1/stamp" 2>/dev/null)" = "$(stamp)" ] && "$1/bin/python" -c ''; }

make_environment() {
    find_python
    echo "Setting up $1; this happens once." >&2
    rm -f "$1/stamp"
    "$python" -m venv --clear "$1"
}

install_into() {
    target=$1
    shift
    "$target/bin/python" -m pip install --quiet --disable-pip-version-check "$@"
}

set_up() {
    is_ready "$1" && return
    make_environment "$1"
    install_into "$1" --no-deps --requirement requirements.lock
    install_into "$1" --no-deps --no-build-isolation --editable .
    stamp >"$1/stamp"
}

# The peers have version limits of their own, so they get their own environment.
set_up_benchmark() {
    is_ready "$1" && return
    make_environment "$1"
    install_into "$1" --editable '.[benchmark]' "$(grep '^numpy==' requirements.lock)"
    stamp >"$1/stamp"
}
