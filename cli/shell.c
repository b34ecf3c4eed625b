#include "cli/cli.h"

static cli_exit run(int argc, char **argv)
{
    (void)argc;
    return CLI_FAIL("%s is not written yet", argv[0]);
}

const cli_command cli_shell_command = {"shell", "not written yet", "", run};
