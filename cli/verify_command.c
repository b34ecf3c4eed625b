/* minibase verify: the shortest trace on which a plug-in differs from a policy. */
#include "cli/cli.h"
#include "sim/verify/verify.h"

enum { MAX_TRACES = 100000000, MAX_TIMEOUT_MS = 3600000 };

static const char help[] =
    "Usage: minibase verify PLUGIN --as P [OPTION]...\n"
    "Search random traces for one on which a plug-in evicts another page than policy P, breaks\n"
    "the rules, crashes or hangs. Shrink it, and print it with both policies' steps.\n"
    "\n"
    "Options:\n"
    "  --as P        the policy that the plug-in should be. Its parameters reach a plug-in that\n"
    "                declares them. With random, any unpinned victim is right\n"
    "  --traces N    how many to try (default: 2000)\n"
    "  --seed N      another seed gives other traces (default: 1)\n"
    "  --timeout MS  processor time on one trace that counts as a hang (default: 1000)\n"
    "\n"
    "The exit status is 1 if a fault is found. The plug-in runs with all your rights.\n"
    "\n"
    "Example:\n"
    "  cc -shared -fPIC -Wl,-undefined,dynamic_lookup $(pkg-config --cflags minibase) \\\n"
    "      -o mine.so mine.c\n"
    "  minibase verify ./mine.so --as lru\n";

static const cli_command *const command = &cli_verify_command;

static cli_exit verify_as(const char *policy, verify_options options)
{
    sim_policy_choice reference;
    bool found = false;
    mb_status status = sim_policy_choose(policy, &reference);
    if (status == MB_OK && sim_policy_needs_future(&reference)) {
        status = MB_FAIL(MB_ERR_ARGUMENT, "no plug-in can be opt, which knows the future");
    }
    if (status == MB_OK) {
        options.reference = &reference;
        status = verify_plugin(&options, stdout, &found);
    }
    sim_policy_release(&reference);
    return status == MB_OK && found ? CLI_FAILURE : cli_finish_call(command, status);
}

static cli_exit run(int argc, char **argv)
{
    const char *policy = NULL;
    const char *traces = NULL;
    const char *seed = NULL;
    const char *timeout = NULL;
    const cli_option table[] = {{"as", &policy, NULL},
                                {"traces", &traces, NULL},
                                {"seed", &seed, NULL},
                                {"timeout", &timeout, NULL},
                                {0}};
    cli_operands operands;
    cli_parse(command, argc, argv, table, &operands);
    cli_check_operands(command, &operands, 1, 1, "a PLUGIN, such as ./mine.so");
    if (policy == NULL) {
        return CLI_REFUSE(command, "expected --as and the policy that the plug-in should be");
    }
    verify_options options = {
        .plugin = operands.words[0], .progress = cli_progress, .progress_end = cli_progress_end};
    options.traces = cli_number(command, "--traces", traces, 1, MAX_TRACES, 2000);
    options.seed = cli_number(command, "--seed", seed, 0, UINT64_MAX, 1);
    options.limit_ms =
        (uint32_t)cli_number(command, "--timeout", timeout, 10, MAX_TIMEOUT_MS, 1000);
    return verify_as(policy, options);
}

const cli_command cli_verify_command = {
    "verify", "find a short trace on which a plug-in differs from a policy", help, run};
