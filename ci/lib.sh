# shellcheck shell=bash
# Shared by the scripts in this folder. Sourcing it moves to the repository's root.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

say() { printf '== %s\n' "$*" >&2; }

die() {
    printf 'error: %s\n' "$*" >&2
    exit 1
}

# Runs a command while no other script holds the same lock: LOCK COMMAND...
alone() (
    mkdir -p target/tools
    exec 9>"target/tools/$1.lock"
    if command -v flock >/dev/null; then flock 9; fi
    "${@:2}" 9>&-
)

# Installs whichever of the named Debian packages are missing.
need_packages() { are_installed "$@" || alone packages install_packages "$@"; }

are_installed() {
    command -v dpkg-query >/dev/null &&
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>&1 | sort -u) == installed ]]
}

install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        say "Not a Debian system; assuming the equivalents of these are installed: $*"
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        are_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "Installing missing packages: ${missing[*]}"
    ((EUID == 0)) || as_root=(sudo)
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    "${apt[@]}" update >&2
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# Runs Debian's cargo, which has the standard library's source for targets that rustup lacks.
cross_cargo() {
    PATH="/usr/bin:$PATH" RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$@"
}

need_cross_cargo() { need_packages rustc-web cargo-web rust-web-src rust-web-clippy; }

# Runs a 64-bit ARM program. Without the library path, the cross compiler's loader takes the C library
# of `ci/release arm64` where that is installed, and the mismatched pair hangs when a thread starts.
arm_runner=(timeout 600 qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=/usr/aarch64-linux-gnu/lib)

# Runs cargo for 64-bit ARM, in release mode, with qemu-user as its runner: COMMAND [ARGUMENT...]
# It leaves the compiler's version in target/neon/compiler.
arm_cargo() (
    local target=aarch64-unknown-linux-gnu cargo=(cargo) rustc=rustc
    # Empty flags override the caller's and any in a cargo configuration, such as target-cpu.
    export CARGO_ENCODED_RUSTFLAGS='' CARGO_INCREMENTAL=0
    if [[ $(uname -sm) != "Linux aarch64" ]]; then
        need_packages qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
        export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
        export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=${arm_runner[*]}
    fi
    if [[ ! -d $(rustc --print target-libdir --target "$target") ]]; then
        need_cross_cargo
        cargo=(cross_cargo -Zbuild-std) rustc=/usr/bin/rustc
    fi
    mkdir -p target/neon
    "$rustc" --version >target/neon/compiler
    "${cargo[@]}" "$1" --quiet --locked --release --target "$target" --target-dir target/neon "${@:2}"
)

# What building ledrig needs besides Rust. simavr is compiled from source, with bindgen.
need_build_tools() {
    command -v cargo >/dev/null || die "cargo is not on PATH; install Rust first"
    need_packages build-essential git libclang-dev libelf-dev libzstd-dev pkg-config zlib1g-dev
}

# Puts COMMAND on PATH from PyPI's PACKAGE at VERSION, installing it under target/ if need be.
need_python_tool() {
    alone "$1" install_python_tool "$@"
    export PATH="$PWD/target/tools/$1/bin:$PATH"
}

install_python_tool() {
    local command=$1 requirement="$2==$3" venv=$PWD/target/tools/$1
    if [[ $(cat "$venv/requirement" 2>/dev/null) != "$requirement in $venv" ]]; then
        need_packages python3-venv
        say "Installing $requirement"
        python3 -m venv --clear "$venv"
        "$venv/bin/pip" install --quiet --disable-pip-version-check "$requirement" >&2
        echo "$requirement in $venv" >"$venv/requirement"
    fi
    [[ -x $venv/bin/$command ]] || die "$requirement has no command $command"
}

# Sets LEDRIG to the binary, building it unless LEDRIG names one already.
need_ledrig() {
    if [[ -z ${LEDRIG-} ]]; then
        need_build_tools
        cargo build --locked --package ledrig
        LEDRIG=${CARGO_TARGET_DIR:-target}/debug/ledrig
    fi
    LEDRIG=$(realpath "$(command -v "$LEDRIG")")
}

# The same, but any that it builds is for timing.
need_release_ledrig() {
    if [[ -z ${LEDRIG-} ]]; then
        need_build_tools
        cargo build --locked --release --package ledrig --no-default-features
        LEDRIG=${CARGO_TARGET_DIR:-target}/release/ledrig
    fi
    need_ledrig
}

# Runs rigs into the folder $1, leaving the exit status in run_status. Fails if no report is written.
run_for_report() {
    rm -f "$1/report.json"
    run_status=0
    "$LEDRIG" run --out "$1" -- "${@:2}" || run_status=$?
    [[ -f $1/report.json ]] || die "ledrig exited with $run_status and wrote no report"
}

# Gates the report in the folder $1 on the baseline $2.
gate_and_summarise() {
    local status=0
    rm -f "$1/gate.md"
    "$LEDRIG" gate "$1/report.json" --baseline "$2" || status=$?
    summarise "$1/gate.md" "$1/summary.md"
    return "$status"
}

# Adds those of the Markdown files that exist to GitHub's job summary, if there is one.
summarise() {
    local file
    for file in "$@"; do
        if [[ -n ${GITHUB_STEP_SUMMARY-} && -f $file ]]; then
            cat "$file" - <<<"" >>"$GITHUB_STEP_SUMMARY"
        fi
    done
}

workspace_version() { sed -n 's/^version = "\(.*\)"$/\1/p' Cargo.toml; }

# Names everything that ledrig is built from. An action's copy of it is no git repository.
sources_digest() {
    find Cargo.lock Cargo.toml drivers hil rigs udev \( -name target -o -name node_modules \) -prune -o -type f -print0 |
        LC_ALL=C sort -z | xargs -0 sha256sum | sha256sum | cut -d' ' -f1
}
