#include "platform/local_clock.hpp"

#include "tests/support/catch.hpp"

namespace bustap::local_clock_test {

using namespace std::chrono_literals;

TEST_CASE("A time without a date is shown as a time of day from the first hour on") {
    CHECK(time_text(12'346ms) == "12.346 s");
    CHECK(time_text(-2h) == "-7200.000 s");
    CHECK(time_text(14h + 50ms) == "14:00:00.050");
}

}  // namespace bustap::local_clock_test
