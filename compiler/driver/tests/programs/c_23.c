/* The everyday parts of C23, which also work in the default dialect. */
#include "check.h"

static_assert(sizeof(bool) == 1);
enum small : unsigned char { LOW, HIGH = 200 };
constexpr int SIZE = 1'000;
[[nodiscard]] static int first(int value, [[maybe_unused]] int) { return value; }

int main(void) {
    for (constexpr int one = 1;;) {
        CHECK((typeof_unqual(one))1.5 == one);
        break;
    }
    bool yes = true;
    alignas(32) char buffer[SIZE] = {};
    typeof(yes) *pointer = nullptr;
    typeof_unqual(const int) changing = 1;
    switch (first(changing++, 0)) {
    case 1:
        [[fallthrough]];
    default:
        int late = 2;
        CHECK(late == changing);
    }
    CHECK(!pointer && yes != false && sizeof(enum small) == 1 && (size_t)buffer % 32 == 0 && alignof(char) == 1);
    goto end;
end:
}
