#include "capture/files/text/stamp.hpp"

#include <cmath>

#include "base/csv.hpp"
#include "capture/files/text/characters.hpp"

namespace bustap::files {
namespace {

/// A number or a month's name.
struct DatePart {
    int value = 0;
    std::size_t digits = 0;
    std::size_t end = 0;

    explicit operator bool() const { return end != 0; }
    [[nodiscard]] bool is_name() const { return end != 0 && digits == 0; }
};

DatePart digits_at(std::string_view text, std::size_t at, std::size_t most_digits) {
    DatePart part;
    for (; is_digit(char_at(text, at)); ++at) {
        if (++part.digits > most_digits) return {};
        part.value = part.value * 10 + (text[at] - '0');
        part.end = at + 1;
    }
    return part;
}

DatePart date_part_at(std::string_view text, std::size_t at) {
    if (!is_letter(char_at(text, at))) return digits_at(text, at, 4);
    const std::size_t end = run_end(text, at, is_letter);
    if (end - at != 3) return {};
    constexpr std::string_view months = "jan feb mar apr may jun jul aug sep oct nov dec";
    const std::array name{to_lower(text[at]), to_lower(text[at + 1]), to_lower(text[at + 2])};
    const std::size_t found = months.find({name.data(), name.size()});
    return found == std::string_view::npos ? DatePart{} : DatePart{static_cast<int>(found / 4 + 1), 0, end};
}

std::int32_t day_number(DatePart year, DatePart month, DatePart day) {
    if (year.is_name() || day.is_name() || month.digits > 2 || day.digits > 2 || year.digits % 2 == 1) return 0;
    const int full_year = year.digits == 4 ? year.value : 2000 + year.value;
    const std::chrono::year_month_day date = std::chrono::year{full_year} / month.value / day.value;
    if (!date.ok() || full_year < 1970 || full_year > 2099) return 0;
    return static_cast<std::int32_t>(std::chrono::sys_days{date}.time_since_epoch().count());
}

/// Whether another byte follows, as in "10:03:02:7F".
bool byte_follows(std::string_view text, std::size_t at, char separator) {
    return char_at(text, at) == separator && is_hex(char_at(text, at + 1)) && is_hex(char_at(text, at + 2)) &&
           !is_alphanumeric(char_at(text, at + 3));
}

void match_fraction(std::string_view text, char separator, StampMatch& match) {
    const char point = char_at(text, match.end);
    if (point != '.' && point != ',' && point != separator) return;
    const DatePart fraction = digits_at(text, match.end + 1, 9);
    if (!fraction || (is_alphanumeric(char_at(text, fraction.end)) && text[fraction.end] != 'Z')) return;
    if (fraction.digits == 2 && byte_follows(text, fraction.end, point)) return;
    Duration::rep nanoseconds = fraction.value;
    // After a colon stands a count of milliseconds, which some programs do not pad.
    const std::size_t places = point == ':' && fraction.digits == 1 ? 3 : fraction.digits;
    for (std::size_t place = places; place < 9; ++place) nanoseconds *= 10;
    match.stamp.time += Duration{nanoseconds};
    match.stamp.fraction = true;
    match.may_be_bytes &= point == separator && fraction.digits == 2;
    match.end = fraction.end;
}

void match_suffix(std::string_view text, bool dated, StampMatch& match) {
    using namespace std::chrono_literals;
    const std::size_t word = match.end + (char_at(text, match.end) == ' ' ? 1 : 0);
    const std::size_t word_end = run_end(text, word, is_alphanumeric);
    const char sign = char_at(text, match.end);
    if (word_end == word + 2 && is_keyword(text.substr(word, 2), " am pm ")) {
        match.stamp.time = match.stamp.time % 12h + (to_lower(text[word]) == 'p' ? 12h : 0h);
        match.end = word_end;
        match.may_be_bytes = false;
    } else if (dated && (text.substr(word, word_end - word) == "UTC" || sign == 'Z')) {
        match.stamp.zone_minutes = 0;
        match.end = word_end;
    } else if (dated && (sign == '+' || sign == '-')) {
        DatePart zone = digits_at(text, match.end + 1, 4);
        if (zone.digits == 2 && char_at(text, zone.end) == ':') {
            const DatePart minutes = digits_at(text, zone.end + 1, 2);
            zone = {zone.value * 100 + minutes.value, 2 + minutes.digits, minutes.end};
        }
        if (zone.digits != 4 || zone.value > 1400 || byte_follows(text, zone.end, ':')) return;
        match.stamp.zone_minutes = (zone.value / 100 * 60 + zone.value % 100) * (sign == '-' ? -1 : 1);
        match.end = zone.end;
    }
}

StampMatch match_time_of_day(std::string_view text, std::size_t at, bool dated) {
    using namespace std::chrono;
    const DatePart hour = digits_at(text, at, 2);
    const char separator = char_at(text, hour.end);
    if (!hour || !is_among(separator, ":.-")) return {};
    const DatePart minute = digits_at(text, hour.end + 1, 2);
    if (!minute || minute.value > 59) return {};
    StampMatch match{.stamp = {.kind = StampKind::clock}};
    if (char_at(text, minute.end) != separator) {
        // "54:16.018" counts minutes and seconds.
        if (separator != ':' || char_at(text, minute.end) != '.') return {};
        match = {{.time = minutes{hour.value} + seconds{minute.value}, .kind = StampKind::elapsed}, minute.end};
        match_fraction(text, separator, match);
        return match.stamp.fraction ? match : StampMatch{};
    }
    const DatePart second = digits_at(text, minute.end + 1, 2);
    if (!second || second.value > 60) return {};
    match.stamp.time = hours{hour.value} + minutes{minute.value} + seconds{second.value};
    match.end = second.end;
    match.may_be_bytes = !dated && second.end - at == 8;
    match_fraction(text, separator, match);
    // "10-54-16-118" may as well be a part of a list of decimal bytes.
    const bool listed = char_at(text, at - 1) == separator || char_at(text, match.end) == separator;
    if (!dated && separator != ':' && (match.end - second.end != 4 || second.end - at != 8 || listed)) return {};
    if (!dated && second.end - at < 7 && !match.stamp.fraction) return {};
    match_suffix(text, dated, match);
    const bool goes_on = !dated && !match.stamp.fraction && byte_follows(text, match.end, separator) &&
                         !(byte_follows(text, match.end + 3, ' ') && byte_follows(text, match.end + 6, ' '));
    return goes_on || is_hex(char_at(text, match.end)) ? StampMatch{} : match;
}

/// ISO 8601 may leave out the colons, and give a zone in whole hours: "105416.018+01".
StampMatch match_compact_time(std::string_view text, std::size_t at) {
    using namespace std::chrono;
    const std::size_t digits = run_end(text, at, is_digit) - at;
    if (digits != 6 && digits != 9 && digits != 12) return {};
    const int time = digits_at(text.substr(0, at + 6), at, 6).value;
    if (time / 10'000 > 23 || time / 100 % 100 > 59 || time % 100 > 60) return {};
    StampMatch match{.stamp = {.time = hours{time / 10'000} + minutes{time / 100 % 100} + seconds{time % 100},
                               .kind = StampKind::clock},
                     .end = at + digits};
    if (digits == 6) {
        match_fraction(text, '.', match);
    } else {
        match.stamp.time += microseconds{digits_at(text, at + 6, 6).value} * (digits == 9 ? 1000 : 1);
        match.stamp.fraction = true;
    }
    match_suffix(text, true, match);
    const char sign = char_at(text, match.end);
    const DatePart zone = digits_at(text, match.end + 1, 2);
    if (!match.stamp.zone_minutes && is_among(sign, "+-") && zone.digits == 2 && zone.value <= 14 &&
        char_at(text, zone.end) != '-' && !is_letter(char_at(text, zone.end))) {
        match.stamp.zone_minutes = zone.value * (sign == '-' ? -60 : 60);
        match.end = zone.end;
    }
    return is_hex(char_at(text, match.end)) ? StampMatch{} : match;
}

StampMatch match_time_after_date(std::string_view text, std::size_t date_end) {
    const std::size_t at = run_end(text, date_end, [](char c) { return is_among(c, " \tT_-,;:|[]"); });
    if (at == date_end || at > date_end + 3) return {};
    // Else the bytes "01-03-02-10-20-30" would be a date and a time.
    const bool set_apart = at > date_end + 1 || !is_among(text[date_end], "-:");
    if (!set_apart && char_at(text, at + 2) != ':') return {};
    const StampMatch time = match_time_of_day(text, at, true);
    return time || !is_among(text[date_end], "T_") ? time : match_compact_time(text, at);
}

/// "20260304T105416", "20260304 10:54:16"
StampMatch match_compact_date(std::string_view text, std::size_t at) {
    const std::size_t date_end = at + 8;
    if (!is_among(char_at(text, at), "12") || run_end(text, at, is_digit) < date_end) return {};
    const auto part = [&](std::size_t from, std::size_t size) {
        return digits_at(text.substr(0, at + from + size), at + from, size);
    };
    const std::int32_t day = day_number(part(0, 4), part(4, 2), part(6, 2));
    if (day == 0) return {};
    StampMatch match = match_time_after_date(text, date_end);
    // Without a "T" or an underscore, the digits could be bytes. But bytes seldom spell a recent date.
    constexpr int recent_year = 2018;
    if (!match && part(0, 4).value >= recent_year) {
        match = match_compact_time(text, date_end + (is_among(char_at(text, date_end), " -") ? 1 : 0));
    }
    match.stamp.days = {day, 0, 0};
    match.stamp.full_year = true;
    return match ? match : StampMatch{};
}

StampMatch match_date(std::string_view text, DatePart first) {
    const char separator = char_at(text, first.end);
    if (!is_among(separator, "-/. ")) return {};
    const auto next_part = [&](DatePart last) {
        const std::size_t at = run_end(text, last.end, [&](char c) { return c == separator || c == ','; });
        return at > last.end && at <= last.end + 2 ? date_part_at(text, at) : DatePart{};
    };
    const DatePart second = next_part(first);
    const bool named = first.is_name() || second.is_name();
    if (!second || (separator == ' ' && !named)) return {};
    const DatePart third = next_part(second);
    const bool full_year = first.digits == 4 || third.digits == 4;
    // Without a full year, only a time with colons or a fraction tells it from bytes.
    const auto time_after = [&](DatePart last) {
        const StampMatch time = match_time_after_date(text, last.end);
        return full_year || time.stamp.fraction || contains(text.substr(last.end, 6), ":") ? time : StampMatch{};
    };
    if (third && char_at(text, third.end) != (separator == ' ' && !full_year ? ':' : '\n')) {
        StampMatch match = time_after(third);
        match.stamp.days = {day_number(first, second, third), day_number(third, second, first),
                            separator == '.' ? 0 : day_number(third, first, second)};
        match.stamp.full_year = full_year;
        if (match.stamp.days == Stamp{}.days) return {};
        const bool alone = full_year && !is_alphanumeric(char_at(text, third.end));
        if (!match && alone && !byte_follows(text, third.end, separator)) match.end = third.end;
        return match;
    }
    StampMatch match = time_after(second);
    constexpr DatePart leap_year{2000, 4, 1};
    match.stamp.days = {0, day_number(leap_year, second, first), day_number(leap_year, first, second)};
    return match.stamp.days == Stamp{}.days ? StampMatch{} : match;
}

}  // namespace

StampMatch match_clock(std::string_view text, std::size_t at) {
    const DatePart first = date_part_at(text, at);
    if (!first) return match_compact_date(text, at);
    if (const StampMatch match = match_date(text, first)) return match;
    return match_time_of_day(text, at, false);
}

StampMatch match_elapsed(std::string_view text, std::size_t at) {
    const std::size_t whole_end = run_end(text, at, is_digit);
    if (whole_end == at) return {};
    const char point = char_at(text, whole_end);
    std::size_t end = point == '.' || point == ',' ? run_end(text, whole_end + 1, is_digit) : whole_end;
    // Lists of bytes have points and commas too.
    const bool listed = char_at(text, end) == point && is_hex(char_at(text, end + 1));
    const std::size_t places = end > whole_end ? end - whole_end - 1 : 0;
    const bool fraction = places > 0 && !listed && (point == '.' || (places >= 3 && places <= 9));
    if (!fraction) end = whole_end;

    const std::size_t name = end + (char_at(text, end) == ' ' ? 1 : 0);
    const std::size_t name_end = run_end(text, name, is_alphanumeric);
    std::optional<Duration> unit = time_unit(text.substr(name, name_end - name));
    // "84 10 S" is more likely a byte and a letter.
    if (unit && !fraction && name > end && name_end == name + 1) unit.reset();
    if (!unit && !fraction && end - at == 13 && text[at] == '1' && !is_letter(char_at(text, end))) {
        // Milliseconds since 1970. The odd number of digits rules out hex.
        const auto count = static_cast<std::int64_t>(parse_number(text.substr(at, end - at), 10).value_or(0));
        return {{.time = std::chrono::milliseconds{count}, .kind = StampKind::elapsed, .fraction = true}, end};
    }
    if (!unit && (!fraction || is_alphanumeric(char_at(text, end)))) return {};
    StampMatch match{.end = unit ? name_end : end, .may_be_bytes = !unit && whole_end - at == 2 && places == 2};
    const auto count = parse_decimal(text.substr(at, end - at));
    if (const auto time = count ? scaled_time(*count, unit.value_or(std::chrono::seconds{1})) : std::nullopt) {
        match.stamp = {.time = *time, .kind = StampKind::elapsed, .fraction = true};
    }
    return match;
}

std::optional<Duration> time_unit(std::string_view name) {
    using namespace std::chrono_literals;
    if (name.empty() || is_digit(name.front())) return std::nullopt;
    if (is_keyword(name, " s sec secs seconds ")) return 1s;
    if (is_keyword(name, " ms msec millis milliseconds ")) return 1ms;
    if (is_keyword(name, " us usec micros microseconds \xC2\xB5s \xCE\xBCs \xB5s ")) return 1us;
    if (is_keyword(name, " ns nsec nanoseconds ")) return 1ns;
    return std::nullopt;
}

std::optional<Duration> scaled_time(double count, Duration unit) {
    if (std::abs(count) * static_cast<double>(unit.count()) > static_cast<double>(max_time.count())) return {};
    const double whole = std::trunc(count);
    return unit * static_cast<Duration::rep>(whole) +
           Duration{std::llround((count - whole) * static_cast<double>(unit.count()))};
}

}  // namespace bustap::files
