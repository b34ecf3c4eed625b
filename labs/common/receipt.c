/* The main function of a lab's test program. The student's code shares the process, so it can print
 * "ok" and exit with 0, and neither proves anything. The grader therefore passes in a random
 * receipt, which is printed only if the harness returns with every test passed. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The grader compiles the kit with `main` defined as this name. */
#undef main
int harness_main(int argc, char **argv);

/* A second process could finish the test that the first one failed. */
static void refuse_fork(void)
{
    fputs("fork is not allowed in this lab\n", stderr);
    _exit(EXIT_FAILURE);
}

int main(int argc, char **argv)
{
    char receipt[64] = "";
    const char *const given = getenv("LAB_RECEIPT");
    if (given != NULL) {
        snprintf(receipt, sizeof receipt, "# receipt %s\n", given);
    }
    if (unsetenv("LAB_RECEIPT") != 0 || pthread_atfork(refuse_fork, NULL, NULL) != 0) {
        return EXIT_FAILURE;
    }
    const int status = harness_main(argc, argv);
    if (status == EXIT_SUCCESS) {
        fputs(receipt, stdout);
    }
    return status;
}
