#include "dissectors/declared/declared_protocol.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "dissectors/declared/declared_framer.hpp"
#include "dissectors/protocol.hpp"
#include "dissectors/registry.hpp"

namespace bustap::declared {
namespace {

ShortText code_text(const NumberField& field, std::uint32_t code) {
    if (field.notation == Notation::decimal) return ShortText(fmt::format("{:0{}}", code, field.size));
    return ShortText::hex(code, static_cast<unsigned>(field.notation == Notation::hex ? field.size : 2 * field.size));
}

std::string_view name_of_code(const CodeField& codes, std::uint32_t code) {
    const auto found = codes.names.find(code);
    return found == codes.names.end() ? std::string_view{} : found->second;
}

class DeclaredProtocol final : public Protocol {
public:
    /// It is on the heap already, since the ProtocolInfo points into it.
    explicit DeclaredProtocol(std::unique_ptr<const Declaration> declaration)
        : Protocol(
              {.name = declaration->name,
               .title = declaration->title,
               .checksum_name = declaration->framing.checksum ? declaration->framing.checksum->algorithm.name() : "",
               .is_text = declaration->framing.is_text,
               .last_station = declaration->station ? static_cast<int>(declaration->station->largest()) : 0}),
          declaration_(std::move(declaration)),
          framing_(declaration_->framing),
          calculator_(framing_.checksum.value_or(ChecksumRule{}).algorithm) {}

    [[nodiscard]] const Declaration& declaration() const { return *declaration_; }

    [[nodiscard]] std::unique_ptr<Framer> make_framer() const override {
        return std::make_unique<DeclaredFramer>(framing_, calculator_);
    }

    Shape identify(Message& message) const override {
        const Declaration& rules = declaration();
        const Bytes head = without_tail(message);
        const Shape shape = shape_of(message.text);
        if (!rules.station) {
            if (shape != Shape::neither) message.station = 0;
        } else if (const auto station = rules.station->read(head)) {
            message.station = static_cast<int>(*station);
            message.broadcast = station == rules.broadcast;
        }
        if (const auto code = rules.function ? rules.function->field.read(head) : std::nullopt) {
            message.function = code_text(rules.function->field, *code);
        }
        return shape;
    }

    [[nodiscard]] Fit fit(Bytes /*request*/, Bytes /*reply*/) const override {
        return declaration().replies_by_turn ? Fit::possible : Fit::good;
    }

    void interpret(Message& message, std::vector<Access>& /*accesses*/) const override {
        const auto& error = declaration().error;
        if (!error || message.role != Role::response) return;
        const std::uint32_t code = error->field.read(without_tail(message)).value_or(0);
        if (code == 0) return;
        const std::string_view name = name_of_code(*error, code);
        message.error = Refusal{code_text(error->field, code), name.empty() ? "Unknown error" : name};
    }

    void summarize(std::string& out, const Message& message) const override {
        constexpr std::size_t most_shown = 32;
        const Bytes head = without_tail(message);
        const auto& function = declaration().function;
        const auto code = function ? function->field.read(head) : std::nullopt;
        if (const std::string_view name = code ? name_of_code(*function, *code) : ""; !name.empty()) {
            out += name;
        } else {
            out.append(code ? "Function " : "Frame").append(message.function.view());
        }
        std::size_t at = framing_.start_size();
        std::size_t shown = 0;
        const auto show_data_until = [&](std::size_t end) {
            for (; at < end && shown <= most_shown; ++at, ++shown) {
                out += shown == 0 ? ", data " : framing_.is_text ? "" : " ";
                if (shown == most_shown) {
                    out += "...";
                } else {
                    (framing_.is_text ? append_spelled : append_spaced_hex)(out, head.subspan(at, 1));
                }
            }
        };
        for (const Part& part : parts_of(message)) {
            show_data_until(part.field->at);
            at = std::max(at, part.field->end());
        }
        show_data_until(head.size());
    }

