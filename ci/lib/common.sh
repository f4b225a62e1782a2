# shellcheck shell=bash
# Shared by the scripts in ci/. Exit codes: 0 all holds, 1 a finding, 2 bad input or set-up.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

die() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
    exit 2
}

# Answers --help with the calling script's opening comment.
answer_help() {
    local argument
    for argument in "$@"; do
        if [[ $argument == --help || $argument == -h ]]; then
            sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"
            exit 0
        fi
    done
}

# need GROUP...: installs what is missing from these groups of ci/packages.txt.
need() {
    "$root/ci/install" "$@" || exit 2
}

# run_python MODULE ARGUMENT...: hands over to a module of ci/lib.
run_python() {
    PYTHONPATH=$root/ci/lib PYTHONDONTWRITEBYTECODE=1 exec python3 -m "$@"
}
