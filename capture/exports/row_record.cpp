#include "capture/exports/row_record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/error.hpp"
#include "capture/exports/event_names.hpp"
#include "capture/exports/record_text.hpp"
#include "capture/files/text/characters.hpp"

namespace bustap {
namespace {
namespace row_record {

template <class Enum>
struct RecordWord {
    Enum value;
    std::string_view text;
};

constexpr RecordWord<Timing> timings[] = {{Timing::line, "line"}, {Timing::chunk, "chunk"}, {Timing::byte, "byte"}};
constexpr RecordWord<Side> sides[] = {{Side::first, "first"}, {Side::second, "second"}};
constexpr RecordWord<Parity> parities[] = {
    {Parity::none, "N"}, {Parity::even, "E"}, {Parity::odd, "O"}, {Parity::mark, "M"}, {Parity::space, "S"}};
constexpr RecordWord<Interruption> interruptions[] = {{Interruption::overrun, "overrun"},
                                                      {Interruption::dropped, "dropped"},
                                                      {Interruption::link_lost, "link-lost"},
                                                      {Interruption::skipped, "skipped"}};
constexpr RecordWord<Medium> media[] = {{Medium::unknown, "unknown"},
                                        {Medium::serial, "serial"},
                                        {Medium::network, "network"},
                                        {Medium::can, "can"},
                                        {Medium::parallel, "parallel"}};

constexpr Marks all_marks = mark::parity | mark::framing | mark::line_break;

template <class Enum>
std::string_view word_for(Enum value, const auto& words) {
    const auto* word = std::ranges::find(words, value, &RecordWord<Enum>::value);
    return word == std::end(words) ? "" : word->text;
}

/// One line of a record, read from left to right.
class RecordLine {
public:
    explicit RecordLine(std::string_view text) : rest_(text), key_(files::take_until(rest_, '\t')) {}

    [[nodiscard]] std::string_view key() const { return key_; }
    std::string_view text() { return files::take_until(rest_, '\t'); }

    template <class Number>
    Number number(Number least = std::numeric_limits<Number>::min(), Number most = std::numeric_limits<Number>::max()) {
        const auto number = parse_number<Number>(text());
        if (!number || *number < least || *number > most) fail();
        return *number;
    }

    template <class Enum, std::size_t size>
    Enum word(const RecordWord<Enum> (&words)[size]) {
        const auto* word = std::ranges::find(words, text(), &RecordWord<Enum>::text);
        if (word == std::end(words)) fail();
        return word->value;
    }

