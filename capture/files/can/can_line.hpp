#pragma once

#include <array>
#include <memory>

#include "base/time.hpp"
#include "capture/can_frame.hpp"
#include "capture/files/text/characters.hpp"

// What the text formats of CAN loggers share.
namespace bustap::files {

enum class CanLineKind : std::uint8_t {
    other,  ///< A heading, a comment or a status.
    frame,
    error_frame,
    overrun,
    damaged,  ///< It begins as the line of a frame does.
};

struct CanLine {
    CanLineKind kind = CanLineKind::other;
    std::optional<Time> time;
    std::string_view bus;  ///< A name, or the number of a channel.
    std::uint32_t identifier = 0;
    std::array<std::uint8_t, can::flexible_size> data{};
    std::size_t size = 0;
};

/// The words of a line, taken one by one. There are empty ones past its end.
class LineWords {
public:
    explicit LineWords(std::string_view line) : line_(line) {}

    std::string_view next();
    [[nodiscard]] std::string_view peek() const { return LineWords(*this).next(); }

private:
    std::string_view line_;
};

/// One logger's format. It keeps what the headings have said.
class CanSyntax {
public:
    virtual ~CanSyntax() = default;

    /// "a candump log"
    [[nodiscard]] virtual std::string_view title() const = 0;
    [[nodiscard]] virtual CanLine read(std::string_view line) = 0;
};

/// "12.5" or "12,5" of a `unit` of a second at most, without the rounding of a double.
[[nodiscard]] std::optional<Duration> parse_decimal_time(std::string_view text, Duration unit);

/// Sets the identifier, and returns whether it is one.
[[nodiscard]] bool set_identifier(CanLine& line, std::optional<std::uint64_t> number, bool is_extended);

/// Takes `size` words as the data, and returns whether they are bytes.
[[nodiscard]] bool take_data(CanLine& line, LineWords& words, std::optional<std::uint64_t> size, int base = 16);

}  // namespace bustap::files
