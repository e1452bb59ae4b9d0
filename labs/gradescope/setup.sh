#!/usr/bin/env bash
# Gradescope runs this once, as root, to build the image that grades every submission.
# Go and the grader come in the zip, so QEMU is all that it fetches.
set -euo pipefail

source_dir=$(cd "$(dirname "$0")" && pwd)
[ -d "$source_dir/turnstile" ] || source_dir=/autograder/source
. "$source_dir/environment.sh"

# Not every way of unpacking a zip keeps the permissions.
chmod +x bin/turnstile "$GOROOT"/bin/* "$GOROOT"/pkg/tool/*/*
bin/turnstile setup

# This fills Go's build cache. It also fails the image's build, rather than every student,
# if the instructor's own solutions do not earn full marks here.
bin/turnstile grade "${labs[@]}"
