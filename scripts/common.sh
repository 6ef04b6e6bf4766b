# Set-up that the scripts share. Source it from the project's root.

LIBRARY_PACKAGES=(libc6-dev libyaml-dev libhdf5-dev librandom123-dev libxxhash-dev libcsv-dev libexpat1-dev
    libopenblas-dev liblapacke-dev libcairo2-dev)
BUILD_PACKAGES=(gcc g++ clang cmake ninja-build pkg-config fonts-dejavu-core "${LIBRARY_PACKAGES[@]}")
TEST_PACKAGES=(libcriterion-dev libsimde-dev python3 libopenmpi-dev openmpi-bin locales)

# Installs those of the Debian packages that are missing, and says which.
need_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so nothing is installed. Needed, by their Debian names: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing the missing packages: ${missing[*]}"
    if ((EUID != 0)); then
        as_root=(sudo)
        if ! command -v sudo >/dev/null; then
            echo "That needs root. As root, run: apt-get install ${missing[*]}" >&2
            exit 1
        fi
    fi
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# build FOLDER [CMAKE OPTION]...
build() {
    local folder=$1 generator=()
    shift
    [[ -f $folder/CMakeCache.txt ]] || generator=(-G Ninja)
    cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
    cmake --build "$folder" --parallel "$(nproc)"
}

# share_objects CACHE BASE: later builds of any copy of the source under BASE reuse each other's objects.
share_objects() {
    need_packages ccache
    export CMAKE_C_COMPILER_LAUNCHER=ccache CMAKE_CXX_COMPILER_LAUNCHER=ccache
    export CCACHE_DIR=$1 CCACHE_BASEDIR=$2 CCACHE_NOHASHDIR=1
}

# Puts a Python environment with these packages from PyPI at the front of the PATH.
need_python() {
    need_packages python3 python3-venv
    [[ -x build/venv/bin/pip ]] || python3 -m venv build/venv
    export PATH=$PWD/build/venv/bin:$PATH
    pip install --quiet --disable-pip-version-check "$@"
}
