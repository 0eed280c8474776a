# shellcheck shell=bash
# Sourced by the test and benchmark scripts: installs what they lack, or names it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$root"

# Debian's packages are for Debian's own Python, which may not be the first on PATH.
if command -v dpkg-query >/dev/null; then python=${PYTHON:-/usr/bin/python3}; else python=${PYTHON:-python3}; fi
export MORSED=$root/artifacts/bin/MorseDaemon.Cli/release/morsed

need_debian() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian. This step needs your system's equivalents of: $*"
        return
    fi
    local package missing=() sudo=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing Debian packages: ${missing[*]}"
    ((EUID == 0)) || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

need_python() {
    need_debian python3-grpcio python3-protobuf python3-numpy python3-pytest
}

need_npm() {
    command -v npm >/dev/null || { echo "This step needs Node.js 20 or later, with npm." >&2; exit 2; }
    if [[ ! node_modules/.package-lock.json -nt package-lock.json ]]; then
        echo "Installing the npm packages in package-lock.json"
        npm ci --no-audit --no-fund --loglevel=error
    fi
}

need_typescript() {
    need_npm
    npm run --silent --workspace clients/typescript build
}

need_build() {
    [[ ${built:-} ]] || dotnet build MorseDaemon.sln -c Release --verbosity quiet
    built=yes
}
