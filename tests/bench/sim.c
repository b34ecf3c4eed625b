/* `minibase sim` beside libCacheSim's cachesim, as whole processes, on the OLTP trace in the format
 * that cachesim reads fastest.
 *
 * Usage: sim MINIBASE OLTP.lis.zst [CACHESIM] */
#include "base/compiler.h"
#include "tests/bench/measure.h"
#include "tests/sim/loaded_trace.h"

#include <fcntl.h>
#include <ftw.h>
#include <math.h>
#include <minibase/helpers.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { RECORD_SIZE = 24, MAX_WORDS = 12 };

typedef struct workload {
    const char *title;
    unsigned repeats; /* of the trace */
    unsigned rounds;
    const char *policies; /* lru comes first */
    const char *peer_policies;
    const char *sizes;
} workload;

static const workload workloads[] = {
    {"OLTP ten times over: lru at 10,000 frames", 10, 7, "lru", "lru", "10000"},
    {"OLTP: six policies at five sizes", 1, 3, "lru,fifo,clock,arc,s3-fifo,sieve",
     "lru,fifo,clock,arc,s3fifo,sieve", "1000,2000,5000,10000,15000"},
};

typedef struct program {
    const char *words[MAX_WORDS];
    const char *output; /* the file that takes all it prints */
    long peak_kib;      /* the most of any round */
} program;

static void write_records(const sim_loaded_trace *trace, uint64_t first, FILE *file)
{
    for (size_t i = 0; i < trace->count; i++) {
        const uint32_t next = trace->survey.future.next_use[i];
        uint8_t record[RECORD_SIZE] = {0}; /* OLTP has no times */
        mb_store64(record + 4, trace->requests[i].page);
        mb_store32(record + 12, 1);
        mb_store64(record + 16, next == SIM_NEVER ? UINT64_MAX : first + next + 1);
        bench_require(fwrite(record, sizeof record, 1, file) == 1, "cannot write the trace");
    }
}

/* Neither program looks at the next uses, so they need not reach from one repeat into the next. */
static void write_oracle_general(const char *from, unsigned repeats, const char *to)
{
    trace_reader *reader;
    sim_loaded_trace trace;
    bench_check(
        trace_open(&(stream_source){.path = from}, &(trace_options){.format = "arc"}, &reader));
    bench_check(sim_trace_load(reader, &trace));
    FILE *const file = fopen(to, "wb");
    bench_require(file != NULL, "cannot create the trace");
    for (unsigned i = 0; i < repeats; i++) {
        write_records(&trace, i * trace.count, file);
    }
    /* The sync keeps the kernel's writing out of the measurements. */
    bench_require(fflush(file) == 0 && fsync(fileno(file)) == 0 && fclose(file) == 0,
                  "cannot write the trace");
    sim_trace_release(&trace);
    trace_close(reader);
}

/* Returns the child's peak memory in KiB. */
static long wait_for(pid_t child, const char *what)
{
    int status = 0;
    struct rusage usage = {0};
    bench_require(child > 0 && wait4(child, &status, 0, &usage) == child, "cannot start a process");
    bench_require(WIFEXITED(status) && WEXITSTATUS(status) == 0, what);
    return usage.ru_maxrss;
}

/* In a process of its own, because a child's peak memory starts from its parent's. */
static void make_trace(const char *from, unsigned repeats, const char *to)
{
    const pid_t child = fork();
    if (child == 0) {
        write_oracle_general(from, repeats, to);
        _exit(EXIT_SUCCESS);
    }
    wait_for(child, "cannot convert the trace");
}

static void run_program(void *context)
{
    program *const self = context;
    const pid_t child = fork();
    if (child == 0) {
        const int output = open(self->output, O_WRONLY | O_CREAT | O_TRUNC, 0600);
        if (output >= 0 && dup2(output, STDOUT_FILENO) >= 0 && dup2(output, STDERR_FILENO) >= 0) {
            execv(self->words[0], (char *const *)self->words);
        }
        _exit(EXIT_FAILURE);
    }
    const long peak_kib = wait_for(child, self->words[0]);
    self->peak_kib = MB_MAX(self->peak_kib, peak_kib);
}

