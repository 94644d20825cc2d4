/* The start and the end of a program. */
#include <stdlib.h>
#include <unistd.h>

typedef void handler(void);
typedef void constructor(int, char **, char **);

extern constructor *__init_array_start[], *__init_array_end[];
extern handler *__fini_array_start[], *__fini_array_end[];
int main(int, char **, char **);

char **environ;

/* Set by the first stream that is used, so that a program without streams does not link them. */
handler *__flush_streams;

/* Each machine's _start comes here. */
void __start_program(char **argv) {
    int argc = 0;
    while (argv[argc])
        argc++;
#ifdef _AM29K
    /* HIF gives variables out only by name. */
    environ = argv + argc;
#else
    environ = argv + argc + 1;
#endif
    for (constructor **next = __init_array_start; next != __init_array_end; next++)
        (*next)(argc, argv, environ);
    exit(main(argc, argv, environ));
}

enum { MOST_HANDLERS = 128 };

struct handlers {
    int count;
    handler *list[MOST_HANDLERS];
};

static struct handlers at_exit, at_quick;

static int add(struct handlers *handlers, handler *function) {
    if (handlers->count == MOST_HANDLERS)
        return -1;
    handlers->list[handlers->count++] = function;
    return 0;
}

static void run(struct handlers *handlers) {
    while (handlers->count > 0)
        handlers->list[--handlers->count]();
}

int atexit(handler *function) { return add(&at_exit, function); }
int at_quick_exit(handler *function) { return add(&at_quick, function); }

void exit(int status) {
    /* It is static because a destructor may call exit again. */
    static handler **destructor = __fini_array_end;
    run(&at_exit);
    while (destructor != __fini_array_start)
        (*--destructor)();
    if (__flush_streams)
        __flush_streams();
    _Exit(status);
}

void quick_exit(int status) {
    run(&at_quick);
    _Exit(status);
}
