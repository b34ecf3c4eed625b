/* The separator is the candidate that most rows hold in one and the same number. A title or a
 * decimal comma here and there cannot outvote it. */
#include "input/separator.h"

#include "base/compiler.h"

#include <string.h>
#include <strings.h>

/* The earlier wins a tie: commas turn up inside fields far more often than the others do. */
static const char candidates[] = {'\t', ';', '|', ','};

enum { CANDIDATES = sizeof candidates, VOTING_ROWS = 200 };

typedef struct ballot {
    uint32_t counts[CANDIDATES][VOTING_ROWS]; /* of each candidate, outside quotes, in each row */
    size_t rows;                              /* complete ones; the next is being counted */
    bool within_quotes;
} ballot;

char separator_declared(const text_line *line)
{
    const size_t quoted = line->text[0] == '"';
    const char *const text = line->text + quoted;
    if (strncasecmp(text, "sep=", 4) != 0 || text[4] == '\0') {
        return 0;
    }
    const char padding[] = {text[4], '"', ' ', '\0'};
    const size_t length = quoted + 5 + strspn(text + 5, padding);
    return (char)(length == line->length ? text[4] : 0);
}

bool separator_is_comment(const text_line *line)
{
    return line->text[0] == '#' && (line->length == 1 || line->text[1] == ' ');
}

static void count_line(ballot *votes, const text_line *line)
{
    bool quote_opens = true; /* not so in the middle of a field, as in 3.5" disk */
    for (size_t i = 0; i < line->length; i++) {
        const char byte = line->text[i];
        const char *const candidate = memchr(candidates, byte, CANDIDATES);
        if (byte == '"' && (votes->within_quotes || quote_opens)) {
            votes->within_quotes = !votes->within_quotes;
            quote_opens = true;
        } else if (candidate != NULL && !votes->within_quotes) {
            votes->counts[candidate - candidates][votes->rows]++;
            quote_opens = true;
        } else if (byte != ' ') {
            quote_opens = false;
        }
    }
    votes->rows += !votes->within_quotes;
}

/* The size of the largest group of rows that hold a candidate equally often, and not never. */
static size_t agreement(const uint32_t *counts, size_t rows)
{
    size_t largest = 0;
    for (size_t i = 0; i < rows; i++) {
        size_t equal = 0;
        for (size_t j = i; j < rows; j++) {
            equal += counts[j] == counts[i];
        }
        largest = counts[i] > 0 ? MB_MAX(largest, equal) : largest;
    }
    return largest;
}

static char winner(const ballot *votes, char *rival)
{
    char separator = ',';
    const size_t chance = (votes->rows - (votes->rows > 0)) / 3; /* within a single column */
    size_t best = chance;
    for (size_t i = 0; i < CANDIDATES; i++) {
        const size_t score = agreement(votes->counts[i], votes->rows);
        if (score > best) {
            best = score;
            separator = candidates[i];
            *rival = 0;
        } else if (score == best && score > chance) {
            *rival = candidates[i];
        }
    }
    return separator;
}

mb_status separator_detect(text_reader *text, char *separator, char *rival)
{
    text_reader *sample;
    mb_status status = text_open_sample(text, &sample);
    ballot votes = {0};
    char declared = 0;
    while (status == MB_OK && votes.rows < VOTING_ROWS && declared == 0) {
        text_line line;
        status = text_read_line(sample, &line);
        if (line.text == NULL) {
            break;
        }
        if (votes.rows == 0) {
            declared = separator_declared(&line);
        }
        const bool is_blank = strspn(line.text, " \t,;|") == line.length;
        if (votes.within_quotes || (!is_blank && !separator_is_comment(&line))) {
            count_line(&votes, &line);
        }
    }
    text_close(sample);
    *rival = 0;
    *separator = (char)(declared != 0 ? declared : winner(&votes, rival));
    return status;
}
