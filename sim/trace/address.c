#include "sim/trace/address.h"

#include <ctype.h>

bool address_parse(const text_word *word, unsigned radix, uint64_t *address)
{
    const bool has_prefix =
        word->length > 2 && word->text[0] == '0' && (word->text[1] == 'x' || word->text[1] == 'X');
    if (radix == 10 && !has_prefix) {
        return word_to_number(word, address);
    }
    *address = 0;
    for (size_t i = has_prefix ? 2 : 0; i < word->length; i++) {
        const int digit = (unsigned char)word->text[i];
        if (!isxdigit(digit) || *address > UINT64_MAX / 16) {
            return false;
        }
        *address =
            *address * 16 + (unsigned)(digit <= '9' ? digit - '0' : tolower(digit) - 'a' + 10);
    }
    return word->length > 0;
}
