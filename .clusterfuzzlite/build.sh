#!/usr/bin/env bash
# Builds the fuzz targets into $OUT, each with its options and seeds. Run it from the top of the
# checkout, with CC, CFLAGS, LIB_FUZZING_ENGINE and OUT set. It links with CXX and CXXFLAGS if set.
set -euo pipefail
: "${CC:?}" "${CFLAGS?}" "${LIB_FUZZING_ENGINE:?}" "${OUT:?}"
mkdir -p "$OUT"
out=$(realpath "$OUT")
build=$(mktemp -d "${WORK:-${TMPDIR:-/tmp}}/bootproof.XXXXXX")
trap 'rm -rf "$build"' EXIT

linker="$CC $CFLAGS"
[[ -z ${CXX:-} ]] || linker="$CXX ${CXXFLAGS:-$CFLAGS}"
read -ra compiler <<<"$CC $CFLAGS"
"${compiler[@]}" -c fuzz/subjects/plain/link/one_process.c -o "$build/one_process.o"

# The image that runs the targets has no Jansson, so it is linked in.
cmake -S . -B "$build" -DCMAKE_BUILD_TYPE=None -DBOOTPROOF_WERROR=OFF \
    -DBOOTPROOF_FUZZING_ENGINE="$LIB_FUZZING_ENGINE" \
    -DJANSSON_LIBRARY="$("${compiler[@]}" -print-file-name=libjansson.a)" \
    -DCMAKE_C_LINK_EXECUTABLE="$linker <OBJECTS> $build/one_process.o -o <TARGET> <LINK_LIBRARIES>"

# package TARGET MAX_LENGTH SEED_FOLDER
package() {
    cmake --build "$build" -j "$(nproc)" --target "$1_libfuzzer"
    cp "$(find "$build" -type f -name "$1_libfuzzer")" "$out/$1"
    printf '[libfuzzer]\nmax_len = %s\nlen_control = 0\n' "$2" >"$out/$1.options"
    if [[ -d corpus/$3 ]]; then
        (cd corpus && cmake -E tar cf "$out/$1_seed_corpus.zip" --format=zip "$3")
    fi
}

for target in bootmem memblock lockstep; do
    package "$target" 1024 "inputs/$target"
done
package trace 4096 traces
package log 4096 logs
