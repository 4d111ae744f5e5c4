#include "dissectors/sysway/values.hpp"

#include <algorithm>
#include <utility>

#include "base/parse_number.hpp"
#include "dissectors/sysway/addressing.hpp"

namespace bustap::sysway {
namespace {

constexpr std::uint8_t points_or_banks = 8;
constexpr std::size_t error_code_size = 4;

std::optional<std::int64_t> plain_digits(std::string_view digits) { return parse_number<std::uint32_t>(digits); }

/// A multipoint controller writes a minus sign. The others write F for it, and A for "-1".
std::optional<std::int64_t> signed_digits(std::string_view text, bool multipoint) {
    const bool minus = text[0] == (multipoint ? '-' : 'F');
    if (!minus && (multipoint || text[0] != 'A')) return plain_digits(text);
    const auto rest = plain_digits(text.substr(1));
    if (!rest) return std::nullopt;
    return -*rest - (minus ? 0 : 1000);
}

bool is_error_code(std::string_view text) {
    return text.size() == error_code_size && text[0] >= 'A' && text[0] <= 'Z' && plain_digits(text.substr(1));
}

/// The code in a field of four or five characters. No manual says how five are filled, so any one filler will do.
ShortText error_code_in(std::string_view field) {
    if (is_error_code(field)) return field;
    if (field.size() != error_code_size + 1) return {};
    if (is_error_code(field.substr(1))) return field.substr(1);
    if (!is_error_code(field.substr(0, error_code_size))) return {};
    const bool filled_within = field[1] == '0' && field[2] == '0' && field[4] >= '1' && field[4] <= '9';
    return filled_within ? ShortText(field.substr(0, 1)).append(field.substr(2)) : field.substr(0, error_code_size);
}

std::size_t field_size(Digits digits, std::size_t wide_size) {
    switch (digits) {
        case Digits::hex1: return 1;
        case Digits::hex2: return 2;
        case Digits::four_or_five: return wide_size;
        default: return 4;
    }
}

Digits digits_of(const Slot& slot) { return static_cast<Digits>(slot.location->format); }

class SyswayReader {
public:
    SyswayReader(ValueList& list, const Access& access, const DeviceMap& map)
        : list_(list),
          access_(access),
          slots_(fields_of(access, map)),
          data_(as_text(access.data)),
          multipoint_(is_multipoint(map)),
          reads_(access.kind == AccessKind::read) {}

    void read() {
        if (slots_.empty() || !read_selector()) return;
        // Only the length of the data tells four digits from five, and a filled error code from a bare one.
        for (const FieldWidths layout : {FieldWidths{4, true}, FieldWidths{5, true}, FieldWidths{5, false}}) {
            list_.clear();
            layout_ = layout;
            if (reads_ ? read_reply() : read_request()) return;
        }
        list_.clear();
    }

private:
    using BankOrPoint = std::optional<std::uint8_t> SyswayReader::*;

    struct FieldWidths {
        std::size_t wide_size = 4;
        bool codes_are_filled = true;
    };

    /// A digit is one bank or point, and A all of them.
    bool read_selector() {
        const std::string_view selector = access_.selector.view();
        const Scope scope = slots_.front().variable->scope;
        if (selector.size() != 4 || scope == Scope::station) return true;
        const auto take = [&](char c, BankOrPoint place) {
            if (c == 'A') return std::exchange(each_, place) == nullptr || !reads_;
            this->*place = static_cast<std::uint8_t>(c - '0');
            return this->*place < points_or_banks;
        };
        return take(selector[1], &SyswayReader::point_) &&
               (scope == Scope::bank ? take(selector[0], &SyswayReader::bank_) : selector[0] == '0');
    }

    bool read_reply() {
        at_ = 0;
        for (int i = 0; i < (each_ ? points_or_banks : 1); ++i) {
            if (each_) this->*each_ = static_cast<std::uint8_t>(i);
            for (const Slot& slot : slots_) {
                if (!read_field(slot)) return false;
            }
        }
        return at_ == data_.size();
    }

