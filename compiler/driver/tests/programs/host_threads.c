/* Atomics and thread-local storage. */
#include "check.h"
#include <pthread.h>
#include <stdatomic.h>

static _Thread_local int own = 5;
static atomic_long total;
static _Atomic double halves;
static _Atomic struct pair { short a, b; } pair;
static int plain;

static void *work(void *unused) {
    for (int round = 0; round < 20000; round++) {
        total += 2;
        atomic_fetch_sub_explicit(&total, 1, memory_order_relaxed);
        halves += 0.5;
        __sync_fetch_and_add(&plain, 1);
        own++;
    }
    CHECK(own == 20005);
    return unused;
}

int main(void) {
    pthread_t threads[4];
    for (int index = 0; index < 4; index++)
        pthread_create(&threads[index], NULL, work, NULL);
    for (int index = 0; index < 4; index++)
        pthread_join(threads[index], NULL);
    CHECK(total == 80000 && halves == 40000 && plain == 80000 && own == 5);

    long expected = 1;
    CHECK(!atomic_compare_exchange_strong(&total, &expected, 2) && expected == 80000);
    CHECK(atomic_compare_exchange_strong(&total, &expected, 2) && atomic_exchange(&total, 3) == 2);
    atomic_store(&pair, ((struct pair){1, 2}));
    CHECK(atomic_load(&pair).b == 2);
    atomic_flag flag = ATOMIC_FLAG_INIT;
    CHECK(!atomic_flag_test_and_set(&flag) && atomic_flag_test_and_set(&flag));
}
