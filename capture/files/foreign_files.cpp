#include "capture/files/foreign_files.hpp"

#include <array>

#include "base/csv.hpp"
#include "capture/files/text/characters.hpp"

namespace bustap::files {
namespace {

using namespace std::string_view_literals;

struct ForeignFile {
    std::string_view start;
    std::string_view holds;  ///< Somewhere in the sample.
    std::string_view what;
};

constexpr auto spreadsheet = "this is a spreadsheet. Save its sheet as CSV, and open that."sv;
constexpr auto document = "this is a formatted document. Save the log in it as plain text, and open that."sv;
constexpr auto image = "this is an image. Ask for the log or capture itself, not a picture of it."sv;
constexpr auto firmware = "this is firmware in Intel HEX, not a capture."sv;
constexpr auto saleae =
    "this is Saleae Logic's own format. Add an Async Serial analyzer there, export its table as CSV, and open that."sv;

constexpr auto foreign_members = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"xl/workbook.xml", spreadsheet},
    {"xl/workbook.bin", spreadsheet},
    {"word/document.xml", document},
    {"ppt/presentation.xml", document},
    {"content.xml", "this is a formatted document or spreadsheet. Save it as plain text or CSV, and open that."},
    {"digital-0.bin", saleae},
    {"trigger-store.bin", saleae},
    {"L-0/0", "this is a DSView session. Export DSView's decoder as CSV, or its samples as VCD, and open that."},
});

// The first match counts. Each is long enough that a dump of a bus will not begin so by chance.
constexpr auto foreign_files = std::to_array<ForeignFile>({
    {"<SALEAE>", "", saleae},
    {"\x7F\x01\x0A", "Data save2", saleae},
    {"\xD0\xCF\x11\xE0\xA1\xB1", "", "this is an Office spreadsheet or document. Save it as CSV or plain text."},
    {"%PDF-", "", "this is a PDF document. Copy the log in it to a text file, and open that."},
    {"{\\rtf", "", document},
    {"<!DOCTYPE html", "", "this is a web page. If it should be a download, fetch the raw file instead."},
    {"\x89PNG\r\n", "", image},
    {"\xFF\xD8\xFF", "JFIF", image},
    {"\xFF\xD8\xFF", "Exif", image},
    {"GIF87a", "", image},
    {"GIF89a", "", image},
    {"RIFF", "WEBPVP8", image},
    {"II*\0\x08\0\0\0"sv, "", image},
    {"BM", "\0\0\0\0\x36\0\0\0\x28\0\0\0"sv, image},
    {"Rar!\x1A\x07", "", "this is a RAR archive. Unpack it, and open the capture inside."},
    {"\177ELF", "", "this is a program, not a capture."},
    {"MZ", "PE\0\0"sv, "this is a Windows program, not a capture."},
    {":", ":00000001FF", firmware},
    {":02000004", "", firmware},
    {"SQLite format 3", "", "this is an SQLite database. Export the bytes in it as CSV or hex lines."},
    {"version https://git-lfs", "", "this is a Git LFS pointer. Fetch the file itself with 'git lfs pull'."},
    {"{\"n\":", "\"hex\":", "this is bustap's own JSON output. Open the capture that it was made from."},
});

/// The line with which tcpdump introduces a packet: "10:54:16.018 IP 10.0.0.1.502 > 10.0.0.2.4000: Flags [P.], ...".
bool is_packet_summary(std::string_view line) {
    const auto has = [&](std::string_view part) { return contains(line, part); };
    return has(" > ") && (has(": Flags [") || has(": UDP, length ") || has(": tcp ") || has(", ethertype "));
}

/// The first row of tcpdump's hex, if it shows an IP header, alone or behind Ethernet's or Linux's.
bool is_first_row_of_ip(std::string_view line) {
    constexpr auto offset = "0x0000:"sv;
    if (!line.starts_with(offset)) return false;
    const std::string_view row = trimmed(line.substr(offset.size()));
    const auto has = [&](std::size_t word, std::string_view part) {
        return row.size() > word * 5 && row.substr(word * 5).starts_with(part);
    };
    return has(0, "4500 ") || has(0, "4510 ") || has(0, "6000 0") || has(0, "0800 0000 0000") || has(6, "0800 45") ||
           has(6, "86dd 6") || (has(0, "000") && has(7, "0800"));
}

}  // namespace

std::string_view foreign_text(std::string_view text) {
    // Further down, it is a remark in some other log.
    constexpr int lines_looked_at = 20;
    for (int i = 0; i < lines_looked_at && !text.empty(); ++i) {
        const std::string_view line = take_until(text, '\n');
        if (is_packet_summary(line) || is_first_row_of_ip(trimmed(line))) {
            return "this is tcpdump's listing of network packets. Capture again with 'tcpdump -i INTERFACE -w "
                   "bus.pcap', and open that file.";
        }
    }
    return {};
}

std::string_view foreign_archive(std::string_view member) {
    for (const auto& [name, what] : foreign_members) {
        if (member == name) return what;
    }
    return {};
}

std::string_view foreign_file(Bytes sample) {
    const std::string_view text = as_text(sample);
    for (const ForeignFile& file : foreign_files) {
        if (text.starts_with(file.start) && contains(text, file.holds)) return file.what;
    }
    return {};
}

}  // namespace bustap::files
