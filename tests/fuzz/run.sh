#!/bin/sh
# run.sh FOLDER SECONDS FUZZER...: runs each fuzz_NAME in turn. Its corpus grows in
# FOLDER/corpus/NAME, from tests/fuzz/NAME or else from the gallery, and tests/fuzz/NAME.dict is its
# dictionary where there is one.
set -eu
folder=$1
seconds=$2
shift 2
for fuzzer in "$@"; do
    name=${fuzzer##*/fuzz_}
    seeds=tests/fuzz/$name
    dictionary=
    [ -f "$seeds.dict" ] && dictionary=-dict=$seeds.dict
    [ -d "$seeds" ] || seeds=problems
    mkdir -p "$folder/corpus/$name"
    ASAN_OPTIONS=allocator_may_return_null=1 "$fuzzer" -max_total_time="$seconds" -timeout=20 \
        -artifact_prefix="$folder/$name-" $dictionary "$folder/corpus/$name" "$seeds"
done
