#include "capture/packets/usb/line_requests.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "capture/packets/number_at.hpp"

namespace bustap::usb {
namespace {

double error_against(double baud, std::uint32_t rate) { return std::abs(baud / rate - 1); }

std::uint32_t nearest_usual_rate(double baud) {
    constexpr std::array<std::uint32_t, 17> rates{150,    300,     600,     1200,    2400,   4800,
                                                  9600,   14'400,  19'200,  28'800,  38'400, 57'600,
                                                  76'800, 115'200, 230'400, 460'800, 921'600};
    return std::ranges::min(rates, {}, [&](std::uint32_t rate) { return error_against(baud, rate); });
}

/// A divisor comes only near the rate that was asked for.
std::uint32_t rate_meant(double baud) {
    const std::uint32_t usual = nearest_usual_rate(baud);
    return error_against(baud, usual) < 0.025 ? usual : static_cast<std::uint32_t>(std::lround(std::min(baud, 1e9)));
}

/// FTDI, CP210x and CDC number parity and stop bits alike.
LineSettings format_of(unsigned data_bits, unsigned parity, unsigned stop) {
    constexpr std::array parities{Parity::none, Parity::odd, Parity::even, Parity::mark, Parity::space};
    if (parity >= parities.size() || (stop != 0 && stop != 2)) return {.data_bits = 0};
    return {.data_bits = static_cast<std::uint8_t>(data_bits),
            .parity = parities.at(parity),
            .stop_bits = static_cast<std::uint8_t>(stop == 0 ? 1 : 2)};
}

/// The divisor has 14 whole bits, three that give its eighths, and one for the faster clock of the H chips.
double ftdi_baud(unsigned value, unsigned high_bits) {
    constexpr std::array eighths{0, 4, 2, 1, 3, 5, 6, 7};
    double divisor = (value & 0x3FFFU) + eighths.at(value >> 14U | (high_bits & 1U) << 2U) / 8.0;
    if (divisor <= 1) divisor = divisor == 0 ? 1 : 1.5;
    return ((high_bits & 2U) != 0 ? 12e6 : 3e6) / divisor;
}

LineRequest read_ftdi(const ControlRequest& request, bool is_baud) {
    // Ports are numbered from 1, and a chip with one port may get 0.
    LineRequest line{.chip = Chip::ftdi, .interface = std::max(request.index & 0xFF, 1) - 1};
    if (!is_baud) {
        line.format = format_of(request.value & 0xFFU, request.value >> 8U & 7U, request.value >> 11U & 7U);
        return line;
    }
    double baud = ftdi_baud(request.value, request.index >> 8U);
    // An index of 1 is the first port of a newer chip, or the divisor's top bit on an older one.
    const double older = ftdi_baud(request.value, 1);
    const auto error = [](double rate) { return error_against(rate, nearest_usual_rate(rate)); };
    if (request.index == 1 && error(older) < error(baud)) baud = older;
    line.baud = rate_meant(baud);
    return line;
}

std::uint32_t ch340_baud(unsigned registers) {
    const unsigned prescaler = 1U << (12 - 3 * (registers & 3U) - (registers >> 2U & 1U));
    return rate_meant(48e6 / prescaler / (0x100 - (registers >> 8U)));
}

LineSettings ch340_format(unsigned control) {
    return format_of(5 + (control & 3U), (control & 8U) == 0 ? 0 : 1 + (control >> 4U & 3U), control >> 1U & 2U);
}

std::uint32_t cdc_baud(Bytes coding) {
    if (coding[3] != 0x80) return number_at<std::uint32_t>(coding, 0, std::endian::little);
    // PL2303 takes an unusual rate as a divisor: nine bits, times a power of four.
    const unsigned mantissa = (coding[1] & 1U) << 8U | coding[0];
    return mantissa == 0 ? 0 : rate_meant(384e6 / (mantissa << (coding[1] & 0x0EU)));
}

}  // namespace

std::optional<LineSettings> LineRequest::line() const {
    if (!baud || !format || *baud < LineSettings::min_baud || *baud > LineSettings::max_baud) return std::nullopt;
    if (format->data_bits != 7 && format->data_bits != 8) return std::nullopt;
    return LineSettings{*baud, format->data_bits, format->parity, format->stop_bits};
}

std::optional<LineRequest> read_line_request(const ControlRequest& request) {
    const Bytes data = request.data;
    const unsigned value = request.value;
    const int interface = request.index & 0xFF;
    const auto is = [&](std::uint8_t type, std::uint8_t code, std::size_t size) {
        return request.type == type && request.code == code && data.size() == size;
    };
    if (is(0x21, 0x20, 7))
        return LineRequest{Chip::cdc, interface, cdc_baud(data), format_of(data[6], data[5], data[4])};
    if (is(0x40, 0x03, 0) || is(0x40, 0x04, 0)) return read_ftdi(request, request.code == 0x03);
    if (is(0x41, 0x1E, 4))
        return LineRequest{Chip::cp210x, interface, number_at<std::uint32_t>(data, 0, std::endian::little)};
    if (is(0x41, 0x01, 0) && value != 0) return LineRequest{Chip::cp210x, interface, rate_meant(3'686'400.0 / value)};
    if (is(0x41, 0x03, 0))
        return LineRequest{Chip::cp210x, interface, {}, format_of(value >> 8U, value >> 4U & 0xFU, value & 0xFU)};
    // CH340 has two registers written at a time, which the value names, or all set at once.
    if (is(0x40, 0x9A, 0) && value == 0x1312) return LineRequest{Chip::ch340, 0, ch340_baud(request.index)};
    if (is(0x40, 0x9A, 0) && value == 0x2518)
        return LineRequest{Chip::ch340, 0, {}, ch340_format(request.index & 0xFFU)};
    if (is(0x40, 0xA1, 0) && (value & 0xC0FFU) == 0xC09C) {
        return LineRequest{Chip::ch340, 0, ch340_baud(request.index), ch340_format(value >> 8U)};
    }
    return std::nullopt;
}

}  // namespace bustap::usb
