/* Reading a policy's text, `name[:key=value]...`. Letter case and blanks round a word do not
 * matter, and neither does the locale. */
#ifndef POLICY_SPEC_H
#define POLICY_SPEC_H

#include <minibase/policy.h>

/* Part of a string, without a terminator of its own: print it with "%.*s". */
typedef struct mb_word {
    const char *start;
    int length;
} mb_word;

/* The calls below take only a text that has passed this. */
mb_status mb_spec_check_length(const char *text);

/* Compares without regard to letter case. */
bool mb_word_is(mb_word word, const char *name);

/* What stands before the first colon. */
mb_word mb_spec_name(const char *text);

/* Fills `values` from what follows the name, and from the presets of `type`. `label` becomes the
 * value of `as=`, and is left alone if there is none. */
mb_status mb_spec_parse(const mb_policy_type *type, const char *text,
                        mb_parameter_value values[MB_MAX_POLICY_PARAMETERS], mb_word *label);

#endif
