# shellcheck shell=bash
# Bash completion for minibase. Commands, options and policies come from the program itself.

# The words that may stand at the cursor. Where there are none, bash offers file names.
_minibase_words() {
    local program=$1 command=$2 previous=$3 current=$4
    if ((COMP_CWORD == 1)); then
        "$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'
        echo --help --version
        return
    fi
    case $previous in
    --policy | --as) "$program" policies | sed -n 's/^\([a-z0-9][a-z0-9-]*\)  .*/\1/p' ;;
    --output) echo table csv json rates ;;
    --format) echo native references arc csv tsv oracle-general ;;
    --header) echo yes no ;;
    --radix) echo 10 16 ;;
    *)
        case $COMP_CWORD:$command:$current in
        *:*:-*) "$program" "$command" --help | grep -oE -- '--[a-z][a-z-]+' | sort -u ;;
        2:db:*) echo create info check dump backup compact ;;
        2:heap:*) echo load scan list drop ;;
        2:btree:*) echo load get put delete scan show list drop ;;
        esac
        ;;
    esac
}

_minibase() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} listed='' words
    # Bash splits --policy=lru into three words.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    if [[ $previous == --policy && $current == *,* ]]; then
        listed=${current%,*},
        current=${current##*,}
    fi
    words=$(_minibase_words "${COMP_WORDS[0]}" "${COMP_WORDS[1]}" "$previous" "$current" 2>/dev/null)
    mapfile -t COMPREPLY < <(compgen -P "$listed" -W "$words" -- "$current")
}

complete -o default -F _minibase minibase