/* The number that follows the first `key` in what a program printed, or NAN. */
static double number_after(const program *self, const char *key)
{
    static char text[1 << 16];
    FILE *const file = fopen(self->output, "r");
    bench_require(file != NULL, "cannot read a program's output");
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    const char *const found = strstr(text, key);
    return found != NULL ? strtod(found + strlen(key), NULL) : NAN;
}

static void measure(const workload *work, const char *minibase, const char *oltp,
                    const char *cachesim)
{
    make_trace(oltp, work->repeats, "oltp.bin");
    program ours = {.words = {minibase, "sim", "oltp.bin", "--format", "oracle-general", "--policy",
                              work->policies, "--frames", work->sizes, "--output=json"},
                    .output = "minibase.txt"};
    program peer = {.words = {cachesim, "oltp.bin", "oracleGeneral", work->peer_policies,
                              work->sizes, "--ignore-obj-size", "1"},
                    .output = "cachesim.txt"};
    bench_contender contenders[] = {{.name = "minibase sim", .context = &ours, .run = run_program},
                                    {.name = "cachesim", .context = &peer, .run = run_program}};
    const size_t count = cachesim != NULL ? 2 : 1;
    bench_measure(contenders, count, work->rounds);

    printf("\n%s\n", work->title);
    for (size_t i = 0; i < count; i++) {
        const program *const each = contenders[i].context;
        printf("  %-14s %8.3f s  %8.1f MiB\n", contenders[i].name, contenders[i].seconds,
               (double)each->peak_kib / 1024);
    }
    if (cachesim == NULL) {
        puts("  cachesim       skipped: give its path as CACHESIM");
    } else {
        const double hit_rate = number_after(&ours, "\"hit_rate\":");
        const double peer_hit_rate = 100 - 100 * number_after(&peer, "miss ratio");
        bench_require(fabs(hit_rate - peer_hit_rate) < 0.02, "the hit rates of lru differ");
        printf("  cachesim takes %.1f times the time and %.1f times the memory\n",
               contenders[1].seconds / contenders[0].seconds,
               (double)peer.peak_kib / (double)ours.peak_kib);
    }
    bench_require(fflush(stdout) == 0, "cannot write the results");
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *place)
{
    (void)file, (void)kind, (void)place;
    return remove(path);
}

static char *absolute_path(const char *path)
{
    char *const absolute = realpath(path, NULL);
    if (absolute == NULL) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    return absolute;
}

int main(int argc, char **argv)
{
    bench_require(argc == 3 || argc == 4, "usage: sim MINIBASE OLTP.lis.zst [CACHESIM]");
    if (access(argv[2], R_OK) != 0) {
        printf("sim: skipped, as there is no %s; give its path as OLTP\n", argv[2]);
        return EXIT_SUCCESS;
    }
    char *const minibase = absolute_path(argv[1]);
    char *const oltp = absolute_path(argv[2]);
    char *const cachesim = argc == 4 ? absolute_path(argv[3]) : NULL;

    /* cachesim leaves files where it runs. */
    char *const name = bench_path("sim");
    bench_require(mkdir(name, 0700) == 0, "cannot make a directory to work in");
    char *const directory = absolute_path(name);
    bench_require(chdir(directory) == 0, "cannot enter the directory");
    for (size_t i = 0; i < MB_COUNT_OF(workloads); i++) {
        measure(&workloads[i], minibase, oltp, cachesim);
    }
    bench_require(nftw(directory, remove_entry, 4, FTW_DEPTH | FTW_PHYS) == 0, "cannot clean up");
    free(directory);
    free(name);
    free(cachesim);
    free(oltp);
    free(minibase);
    return EXIT_SUCCESS;
}
