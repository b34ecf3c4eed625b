#!/bin/sh
# embed.sh DIRECTORY NAME...
# Prints C source in which html_NAME_template holds DIRECTORY/NAME.html, with the style sheets and
# scripts that it links to put in place.
set -eu

# shellcheck disable=SC2016 # the dollar signs are for awk
inline_links() {
    directory=$1 "${AWK:-awk}" -F '"' '
        function paste(tag, name,    path, line, status) {
            path = ENVIRON["directory"] "/" name
            print "<" tag ">"
            while ((status = (getline line <path)) > 0) print line
            if (status < 0) exit 1
            print "</" tag ">"
        }
        /^ *<link rel="stylesheet" href=/ { paste("style", $4); next }
        /^ *<script src=/ { paste("script", $2); next }
        { print }' "$1/$2.html"
}

directory=$1
shift
echo '#include "sim/html/html.h"'
for name; do
    page=$(inline_links "$directory" "$name")
    echo "const unsigned char html_${name}_template[] = {"
    printf '%s\n' "$page" | od -A n -v -t u1 | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
done
