#include "cli/queries/tuple.h"

#include <xxhash.h>

static const char DIGITS[] = "0123456789";

static const char *after_sign(const char *text)
{
    return text + (text[0] == '+' || text[0] == '-');
}

bool tuple_is_number(const row_field *field)
{
    const char *const whole = after_sign(field->text);
    const char *const point = whole + strspn(whole, DIGITS);
    const size_t decimals = *point == '.' ? strspn(point + 1, DIGITS) : 0;
    const char *const end = *point == '.' ? point + 1 + decimals : point;
    return *end == '\0' && (point > whole || decimals > 0);
}

/* Without a plus, and without the zeros at either end that mean nothing. Zero itself is "0". */
static size_t write_number(const row_field *field, uint8_t *key)
{
    const char *start = after_sign(field->text);
    const char *end = field->text + field->length;
    start += strspn(start, "0");
    if (strchr(start, '.') != NULL) {
        while (end[-1] == '0') {
            end--;
        }
        end -= end[-1] == '.';
    }
    if (start == end) {
        key[0] = '0';
        return 1;
    }
    const size_t sign = field->text[0] == '-';
    key[0] = '-';
    memcpy(key + sign, start, (size_t)(end - start));
    return sign + (size_t)(end - start);
}

size_t tuple_size_bound(const row *cells)
{
    size_t size = TUPLE_KEY;
    for (size_t i = 0; i < cells->filled; i++) {
        size += 1 + cells->fields[i].length;
    }
    return size;
}

size_t tuple_encode(const row *cells, size_t key_column, uint8_t *tuple)
{
    const row_field *const key = &cells->fields[key_column];
    size_t length = key->length;
    if (tuple_is_number(key)) {
        length = write_number(key, tuple + TUPLE_KEY);
    } else {
        memcpy(tuple + TUPLE_KEY, key->text, length);
    }
    mb_store32(tuple + TUPLE_HASH, XXH32(tuple + TUPLE_KEY, length, 0));
    mb_store16(tuple + TUPLE_KEY_LENGTH, (uint16_t)length);

    size_t size = TUPLE_KEY + length;
    for (size_t i = 0; i < cells->filled; i++) {
        if (i != key_column) {
            tuple[size++] = '\t';
            memcpy(tuple + size, cells->fields[i].text, cells->fields[i].length);
            size += cells->fields[i].length;
        }
    }
    return size;
}
