#!/bin/sh
# Run once, in this folder, before any check. Change it for your language, or delete it.
set -e
${CC:-cc} -std=c11 -Wall -Wextra -g -o shell main.c shell.c
