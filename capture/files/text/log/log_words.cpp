#include "capture/files/text/log/log_words.hpp"

#include <unordered_map>

#include "capture/files/text/characters.hpp"
#include "capture/files/text/log/log_run.hpp"

namespace bustap::files {
namespace {

struct WordList {
    LogWord meaning;
    std::string_view words;
};

constexpr LogWord outward(Firmness firmness) { return {LogWordKind::direction, Side::first, firmness}; }
constexpr LogWord inward(Firmness firmness) { return {LogWordKind::direction, Side::second, firmness}; }

constexpr auto ascii_word_lists = std::to_array<WordList>({
    {outward(Firmness::transfer),
     "tx txd send sends sent sending snd transmit transmitted transmitting written wrote outgoing gesendet senden"},
    {inward(Firmness::transfer),
     "rx rxd recv recvd rcv rcvd receive receives received receiving recieved incoming empfangen"},
    {outward(Firmness::role), "request requests req query queries anfrage anfragen"},
    {inward(Firmness::role), "response responses resp rsp reply replies answer answers antwort antworten handling"},
    {outward(Firmness::hint), "write writing wr w t out master host cmd command"},
    {inward(Firmness::hint), "read reading rd r in slave res ans got"},
    {{LogWordKind::level}, "trace debug dbg verbose info notice warn warning time ts"},
    {{LogWordKind::content}, "data hex raw frame frames packet packets buffer buf"},
    {{LogWordKind::filler}, "ascii message messages msg rtu tcp modbus serial uart com port from to success"},
    {{LogWordKind::unit}, "bytes byte chars characters octets"},
    {{LogWordKind::length}, "len length size"},
    {{LogWordKind::retry}, "retry retrying resend resending resent retransmit again repeat attempt"},
});

// Chinese, Japanese, Korean and Russian in UTF-8; then Chinese in GBK, Japanese in Shift JIS and Korean in CP949.
constexpr auto foreign_word_lists = std::to_array<WordList>({
    {outward(Firmness::transfer),
     "发送 發送 发→ 送信 송신 전송 тправ ередан \xB7\xA2\xCB\xCD \xB7\xA2\xA1\xFA \x91\x97\x90 "
     "\xBC\xDB\xBD\xC5 \xC0\xFC\xBC\xDB"},
    {inward(Firmness::transfer),
     "接收 收到 收← 受信 수신 ринят олучен \xBD\xD3\xCA\xD5 \xCA\xD5\xA1\xFB \x8E\xF3\x90 "
     "\xBC\xF6\xBD\xC5"},
    {outward(Firmness::role),
     "请求 요청 апрос \xC7\xEB\xC7\xF3 "
     "\xBF\xE4\xC3\xBB"},
    {inward(Firmness::role),
     "响应 应答 返回 回复 응답 Ответ ответ \xCF\xEC\xD3\xA6 \xD3\xA6\xB4\xF0 \xB7\xB5\xBB\xD8 "
     "\xC0\xC0\xB4\xE4"},
    {outward(Firmness::hint), "发 → ⇒ ▶ »"},
    {inward(Firmness::hint), "收 ← ⇐ ◀ «"},
});

}  // namespace

std::uint64_t word_hash(std::string_view word) {
    std::uint64_t hash = 0;
    for (const char c : word) hash = hashed_with(hash, static_cast<std::uint8_t>(to_lower(c)));
    return hash;
}

LogWord ascii_word(std::uint64_t hash) {
    static const auto meanings = [] {
        std::unordered_map<std::uint64_t, LogWord> all;
        for (const WordList& list : ascii_word_lists) {
            for (std::string_view rest = list.words; !rest.empty();)
                all.emplace(word_hash(take_until(rest, ' ')), list.meaning);
        }
        return all;
    }();
    const auto found = meanings.find(hash);
    return found == meanings.end() ? LogWord{} : found->second;
}

LogWord foreign_words(std::string_view text) {
    // A mark stands near the bytes. The limit keeps long prose cheap.
    constexpr std::size_t reach = 48;
    if (text.size() > reach) text.remove_prefix(text.size() - reach);
    for (const WordList& list : foreign_word_lists) {
        for (std::string_view rest = list.words; !rest.empty();) {
            if (contains(text, take_until(rest, ' '))) return list.meaning;
        }
    }
    return {};
}

}  // namespace bustap::files
