/* The shell's parser. Besides memory errors it looks for a command that breaks the parser's
 * promises, and for a SET whose string did not come from the line. */
#include "cli/shell/language.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition) {
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    shell_command command;
    const mb_status status = shell_parse((const char *)data, size, &command);
    if (status != MB_OK) {
        require(status == MB_ERR_ARGUMENT && mb_last_error()[0] != '\0');
        return 0;
    }
    if (command.verb == SHELL_GET || command.verb == SHELL_SET) {
        const mb_page_id block = shell_block_of(command.number);
        require(shell_record_at(block, shell_slot_of(command.number)) == command.number);
    }
    if (command.verb >= SHELL_GET && command.verb <= SHELL_UNPIN) {
        require(command.number != 0 && command.number != MB_NO_PAGE);
    }
    if (command.verb == SHELL_SET) {
        require(memmem(data, size, command.record, SHELL_RECORD_SIZE) != NULL);
        for (size_t i = 0; i < SHELL_RECORD_SIZE; i++) {
            require(strchr("\r\n", command.record[i]) == NULL); /* it finds NUL as well */
        }
    }
    return 0;
}
