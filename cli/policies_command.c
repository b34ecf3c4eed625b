/* minibase policies: the names and parameters that --policy takes. */
#include "cli/cli.h"

#include <inttypes.h>
#include <minibase/policy.h>
#include <stdio.h>

enum { NAME_WIDTH = 12 };

static void print_values(const mb_parameter *parameter)
{
    switch (parameter->kind) {
    case MB_PARAMETER_INTEGER:
        if (parameter->maximum == UINT64_MAX) {
            printf("%" PRIu64 " or more", parameter->minimum);
        } else {
            printf("%" PRIu64 " to %" PRIu64, parameter->minimum, parameter->maximum);
        }
        break;
    case MB_PARAMETER_FRACTION:
        printf("0 to 1");
        break;
    case MB_PARAMETER_CHOICE:
        for (size_t index = 0; parameter->choices[index] != NULL; index++) {
            printf("%s%s", index == 0 ? "" : " or ", parameter->choices[index]);
        }
        break;
    }
}

/* The name, the rule, and the parameters with their defaults. */
static void print_policy(const mb_policy_type *type)
{
    printf("%-*s %s", NAME_WIDTH, type->name, type->summary);
    for (const mb_parameter *each = type->parameters; each != NULL && each->name != NULL; each++) {
        printf("%s%s=%s", each == type->parameters ? " [" : ":", each->name,
               each->preset != NULL ? each->preset : "N");
    }
    printf("%s\n", type->parameters != NULL ? "]" : "");
}

static void print_parameters(const mb_policy_type *type)
{
    for (const mb_parameter *each = type->parameters; each != NULL && each->name != NULL; each++) {
        printf("  %-8s %-8s %s (", type->name, each->name, each->summary);
        print_values(each);
        printf(")\n");
    }
}

static cli_exit run(int argc, char **argv)
{
    cli_operands operands;
    cli_parse(&cli_policies_command, argc, argv, (const cli_option[]){{0}}, &operands);
    cli_check_operands(&cli_policies_command, &operands, 0, 0, "nothing");
    for (size_t index = 0; mb_policy_builtin(index) != NULL; index++) {
        print_policy(mb_policy_builtin(index));
    }
    printf("%-*s %s\n", NAME_WIDTH, "opt",
           "the optimum: the page needed farthest ahead (sim and explain only)");

    printf("\nParameters follow the name, as in lru-k:k=3:crp=2\n");
    for (size_t index = 0; mb_policy_builtin(index) != NULL; index++) {
        print_parameters(mb_policy_builtin(index));
    }
    printf("  %-8s %-8s %s\n", "(any)", "as", "a label for reports, as in pgclock:as=clock");
    printf("\nA path such as ./mine.so names a plug-in: see add-a-policy.md in the manual.\n");
    return CLI_SUCCESS;
}

const cli_command cli_policies_command = {
    .name = "policies",
    .summary = "list the replacement policies and their parameters",
    .help = "Usage: minibase policies\n"
            "Lists what --policy takes: each policy with its defaults and its rule in one line,\n"
            "then the parameters.\n"
            "\n"
            "Example:\n"
            "  minibase policies | grep lru\n",
    .run = run,
};
