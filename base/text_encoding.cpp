#include "base/text_encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "base/error.hpp"

namespace bustap {
namespace {

using namespace std::string_view_literals;

struct ByteOrderMark {
    std::string_view bytes;
    std::string_view encoding;
    std::size_t unit_size;
};

// UTF-32LE stands before UTF-16LE, whose mark it begins with.
constexpr std::array<ByteOrderMark, 5> byte_order_marks{{
    {"\xEF\xBB\xBF"sv, "UTF-8", 1},
    {"\xFF\xFE\0\0"sv, "UTF-32LE", 4},
    {"\0\0\xFE\xFF"sv, "UTF-32BE", 4},
    {"\xFF\xFE"sv, "UTF-16LE", 2},
    {"\xFE\xFF"sv, "UTF-16BE", 2},
}};

/// Whether most 16-bit units are printable ASCII, with the character in the byte at `low`.
bool is_mostly_wide_ascii(Bytes head, std::size_t low) {
    std::size_t ascii = 0;
    for (std::size_t i = 0; i + 1 < head.size(); i += 2) {
        const std::uint8_t c = head[i + low];
        if (head[i + 1 - low] == 0 && ((c >= ' ' && c <= '~') || c == '\n' || c == '\r' || c == '\t')) ++ascii;
    }
    return ascii * 4 > head.size();
}

/// A few stray bytes leave it UTF-8. In a legacy code page, most bytes beyond ASCII form no valid character.
bool is_utf8(Bytes head) {
    std::size_t valid = 0;
    std::size_t stray = 0;
    for (std::size_t at = 0; at < head.size();) {
        const std::size_t begin = at;
        const std::uint8_t lead = head[at++];
        if (lead < 0x80) continue;
        const std::size_t size = lead < 0xC2 || lead > 0xF4 ? 0 : (lead >= 0xF0 ? 4 : (lead >= 0xE0 ? 3 : 2));
        while (at < std::min(begin + size, head.size()) && (head[at] & 0xC0U) == 0x80) ++at;
        if (begin + size > head.size() && at == head.size() && stray == 0) return true;
        (at == begin + size ? valid : stray) += at - begin;
    }
    return valid >= stray * 2;
}

/// Korean and Chinese use the same pairs of bytes. Read as Korean, Chinese gives rare syllables or none.
bool is_korean(Bytes head) {
    constexpr std::string_view common_syllables =
        "가각간감값강개객갱거건검것게결경계고공과관광교구국규그극근금기긴길나날남내냉너널넘네년노논높누뉴는능"
        "니다단달답당대더데도독동되된됨두드득듈들등디때라람래략량러레력로록론료루류률르른를름리림립마막만말망"
        "매메며면명모목무문물미민밀바반받발방배밸백버번범베변별보복본부분불브블비빈사산상새색생서선설성세센션"
        "소속손송수순스습승시식신실심쓰아안않알압앙액야약양어언업없에여역연열염영예오온완외요용우운울원월위유"
        "율으은을음응의이인일읽임입있자작잔장재저적전절점접정제조족존종주준중증지직진질차참창채처청체초총최추"
        "축출충측치카코크타태터토통트파판팬퍼펌편평포폭표풍프플피필하한할함합항해행허현형호혼화확환활황회효후"
        "흐히";
    constexpr std::size_t enough_pairs = 512;
    ByteBuffer pairs;
    for (std::size_t i = 0; i + 1 < head.size() && pairs.size() < 2 * enough_pairs; ++i) {
        if (head[i] < 0x80) continue;
        // Lower first bytes are those of symbols, which say nothing of the language.
        if (head[i] >= 0xB0) pairs.insert(pairs.end(), {head[i], head[i + 1]});
        ++i;
    }
    const auto is_syllable = [&](std::size_t at) { return pairs[at] <= 0xC8 && pairs[at + 1] > 0xA0; };
    std::size_t syllables = 0;
    for (std::size_t at = 0; at < pairs.size(); at += 2) syllables += is_syllable(at) ? 1 : 0;
    if (syllables < 2 || syllables * 20 < pairs.size() * 9) return false;
    std::string text;
    Utf8Converter({.name = "CP949"}).append(text, pairs);
    std::size_t common = 0;
    for (std::size_t at = 0; at < text.size(); at += 3) {
        common += common_syllables.find(std::string_view(text).substr(at, 3)) != std::string_view::npos ? 1 : 0;
    }
    return common * 3 >= syllables * 2;
}

/// Western text has its non-ASCII bytes one by one; the others have them in runs.
std::string_view guess_code_page(Bytes head) {
    std::size_t high = 0;
    std::size_t in_words = 0;
    std::size_t in_odd_runs = 0;
    std::size_t shift_jis_leads = 0;
    for (std::size_t i = 0; i < head.size(); ++i) {
        std::size_t run = 0;
        for (; i < head.size() && head[i] >= 0x80; ++i, ++run) shift_jis_leads += head[i] >= 0x81 && head[i] <= 0x9F;
        high += run;
        in_words += run >= 3 ? run : 0;
        in_odd_runs += run % 2 == 1 ? run : 0;
    }
    const auto has = [&](std::string_view part) { return as_text(head).find(part) != std::string_view::npos; };
    if (has("\x81\x8E") || (in_words * 3 >= high && shift_jis_leads * 2 >= high)) return "Windows-31J";  // 81 8E is ℃
    if (is_korean(head)) return "CP949";
    // Cyrillic's small letters begin at E0, above the first bytes of the common Chinese characters.
    const auto small_letters =
        static_cast<std::size_t>(std::ranges::count_if(head, [](std::uint8_t c) { return c >= 0xE0; }));
    if (in_words * 2 >= high) return in_odd_runs * 10 < high && small_letters * 2 <= high ? "GBK" : "Windows-1251";
    if (has("\370C") || has("\370F")) return "CP850";  // A degree sign as MS-DOS has it
    if (has("\241C") || has("\241F")) return "Macintosh";
    return "Windows-1252";
}

void unify_line_endings(std::string& text) {
    char previous = 0;
    std::size_t size = 0;
    for (const char c : text) {
        if (c != '\n' || previous != '\r') text[size++] = c == '\r' ? '\n' : c;
        previous = c;
    }
    text.resize(size);
}

}  // namespace

TextEncoding detect_encoding(Bytes head) {
    for (const auto& mark : byte_order_marks) {
        if (as_text(head).starts_with(mark.bytes)) return {mark.encoding, mark.bytes.size(), mark.unit_size};
    }
    if (is_mostly_wide_ascii(head, 0)) return {.name = "UTF-16LE", .unit_size = 2};
    if (is_mostly_wide_ascii(head, 1)) return {.name = "UTF-16BE", .unit_size = 2};
    if (is_utf8(head)) return {};
    return {.name = guess_code_page(head), .guessed = true};
}

std::string to_utf8(Bytes content) {
    const TextEncoding encoding = detect_encoding(content);
    std::string text;
    // Opening a converter costs far more than copying a short text, such as each name in an archive.
    if (encoding.unit_size == 1 && std::ranges::all_of(content, [](std::uint8_t c) { return c < 0x80; })) {
        text = as_text(content);
    } else {
        Utf8Converter(encoding).append(text, content.subspan(encoding.mark_size));
    }
    unify_line_endings(text);
    return text;
}

Utf8Converter::Utf8Converter(const TextEncoding& from)
    : iconv_(iconv_open("UTF-8", std::string(from.name).c_str())), unit_size_(from.unit_size) {
    if (reinterpret_cast<std::intptr_t>(iconv_) == -1) {
        throw InputError("this system cannot convert text from " + std::string(from.name) + "; save the file as UTF-8");
    }
}

Utf8Converter::~Utf8Converter() { iconv_close(iconv_); }

void Utf8Converter::append(std::string& out, Bytes piece) {
    constexpr std::string_view replacement = "\xEF\xBF\xBD";
    pending_ += as_text(piece);
    char* in = pending_.data();
    std::size_t in_left = pending_.size();
    // No byte of any of these encodings grows to more than three.
    std::size_t out_left = in_left * 3;
    out.resize(out.size() + out_left);
    char* next = out.data() + out.size() - out_left;
    while (iconv(iconv_, &in, &in_left, &next, &out_left) == static_cast<std::size_t>(-1) && errno == EILSEQ) {
        const std::size_t bad = std::min(unit_size_, in_left);
        in += bad;
        in_left -= bad;
        next = std::copy(replacement.begin(), replacement.end(), next);
        out_left -= replacement.size();
    }
    out.resize(out.size() - out_left);
    pending_.erase(0, pending_.size() - in_left);
}

}  // namespace bustap
