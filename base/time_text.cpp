#include "base/time_text.hpp"

namespace bustap {
namespace {

std::int64_t power_of_ten(int exponent) {
    static constexpr std::array<std::int64_t, 10> powers{1,       10,        100,        1'000,       10'000,
                                                         100'000, 1'000'000, 10'000'000, 100'000'000, 1'000'000'000};
    return powers[static_cast<std::size_t>(exponent)];
}

/// `duration` in units of 10^`exponent` nanoseconds, rounded half away from zero.
std::int64_t rounded_units(Duration duration, int exponent) {
    const std::int64_t unit = power_of_ten(exponent);
    const std::int64_t count = duration.count();
    const std::int64_t twice_the_rest = count % unit * 2;
    return count / unit + (twice_the_rest >= unit ? 1 : 0) - (twice_the_rest <= -unit ? 1 : 0);
}

}  // namespace

DecimalText::DecimalText(std::int64_t units, int places) {
    auto rest = units < 0 ? 0 - static_cast<std::uint64_t>(units) : static_cast<std::uint64_t>(units);
    std::size_t start = text_.size();
    const auto put_digit = [&] {
        text_[--start] = static_cast<char>('0' + rest % 10);
        rest /= 10;
    };
    for (int place = 0; place < places; ++place) put_digit();
    if (places > 0) text_[--start] = '.';
    do {
        put_digit();
    } while (rest != 0);
    if (units < 0) text_[--start] = '-';
    start_ = static_cast<std::uint8_t>(start);
}

DecimalText in_seconds(Duration duration, int places) {
    return DecimalText(rounded_units(duration, 9 - places), places);
}

DecimalText in_milliseconds(Duration duration, int places) {
    return DecimalText(rounded_units(duration, 6 - places), places);
}

void append_seconds(std::string& out, Duration duration, int places) { out += in_seconds(duration, places).view(); }

void append_milliseconds(std::string& out, Duration duration, int places) {
    out += in_milliseconds(duration, places).view();
}

void append_hours(std::string& out, Duration duration, int places) {
    const auto seconds = static_cast<std::uint64_t>(std::chrono::floor<std::chrono::seconds>(duration).count());
    const std::uint64_t hours = seconds / 3600;
    if (hours >= 100) out += DecimalText(static_cast<std::int64_t>(hours / 100)).view();
    std::array<char, 18> text{0, 0, ':', 0, 0, ':', 0, 0, '.'};
    const auto put_pair = [&](std::size_t at, std::uint64_t number) {
        text[at] = static_cast<char>('0' + number / 10);
        text[at + 1] = static_cast<char>('0' + number % 10);
    };
    put_pair(0, hours % 100);
    put_pair(3, seconds / 60 % 60);
    put_pair(6, seconds % 60);
    auto fraction = static_cast<std::uint32_t>((duration % std::chrono::seconds{1}).count() / power_of_ten(9 - places));
    const auto digits = static_cast<std::size_t>(places);
    for (std::size_t at = 8 + digits; at > 8; --at, fraction /= 10) text[at] = static_cast<char>('0' + fraction % 10);
    out.append(text.data(), digits == 0 ? 8 : 9 + digits);
}

}  // namespace bustap
