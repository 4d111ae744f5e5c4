#include "exporters/rows/jsonl_writer.hpp"

#include <algorithm>

#include "base/escape.hpp"
#include "capture/can_frame.hpp"
#include "capture/exports/event_names.hpp"
#include "dissectors/protocol_info.hpp"
#include "dissectors/words/readings.hpp"
#include "dissectors/words/summary.hpp"
#include "exporters/rows/row_terms.hpp"

namespace bustap::rows {
namespace {

using namespace std::string_view_literals;

// Each `key` below comes with its quotes, its colon and whatever precedes it.

void put_text(std::string& out, std::string_view key, std::string_view text) {
    out += key;
    if (text.empty()) {
        out += "null"sv;
    } else {
        append_json_string(out, text);
    }
}

void put_text_if_any(std::string& out, std::string_view key, std::string_view text) {
    if (!text.empty()) put_text(out, key, text);
}

template <typename Integer>
void put_integer(std::string& out, std::string_view key, std::optional<Integer> number) {
    (out += key) += number ? DecimalText(static_cast<std::int64_t>(*number)).view() : "null"sv;
}

/// Follows each item of an array with a comma; this turns the last one into the array's end.
void close_array(std::string& out) {
    if (out.back() == ',') out.pop_back();
    out += ']';
}

void put_value(std::string& out, const Value& value) {
    put_text(out, R"({"name":)", value.name);
    put_text(out, R"(,"label":)", value.label);
    put_text(out, R"(,"address":)", value.address.view());
    out += value.raw ? R"(,"raw":)"sv : R"(,"raw":null)"sv;
    if (value.raw) append_raw(out, value);
    out += value.value ? R"(,"value":)"sv : R"(,"value":null)"sv;
    if (value.value) append_number(out, value);
    put_text(out, R"(,"unit":)", value.unit);
    put_text_if_any(out, R"(,"text":)", value.text);
    if (!value.flags.empty()) {
        out += R"(,"flags":[)"sv;
        for (const Flag& flag : value.flags) {
            if (!value.is_set(flag)) continue;
            append_json_string(out, flag.name);
            out += ',';
        }
        close_array(out);
    }
    if (value.channel) put_integer(out, R"(,"channel":)", value.channel);
    if (value.bank) put_integer(out, R"(,"bank":)", value.bank);
    if (value.state == ValueState::voided) out += R"(,"voided":true)"sv;
    if (value.out_of_range) out += R"(,"out_of_range":true)"sv;
    out += "},"sv;
}

void put_values(std::string& out, std::span<const Value> values) {
    out += values.empty() ? R"(,"values":null)"sv : R"(,"values":[)"sv;
    for (const Value& value : values) put_value(out, value);
    if (!values.empty()) close_array(out);
}

void put_error(std::string& out, const std::optional<Refusal>& error) {
    if (!error) {
        out += R"(,"error":null)"sv;
        return;
    }
    put_text(out, R"(,"error":{"code":)", error->code.view());
    put_text(out, R"(,"name":)", error->name);
    out += '}';
}

void put_marks(std::string& out, std::span<const Marks> marks) {
    if (std::ranges::all_of(marks, [](Marks byte) { return byte == 0; })) return;
    out += R"(,"marks":[)"sv;
    for (std::size_t offset = 0; offset < marks.size(); ++offset) {
        if (marks[offset] == 0) continue;
        put_integer(out, R"({"offset":)", std::optional(offset));
        put_text(out, R"(,"error":)", marks_name(marks[offset]));
        out += "},"sv;
    }
    close_array(out);
}

class JsonlWriter final : public RowWriter {
public:
    void write(std::string& out, const Message& message) override {
        const Frame& frame = message.frame;
        put_integer(out, R"({"n":)", std::optional(message.n));
        (out += R"(,"time":)"sv) += frame.is_timed() ? start_seconds(frame).view() : "null"sv;
        put_text(out, R"(,"link":)", link_of(message));
        if (frame.client != nullptr) put_text(out, R"(,"client":)", frame.client->address);
        if (frame.link->medium == Medium::can && frame.event == Event::none) {
            put_text(out, R"(,"identifier":)", can::identifier_text(frame.identifier).view());
        }
        append_hex(out += R"(,"hex":")"sv, frame.bytes);
        put_text(out, R"(","protocol":)", frame.is_noise() ? ""sv : info(*frame.protocol).name);
        put_text(out, R"(,"role":)", to_string(message.role));
        put_text(out, R"(,"check":)", frame.is_noise() ? ""sv : to_string(frame.check));
        put_integer(out, R"(,"station":)", message.station);
        put_text_if_any(out, R"(,"station_name":)", message.station_name);
        put_text(out, R"(,"function":)", message.function.view());
        if (message.transaction) put_integer(out, R"(,"transaction":)", message.transaction);
        put_text_if_any(out, R"(,"turn":)", turn_name(message.turn));
        put_integer(out, R"(,"request":)", message.request);
        (out += R"(,"latency_ms":)"sv) += message.latency ? in_milliseconds(*message.latency, 3).view() : "null"sv;
        put_error(out, message.error);
        put_text(out, R"(,"device":)", message.device != nullptr ? message.device->id : ""sv);
        summary_.clear();
        append_summary(summary_, message);
        put_text(out, R"(,"summary":)", summary_);
        put_values(out, message.values);
        put_text_if_any(out, R"(,"interruption":)", terms_for(frame.interruption).name);
        put_marks(out, frame.marks);
        if (frame.event != Event::none) {
            put_text(out, R"(,"event":)", event_name(frame.event));
            put_integer(out, R"(,"event_count":)", std::optional(frame.event_count));
        }
        out += "}\n"sv;
    }

private:
    std::string summary_;
};

}  // namespace

std::unique_ptr<RowWriter> make_jsonl_writer() { return std::make_unique<JsonlWriter>(); }

}  // namespace bustap::rows