    /// A write carries one value, however many places it goes to.
    bool read_request() {
        return std::ranges::all_of(slots_, [&](const Slot& slot) {
            at_ = 0;
            return read_field(slot) && at_ == data_.size();
        });
    }

    Value& add(const Slot& slot, std::size_t size) {
        Value& value = list_.add(slot, {access_.offset + at_, size});
        value.channel = point_;
        value.bank = bank_;
        at_ += size;
        return value;
    }

    bool read_field(const Slot& slot) {
        const Digits digits = digits_of(slot);
        const std::string_view rest = data_.substr(at_);
        const std::size_t size = field_size(digits, layout_.wide_size);
        if (slot.location->implied) {
            ValueList::set_raw(add(slot, digits == Digits::ignored ? rest.size() : 0), slot, *slot.location->implied);
        } else if (digits == Digits::text) {
            add(slot, rest.size()).text = list_.keep(rest);
        } else if (digits == Digits::ignored) {
            at_ += std::min(size, rest.size());
        } else if (!read_error_code(slot, rest.substr(0, layout_.codes_are_filled ? size : error_code_size))) {
            return rest.size() >= size && read_number(slot, rest.substr(0, size));
        }
        return true;
    }

    bool read_error_code(const Slot& slot, std::string_view field) {
        const Variable& variable = *slot.variable;
        const bool is_decimal = digits_of(slot) == Digits::decimal || digits_of(slot) == Digits::four_or_five;
        const ShortText code = multipoint_ && reads_ && is_decimal ? error_code_in(field) : ShortText{};
        if (code.empty()) return false;
        const auto mark = std::ranges::find(variable.errors, code.view(), &ErrorMark::code);
        const bool known = mark != variable.errors.end();
        Value& value = add(slot, field.size());
        value.state = known ? mark->state : ValueState::error_mark;
        value.text = known ? mark->text : list_.keep(field);
        return true;
    }

    bool read_number(const Slot& slot, std::string_view field) {
        const Digits digits = digits_of(slot);
        const std::size_t per = std::string_view("SMH").find(field.back());
        std::optional<std::int64_t> raw;
        if (digits == Digits::decimal || digits == Digits::four_or_five) {
            raw = signed_digits(field, multipoint_);
        } else if (digits != Digits::rate) {
            raw = parse_hex(field);
        } else if (per != std::string_view::npos) {
            raw = plain_digits(field.substr(0, 3));
        }
        if (!raw) return false;
        ValueList::set_raw(add(slot, field.size()), slot, *raw);
        if (digits == Digits::rate) list_.set_rate(static_cast<RateUnit>(per));
        if (digits == Digits::four_or_five) list_.set_shown_decimals(static_cast<std::uint8_t>(field.size() - 4));
        return true;
    }

    ValueList& list_;
    const Access& access_;
    std::span<const Slot> slots_;
    std::string_view data_;
    bool multipoint_;
    bool reads_;
    FieldWidths layout_;
    std::size_t at_ = 0;
    std::optional<std::uint8_t> point_;
    std::optional<std::uint8_t> bank_;
    BankOrPoint each_ = nullptr;  ///< The one of those two that a read runs through.
};

}  // namespace

std::span<const Slot> fields_of(const Access& access, const DeviceMap& map) {
    const std::string_view selector = access.selector.view();
    if (is_multipoint(map) != suits_multipoint(access)) return {};
    const std::string_view code = selector.substr(selector.size() == 4 ? 2 : 0);
    return map.addresses.at(addressing(), {}, sysway_address(access.area.view(), code));
}

[[gnu::flatten]] void gather_fields(const Access& access, const DeviceMap& map, ValueList& list) {
    SyswayReader(list, access, map).read();
}

}  // namespace bustap::sysway