    [[noreturn]] void fail() const {
        throw InputError(fmt::format("the line '{}' of its row tag is damaged", printable(key_.substr(0, 20))));
    }

private:
    std::string_view rest_;
    std::string_view key_;
};

void check_version(RecordLine line) {
    if (line.key() != "bustap") line.fail();
    const int version = line.number<int>(1);
    if (version > RowRecord::version) {
        throw InputError(
            fmt::format("the export has format version {}, and this bustap reads up to {}; use a newer one", version,
                        RowRecord::version));
    }
}

void read_time(RecordLine& line, RowRecord& row) {
    // An estimated start may lie a little outside the range of the times that it was estimated from.
    constexpr Time limit = max_time + std::chrono::hours{24};
    row.timing = line.word(timings);
    const Time start{line.number<Time::rep>(-limit.count(), limit.count())};
    const Time end = start + Duration{line.number<Duration::rep>(0, (limit - start).count())};
    row.start = std::clamp(start, -max_time, max_time);
    row.length = std::clamp(end, -max_time, max_time) - row.start;
}

LineSettings read_line_settings(RecordLine& line) {
    return {.baud = line.number<std::uint32_t>(1),
            .data_bits = line.number<std::uint8_t>(5, 9),
            .parity = line.word(parities),
            .stop_bits = line.number<std::uint8_t>(1, 2)};
}

void read_marks(RecordLine& line, RowRecord& row) {
    for (const char digit : line.text()) {
        if (digit < '0' || digit > '0' + all_marks) line.fail();
        row.marks.push_back(static_cast<Marks>(digit - '0'));
    }
}

void read_link(RecordLine& line, RowRecord& row) {
    row.link = {.name = std::string(line.text()), .medium = line.word(media), .duplex = line.text() == "duplex"};
    if (row.link.name.empty()) line.fail();
}

void read_device(RecordLine& line, RowRecord& row) {
    std::string& device = row.devices.emplace_back(line.key() == "rename" ? "@" : "").append(line.text());
    if (const std::string_view name = line.text(); !name.empty()) (device += '\t') += name;
}

void read_record_line(RecordLine line, RowRecord& row) {
    const std::string_view key = line.key();
    if (key == "row") {
        row.n = line.number<std::uint64_t>(1);
        row.series = line.number<std::int64_t>();
    }
    if (key == "request") row.request = line.number<std::uint64_t>();
    if (key == "protocol") row.protocol = line.text();
    if (key == "time") read_time(line, row);
    if (key == "line") row.line = read_line_settings(line);
    if (key == "side") row.side = line.word(sides);
    if (key == "gap") row.interruption = line.word(interruptions);
    if (key == "marks") read_marks(line, row);
    if (key == "device" || key == "rename") read_device(line, row);
    if (key == "link") read_link(line, row);
    if (key == "among-links") row.among_links = true;
    if (key == "previous") row.previous = line.number<std::uint64_t>();
    if (key == "connection") row.connection = line.number<std::uint32_t>();
    if (key == "client") row.client = line.text();
    if (key == "identifier") row.identifier = line.number<std::uint32_t>();
    if (key == "event") {
        row.event = event_named(line.text());
        row.event_count = line.number<std::uint32_t>();
    }
}

void append_origin(std::string& out, const RowRecord& row) {
    const Link& link = row.link;
    if (link.name != lone_link.name || link.medium != lone_link.medium || link.duplex) {
        append_record_line(out, "link", link.name, word_for(link.medium, media), link.duplex ? "duplex" : "");
    }
    if (row.among_links) append_record_line(out, "among-links");
    if (row.previous && *row.previous + 1 != row.n) append_record_line(out, "previous", *row.previous);
    if (row.connection != 0) append_record_line(out, "connection", row.connection);
    if (!row.client.empty()) append_record_line(out, "client", row.client);
    if (row.identifier != 0) append_record_line(out, "identifier", row.identifier);
    if (row.event != Event::none) append_record_line(out, "event", event_name(row.event), row.event_count);
}

}  // namespace row_record
}  // namespace

void append_row_record(std::string& out, const RowRecord& row) {
    using row_record::word_for;
    const bool suits_version_1 = !row.among_links && row.connection == 0 && row.identifier == 0;
    append_record_line(out, "bustap", suits_version_1 ? 1 : RowRecord::version);
    append_record_line(out, "row", row.n, row.series);
    row_record::append_origin(out, row);
    if (row.request != 0) append_record_line(out, "request", row.request);
    if (!row.protocol.empty()) append_record_line(out, "protocol", row.protocol);
    if (row.timing != Timing::none) {
        append_record_line(out, "time", word_for(row.timing, row_record::timings), row.start.count(),
                           row.length.count());
    }
    if (const auto& line = row.line) {
        append_record_line(out, "line", line->baud, line->data_bits, word_for(line->parity, row_record::parities),
                           line->stop_bits);
    }
    if (row.side != Side::unknown) append_record_line(out, "side", word_for(row.side, row_record::sides));
    if (row.interruption != Interruption::none) {
        append_record_line(out, "gap", word_for(row.interruption, row_record::interruptions));
    }
    if (std::ranges::any_of(row.marks, [](Marks marks) { return marks != 0; })) {
        out += "marks\t";
        for (const Marks marks : row.marks) out += static_cast<char>('0' + (marks & row_record::all_marks));
        out += '\n';
    }
    for (std::string_view name : row.devices) {
        const std::string_view argument = files::take_until(name, '\t');
        const bool is_link = argument.starts_with('@');
        append_record_line(out, is_link ? "rename" : "device", argument.substr(is_link ? 1 : 0), name);
    }
}

RowRecord parse_row_record(std::string_view text) {
    const auto next_line = [&text] { return row_record::RecordLine{files::take_until(text, '\n')}; };
    row_record::check_version(next_line());
    RowRecord row;
    while (!text.empty()) row_record::read_record_line(next_line(), row);
    if (row.n == 0) throw InputError("its row tag has no row number");
    return row;
}

}  // namespace bustap