    void add_fields(FieldCursor& fields, const Message& message) const override {
        const Bytes head = without_tail(message);
        const auto add_plain = [&](std::string_view name, std::size_t size) {
            if (framing_.is_text) {
                fields.characters(name, size);
            } else {
                fields.bytes(name, size);
            }
        };
        fields.stop_at(head.size());
        add_plain("Start", framing_.start_size());
        for (const Part& part : parts_of(message)) {
            if (part.field->at < fields.position()) continue;
            add_plain("Data", part.field->at - fields.position());
            fields.add(part.name, part.field->size, value_of(part, head));
        }
        add_plain("Data", fields.left());
        fields.stop_at(message.text.size());
        if (framing_.checksum && framing_.checksum->after_end) add_plain("End", framing_.end.size());
        add_checksum(fields, message);
        if (fields.left() == framing_.end.size()) add_plain("End", fields.left());
    }

    [[nodiscard]] std::optional<Checksum> checksum(const Message& message) const override {
        if (!framing_.checksum || !has_tail(message)) return std::nullopt;
        const ChecksumRule& rule = *framing_.checksum;
        const Bytes checked = framing_.through_checksum(message.text);
        const auto found = rule.stored(checked);
        const auto expected = rule.expected(calculator_, checked);
        if (!found || !expected) return std::nullopt;
        const unsigned digits = rule.algorithm.bits / 4;
        return Checksum{{checked.size() - rule.size(), rule.size()},
                        ShortText::hex(*found, digits),
                        ShortText::hex(*expected, digits)};
    }

private:
    struct Part {
        std::string_view name;
        const NumberField* field = nullptr;
        const CodeField* codes = nullptr;
    };

    [[nodiscard]] bool has_tail(const Message& message) const {
        return !message.frame.quirks.cut_short && message.text.size() >= framing_.least_size();
    }

    [[nodiscard]] Bytes without_tail(const Message& message) const {
        return message.text.first(message.text.size() - (has_tail(message) ? framing_.tail_size() : 0));
    }

    [[nodiscard]] Shape shape_of(Bytes frame) const {
        const Declaration& rules = declaration();
        if (rules.replies_by_turn) return Shape::opaque;
        if (rules.reply && rules.reply->holds_for(frame)) return Shape::reply;
        if (rules.request && rules.request->holds_for(frame)) return Shape::request;
        if (rules.request.has_value() == rules.reply.has_value()) return Shape::neither;
        return rules.reply ? Shape::request : Shape::reply;
    }

    /// The declared fields that the frame has, in wire order.
    [[nodiscard]] std::vector<Part> parts_of(const Message& message) const {
        const Declaration& rules = declaration();
        std::vector<Part> parts;
        const auto add = [&](const Part& part) {
            if (part.field->end() > without_tail(message).size()) return;
            const auto is_later = [&](const Part& other) { return other.field->at > part.field->at; };
            parts.insert(std::ranges::find_if(parts, is_later), part);
        };
        if (framing_.length) add({"Length", &framing_.length->field});
        if (rules.station) add({"Station", &*rules.station});
        if (rules.function) add({"Function", &rules.function->field, &*rules.function});
        if (rules.error && message.role == Role::response) add({"Error", &rules.error->field, &*rules.error});
        return parts;
    }

    [[nodiscard]] static std::string value_of(const Part& part, Bytes head) {
        const auto number = part.field->read(head);
        if (!number) return spelled(head.subspan(part.field->at, part.field->size));
        if (part.codes == nullptr) return std::to_string(*number);
        const std::string code(code_text(*part.field, *number).view());
        const std::string_view name = name_of_code(*part.codes, *number);
        return name.empty() ? code : fmt::format("{} ({})", code, name);
    }

    std::unique_ptr<const Declaration> declaration_;
    const Framing& framing_;
    Calculator calculator_;
};

}  // namespace

std::shared_ptr<const Protocol> make_protocol(Declaration declaration) {
    return std::make_shared<DeclaredProtocol>(std::make_unique<const Declaration>(std::move(declaration)));
}

const Protocol& add_to_registry(Declaration declaration) {
    for (const Protocol* known : registry().all()) {
        const auto* declared = dynamic_cast<const DeclaredProtocol*>(known);
        if (declared != nullptr && declared->declaration() == declaration) return *known;
    }
    return registry().add(make_protocol(std::move(declaration)));
}

}  // namespace bustap::declared
