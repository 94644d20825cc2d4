/* The two operations for one type, REAL. They compute (a + ib) times or over (c + id). */
#ifndef IS_NAN
#define IS_NAN __builtin_isnan
#define IS_INFINITE __builtin_isinf
#define MAGNITUDE(x) ((x) < 0 ? -(x) : (x))
#define SIGNED_AS(magnitude, x) (__builtin_signbit(x) ? -(REAL)(magnitude) : (REAL)(magnitude))
/* An infinite part becomes 1 and any other 0, so that the direction of the number remains. */
#define DIRECTION(x) SIGNED_AS(IS_INFINITE(x), x)
#define NOT_NAN(x) (IS_NAN(x) ? SIGNED_AS(0, x) : (x))
#define TIMES_INFINITY(x, y) __builtin_complex((REAL)__builtin_inff() * (x), (REAL)__builtin_inff() * (y))
#endif

REAL _Complex NAME(mul)(REAL a, REAL b, REAL c, REAL d) {
    REAL x = a * c - b * d, y = a * d + b * c;
    if (!IS_NAN(x) || !IS_NAN(y))
        return __builtin_complex(x, y);
    int left = IS_INFINITE(a) || IS_INFINITE(b), right = IS_INFINITE(c) || IS_INFINITE(d);
    if (!left && !right && !IS_INFINITE(a * c) && !IS_INFINITE(b * d) && !IS_INFINITE(a * d) && !IS_INFINITE(b * c))
        return __builtin_complex(x, y);
    a = left ? DIRECTION(a) : NOT_NAN(a);
    b = left ? DIRECTION(b) : NOT_NAN(b);
    c = right ? DIRECTION(c) : NOT_NAN(c);
    d = right ? DIRECTION(d) : NOT_NAN(d);
    return TIMES_INFINITY(a * c - b * d, a * d + b * c);
}

/* Smith's method, which scales by the larger part of the divisor so that nothing overflows needlessly. */
REAL _Complex NAME(div)(REAL a, REAL b, REAL c, REAL d) {
    REAL x, y;
    if (MAGNITUDE(c) < MAGNITUDE(d)) {
        REAL ratio = c / d, divisor = c * ratio + d;
        x = (a * ratio + b) / divisor;
        y = (b * ratio - a) / divisor;
    } else {
        REAL ratio = d / c, divisor = d * ratio + c;
        x = (b * ratio + a) / divisor;
        y = (b - a * ratio) / divisor;
    }
    if (!IS_NAN(x) || !IS_NAN(y))
        return __builtin_complex(x, y);
    if (c == 0 && d == 0)
        return TIMES_INFINITY(SIGNED_AS(1, c) * a, SIGNED_AS(1, c) * b);
    if ((IS_INFINITE(a) || IS_INFINITE(b)) && __builtin_isfinite(c) && __builtin_isfinite(d))
        return TIMES_INFINITY(DIRECTION(a) * c + DIRECTION(b) * d, DIRECTION(b) * c - DIRECTION(a) * d);
    if ((IS_INFINITE(c) || IS_INFINITE(d)) && __builtin_isfinite(a) && __builtin_isfinite(b))
        return __builtin_complex(0 * (a * DIRECTION(c) + b * DIRECTION(d)), 0 * (b * DIRECTION(c) - a * DIRECTION(d)));
    return __builtin_complex(x, y);
}

#undef NAME
#undef REAL
