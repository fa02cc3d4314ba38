# What the checks of other platforms share. Each runs on Debian 12 on x86-64, and takes the
# checkout to test as its argument: by default, this one.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
checkout=$(cd "${1:-$here/../..}" && pwd)
scratch=${HEADRACE_CI_SCRATCH:-$(mktemp -d)}
mkdir -p "$scratch"
at_exit() { :; }
trap 'at_exit; [ -n "${HEADRACE_CI_SCRATCH:-}" ] || rm -rf "$scratch"' EXIT
export HEADRACE_CHECKED=0 HEADRACE_CACHE_DIR=$scratch/cache
unset HEADRACE_JIT

need_packages() {
    local found
    found=$(dpkg-query -W -f '${Status}\n' "$@" 2>/dev/null | grep -c 'ok installed' || true)
    [ "$found" != $# ] || return 0
    local sudo=
    [ "$(id -u)" = 0 ] || sudo=sudo
    $sudo apt-get update -qq || true # one source that is out of reach need not stop the others
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Make $bin, an environment with these requirements.
make_tools() {
    [ -d "$scratch/tools" ] || python3 -m venv "$scratch/tools"
    bin=$scratch/tools/bin
    [ -x "$bin/uv" ] || "$bin/pip" install -q uv
    [ $# = 0 ] || "$bin/uv" pip install -q --python "$bin/python" "$@"
}

# Set $wheel to the checkout's wheel for this machine, unless HEADRACE_CI_WHEEL has it already.
find_wheel() {
    wheel=${HEADRACE_CI_WHEEL:-}
    [ -z "$wheel" ] || return 0
    "$bin/pip" wheel -q --no-deps --wheel-dir "$scratch/dist" "$checkout"
    wheel=$(echo "$scratch"/dist/*.whl)
}

# Install into a folder, for a platform and a Python, some requirements.
install_for() {
    "$bin/uv" pip install -q --python "$bin/python" --only-binary :all: \
        --target "$1" --python-platform "$2" --python-version "$3" "${@:4}"
}
