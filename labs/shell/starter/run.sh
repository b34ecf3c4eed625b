#!/bin/sh
# Starts your program with the number of frames. The current folder holds Project1/ and is not this
# one, so name your own files through "$here". For other languages:
#   exec java -cp "$here" Main "$@"
#   exec python3 "$here/shell.py" "$@"
here=$(dirname "$0")
exec "$here/shell" "$@"
