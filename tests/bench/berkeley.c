#include "tests/bench/berkeley.h"

#include "tests/bench/measure.h"

void berkeley_check(int error)
{
    if (error != 0) {
        bench_require(false, db_strerror(error));
    }
}

berkeley_pool berkeley_open(const char *path, uint64_t cache_bytes, bool threads)
{
    enum { GIB = 1 << 30 };
    berkeley_pool pool;
    berkeley_check(db_env_create(&pool.environment, 0));
    DB_ENV *const environment = pool.environment;
    berkeley_check(environment->set_cachesize(environment, (uint32_t)(cache_bytes / GIB),
                                              (uint32_t)(cache_bytes % GIB), 1));
    berkeley_check(environment->open(
        environment, NULL, DB_CREATE | DB_INIT_MPOOL | DB_PRIVATE | (threads ? DB_THREAD : 0), 0));
    berkeley_check(environment->memp_fcreate(environment, &pool.file, 0));
    berkeley_check(pool.file->open(pool.file, path, DB_CREATE | DB_NOMMAP, 0600, BENCH_PAGE_SIZE));
    return pool;
}

void berkeley_close(berkeley_pool pool)
{
    berkeley_check(pool.file->close(pool.file, 0));
    berkeley_check(pool.environment->close(pool.environment, 0));
}
