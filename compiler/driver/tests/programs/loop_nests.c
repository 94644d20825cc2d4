/* Addresses that are linear in the counters of several loops, and tests that earlier branches do not decide. */
static short cube[3][5][7];
int diagonal[2][2];

__attribute__((noinline)) static long sum(void) {
    long total = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 5; j++)
            for (int k = 0; k < 7; k++) total = total * 3 % 1000003 + cube[i][j][k];
    return total;
}

__attribute__((noinline, used)) unsigned beside_a_wrapping_counter(void) {
    static volatile unsigned seen, rounds;
    for (unsigned i = 0, wrapping = 0; i < 0xfff00000u; i += 0x10000, wrapping += 0x20000) seen = wrapping, rounds++;
    return rounds;
}

__attribute__((noinline, used)) int until_a_break(int i, int last) {
    volatile int rounds = 0;
    if (i <= last)
        while (++rounds < 100 && i++ <= last) {}
    return rounds;
}

int main(void) {
    if (until_a_break(-__INT_MAX__ - 1, __INT_MAX__) != 100) return 1;
    if (beside_a_wrapping_counter() != 0xfff0) return 1;
    long expected = 0;
    for (volatile int n = 0; n < 105; n++) {
        cube[n / 35][n / 7 % 5][n % 7] = (short)n;
        expected = expected * 3 % 1000003 + n;
    }
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            if (i == j) diagonal[i][j] = 1;
    return sum() != expected || diagonal[0][0] != 1 || diagonal[1][1] != 1 || diagonal[0][1] != 0;
}
