# The truth table of a multiplier of two numbers of $1 bits each.
awk -v bits="$1" '
function binary(value, width,    text) {
    for (; width > 0; width--) { text = value % 2 text; value = int(value / 2) }
    return text
}
BEGIN {
    print ".i", 2 * bits; print ".o", 2 * bits
    for (a = 0; a < 2 ^ bits; a++) for (b = 0; b < 2 ^ bits; b++) print binary(a, bits) binary(b, bits), binary(a * b, 2 * bits)
    print ".e"
}'
