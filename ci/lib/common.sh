# shellcheck shell=bash
# Shared by the scripts in ci/. Exit codes: 0 all holds, 1 a finding, 2 bad input or set-up.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
build=$(realpath -m "${BOOTPROOF_BUILD:-$root/build}")
[[ -z ${BOOTPROOF_BUILD:-} ]] || export BOOTPROOF_BUILD=$build

# A finding is always an `exit 1` in so many words. Whatever else fails is set-up.
set -E
trap 'exit 2' ERR
trap 'die interrupted' INT TERM HUP

# shellcheck source=ci/lib/packages.sh
source "$root/ci/lib/packages.sh"

die() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
    exit 2
}

wants_help() {
    [[ " $* " == *" --help "* || " $* " == *" -h "* ]]
}

# Answers --help with the calling script's opening comment.
answer_help() {
    wants_help "$@" || return 0
    awk 'NR > 1 { if (!sub(/^# ?/, "")) exit; print }' "$0" 2>/dev/null ||
        die "cannot write to standard output"
    exit 0
}

no_arguments() {
    answer_help "$@"
    (($# == 0)) || die "takes no arguments; see --help"
}

# make_folder FOLDER: in the build folder.
make_folder() {
    mkdir -p "$1" 2>/dev/null && [[ -w $1 ]] && return
    die "cannot write to $1; set BOOTPROOF_BUILD to a folder that you can write"
}

# build_in FOLDER [CMAKE_OPTION...] [-- TARGET...]: configures and builds, printing only trouble.
# Warnings are errors, unless an option says otherwise.
build_in() {
    local folder=$1 options=(-DBOOTPROOF_WERROR=ON) log
    make_folder "$folder"
    shift
    while (($#)) && [[ $1 != -- ]]; do
        options+=("$1")
        shift
    done
    log=$(cmake -S "$root" -B "$folder" "${options[@]}" 2>&1 &&
        cmake --build "$folder" -j "$(nproc)" ${1:+--target "${@:2}"} 2>&1) && return
    tail -n 40 <<<"$log" >&2
    return 1
}

# build_replayer PROGRAM FLAG...: `bootproof replay` alone, which needs no library but libc.
# It is built by $compiler, or by clang.
build_replayer() {
    mkdir -p "$(dirname "$1")"
    local sources
    mapfile -t sources < <(find "$root"/{alloc,spec/model,fuzz} -name '*.c' \
        -not -path "$root/fuzz/targets/*" -not -path "$root/fuzz/subjects/linux/*" \
        -not -path "*/link/*")
    "${compiler:-clang}" -std=c11 -g -D_DEFAULT_SOURCE "${@:2}" -o "$1" \
        -I"$root"/{alloc/include,fuzz/include,fuzz,spec} "${sources[@]}" "$root/tests/project/replayer.c"
}

# build_table_reader PROGRAM CLANG_FLAG...: runs tests/firmware's fuzz target on fixed inputs.
build_table_reader() {
    local sources
    mapfile -t sources < <(find "$root/alloc" -name '*.c')
    clang -std=c11 -g "${@:2}" -o "$1" -I"$root/alloc/include" "${sources[@]}" \
        "$root"/tests/firmware/{random_inputs,fuzz,generate,oracle,text}.c
}

python_path=$root/ci/lib:$root/cli/fuzz:$root/fuzz/subjects/linux/memblock/probe

# run_python MODULE ARGUMENT...: hands over to a module of ci/lib.
run_python() {
    need python3
    PYTHONPATH=$python_path PYTHONDONTWRITEBYTECODE=1 exec "${launcher[@]}" python3 -m "$@"
}

# need_prover: run_python's module then finds Frama-C and its solvers on PATH.
launcher=()
need_prover() {
    need gcc libc6-dev python3
    launcher=("$root/proofs/prover")
}
