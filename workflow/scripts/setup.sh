# Sourced by ./run. An environment counts as ready only once its stamp is written, so an
# interrupted set-up is simply done again.

# The newest Python for which every locked package has a wheel; immutables has none after it.
newest_minor=13

is_supported() { "$1" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; }

has_wheels() {
    "$1" -c "import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, $newest_minor))" 2>/dev/null
}

# Debian ships the module that a new environment needs in a separate package.
is_best() { has_wheels "$1" && "$1" -c 'import ensurepip' 2>/dev/null; }

find_python() {
    if [ -n "${PYTHON-}" ]; then
        set -- "$PYTHON"
    else
        set -- python3 python3.13 python3.12 python3.11 python python3.14
    fi
    for suits in is_best is_supported; do
        for python; do
            if "$suits" "$python"; then return; fi
        done
    done
    found=$("$1" --version 2>&1) || found="no Python"
    echo "lifetest needs Python 3.11 or newer, but found $found." >&2
    echo "Install one, or name it: PYTHON=/path/to/python3.12 ./run" >&2
    exit 1
}

explain_missing_wheels() {
    has_wheels "$python" && return
    echo "Some locked packages have no wheel for $("$python" --version), so the set-up needs a C" >&2
    echo "compiler and Python's headers. Python 3.11 to 3.$newest_minor needs neither: install one," >&2
    echo "or name it: PYTHON=/path/to/python3.$newest_minor ./run" >&2
}

# An editable install points at this folder, so a moved clone is set up again.
stamp() { { cat requirements.lock pyproject.toml workflow/scripts/install_quarto.py; pwd -P; } | cksum; }

is_stamped() { [ "$(cat "$1/stamp" 2>/dev/null)" = "$(stamp)" ]; }

# `pip install .` puts a copy in place of the editable install, and edits never reach the copy.
runs_checkout() {
    "$1/bin/python" -I -c 'import lifetest, os, sys
sys.exit(not os.path.samefile(lifetest.__file__, "src/lifetest/__init__.py"))' 2>/dev/null
}

is_ready() { is_stamped "$1" && runs_checkout "$1"; }

make_environment() {
    find_python
    echo "Setting up $1; this happens once." >&2
    rm -f "$1/stamp"
    "$python" -m venv --clear "$1"
}

install_into() {
    target=$1
    shift
    "$target/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile "$@"
}

install_locked() {
    target=$1
    shift
    install_into "$target" --constraint requirements.lock "$@"
}

# What a build needs, and no more.
set_up() {
    is_ready "$1" && return
    if is_stamped "$1" && "$1/bin/python" -c ''; then
        echo "Pointing $1 back at src/." >&2
        install_into "$1" --no-deps --no-build-isolation --editable .
    else
        make_environment "$1"
        explain_missing_wheels
        install_locked "$1" hatchling editables --editable '.[workflow]' || {
            explain_missing_wheels # again, below the compiler's errors
            exit 1
        }
    fi
    stamp >"$1/stamp"
}

# An extra of pyproject.toml, on top of that.
set_up_with() {
    set_up "$1"
    [ -e "$1/has-$2" ] && return
    echo "Adding the $2 packages to $1; this happens once." >&2
    install_locked "$1" --editable ".[$2]"
    : >"$1/has-$2"
}

# The installer says why it failed. The build then goes on, and the next ./run tries again.
set_up_quarto() {
    [ -x "$1/bin/quarto" ] && return
    [ -e "$1/has-conda" ] || { install_locked "$1" --editable '.[conda]' && : >"$1/has-conda"; } || true
    "$1/bin/python" workflow/scripts/install_quarto.py || command -v quarto >/dev/null ||
        echo "Without Quarto, the report falls back on pandoc." >&2
}

# Snakemake does not quote the path of the Python that runs a script. If that path needs quotes,
# this prints the path of a link to the environment, in the user's cache.
plain_path_to() {
    case "$PWD" in
    *[!A-Za-z0-9/._+@-]*)
        link="${XDG_CACHE_HOME:-$HOME/.cache}/lifetest/venv-$(pwd -P | cksum | tr ' ' -)"
        mkdir -p "${link%/*}" && ln -sfn "$PWD/$1" "$link" && echo "$link"
        ;;
    *) echo "$PWD/$1" ;;
    esac
}

# The peers have version limits of their own, so they get their own environment.
set_up_benchmark() {
    is_ready "$1" && return
    make_environment "$1"
    install_into "$1" --editable '.[benchmark]' "$(grep '^numpy==' requirements.lock)"
    stamp >"$1/stamp"
}

# Copies, so that no edit reaches the build. One that is already there is the user's, and is kept.
copy_notebooks() {
    mkdir -p "$1"
    for notebook in papers/*/notebook.ipynb; do
        [ -f "$notebook" ] || continue
        paper=$(basename "$(dirname "$notebook")")
        [ -e "$1/$paper" ] || cp -R "papers/$paper" "$1/$paper"
    done
    echo "The notebooks are copies, in $1/. Delete a paper's folder there for a fresh one." >&2
}
