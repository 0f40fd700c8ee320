/* Times a generated controller along a run. Compile with -include HEADER -DPREFIX=name -DCOUNT=count.
 * Prints the bytes of its state, and the nanoseconds of one `enabled` and of one `observe`. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define JOIN(prefix, name) prefix##_##name
#define EXPAND(prefix, name) JOIN(prefix, name)
#define API(name) EXPAND(PREFIX, name)

enum { STEPS = 20000, REPLAYS = 200 };

static double nanoseconds(clock_t since, double calls)
{
    return 1e9 * (double)(clock() - since) / CLOCKS_PER_SEC / calls;
}

int main(void)
{
    static API(event) run[STEPS];
    API(state) state;
    int length = 0;

    /* A random run, for which every event is asked about at every step. */
    API(reset)(&state);
    clock_t start = clock();
    for (; length < STEPS; length++) {
        API(event) enabled[COUNT];
        int count = 0;
        for (int event = 0; event < COUNT; event++) {
            enabled[count] = (API(event))event;
            count += API(enabled)(&state, (API(event))event);
        }
        if (count == 0) {
            return 1;
        }
        run[length] = enabled[rand() % count];
        API(observe)(&state, run[length]);
    }
    double asking = nanoseconds(start, (double)STEPS * COUNT);

    start = clock();
    for (int replay = 0; replay < REPLAYS; replay++) {
        API(reset)(&state);
        for (int step = 0; step < STEPS; step++) {
            if (!API(observe)(&state, run[step])) {
                return 1;
            }
        }
    }
    printf("%zu %.0f %.0f\n", sizeof state, asking, nanoseconds(start, (double)STEPS * REPLAYS));
    return 0;
}
