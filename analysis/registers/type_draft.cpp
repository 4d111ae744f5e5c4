#include "analysis/registers/type_draft.hpp"

#include <fmt/core.h>

#include <cmath>

#include "analysis/registers/type_evidence.hpp"
#include "base/wording.hpp"

// Neighbouring claims overlap: the low word of one float and the high word of the next make a float too. So every way
// to cover the registers with claims is weighed, under each habit that the device might have, and a claim is accepted
// only if the ways that contain it hold nearly all the weight.
namespace bustap {
namespace {

constexpr double sure_share = 0.9;
constexpr double no_weight = -std::numeric_limits<double>::infinity();

/// Most devices keep to one byte order, and many have no floats at all.
struct DeviceHabit {
    ByteOrder order;
    bool has_floats = false;

    [[nodiscard]] double weight() const { return (order.swap_bytes ? -4 : 0) + (has_floats ? -3 : 0); }

    [[nodiscard]] double weight_of(const TypeClaim& claim) const {
        const RegisterForm& form = claim.form;
        if (form.type.kind == TypeKind::floating && !has_floats) return no_weight;
        if (form.type.kind == TypeKind::text) {
            // Text reads both ways, and a device that swaps the bytes of numbers may not swap those of text.
            return claim.weight - (form.order.swap_bytes && !order.swap_bytes ? 8 : 0);
        }
        if (form.order.swap_bytes != order.swap_bytes) return claim.weight - 9;
        return claim.weight - (form.order.swap_words != order.swap_words ? 6 : 0);
    }
};

struct PlacedClaim {
    std::size_t first = 0;
    TypeClaim claim;
    double share = 0;

    [[nodiscard]] std::size_t end() const { return first + claim.form.type.words; }
};

/// Weights are powers of two.
double sum_of_weights(double one, double other) {
    const double larger = std::max(one, other);
    return larger == no_weight ? larger : larger + std::log2(1 + std::exp2(std::min(one, other) - larger));
}

std::vector<PlacedClaim> all_claims(std::span<const RegisterPlace> places, RegisterRun records) {
    std::vector<PlacedClaim> claims;
    // A text is claimed from its first register and from its second, since the first may belong to a number.
    std::array<std::size_t, 2> text_starts{};
    std::array<std::size_t, 2> text_ends{};
    for (std::size_t i = 0, end = 0; i < places.size(); ++i) {
        if (end == i) ++end;
        while (end < places.size() && places[end] == places[end - 1].plus(1)) ++end;
        const RegisterRun run = records.subspan(i, end - i);
        for (TypeClaim& claim : number_claims(run)) claims.push_back({i, std::move(claim)});
        for (std::size_t swapped = 0; swapped < text_ends.size(); ++swapped) {
            if (i >= text_ends[swapped]) text_starts[swapped] = i;
            if (i > text_starts[swapped] + 1) continue;
            if (auto claim = text_claim(run, {.swap_bytes = swapped == 1})) {
                text_ends[swapped] = claims.emplace_back(PlacedClaim{i, std::move(*claim)}).end();
            }
        }
    }
    return claims;
}

/// `claims` are in the order of their first registers.
void share_out(std::vector<PlacedClaim>& claims, std::size_t registers) {
    double total = no_weight;
    std::vector<double> containing(claims.size(), no_weight);
    for (std::size_t number = 0; number < 2 * byte_orders.size(); ++number) {
        const DeviceHabit habit{byte_orders[number / 2], number % 2 == 1};
        // The weight of all ways to cover the registers before each one, and those from it on.
        std::vector<double> before(registers + 1, no_weight);
        std::vector<double> after(registers + 1, 0);
        before[0] = habit.weight();
        auto next = claims.begin();
        for (std::size_t i = 0; i < registers; ++i) {
            before[i + 1] = sum_of_weights(before[i + 1], before[i]);
            for (; next != claims.end() && next->first == i; ++next) {
                before[next->end()] = sum_of_weights(before[next->end()], before[i] + habit.weight_of(next->claim));
            }
        }
        std::size_t left = claims.size();
        for (std::size_t i = registers; i-- > 0;) {
            after[i] = after[i + 1];
            for (; left > 0 && claims[left - 1].first == i; --left) {
                const double from_here = habit.weight_of(claims[left - 1].claim) + after[claims[left - 1].end()];
                after[i] = sum_of_weights(after[i], from_here);
                containing[left - 1] = sum_of_weights(containing[left - 1], before[i] + from_here);
            }
        }
        total = sum_of_weights(total, before[registers]);
    }
    for (std::size_t i = 0; i < claims.size(); ++i) claims[i].share = std::exp2(containing[i] - total);
}

template <typename Number>
std::string range_words(NumberRange<Number> range) {
    return range.least == range.most ? fmt::format("{}", range.least)
                                     : fmt::format("{} to {}", range.least, range.most);
}

std::string values_seen(const StationRegisters& station, const RegisterRecord& record, const DraftedType& drafted) {
    const DataType type = drafted.form.type;
    const PairHistory& pair = record.pairs[index_of(drafted.form.order)];
    if (type.kind == TypeKind::floating) return range_words(pair.as_float);
    if (type.kind == TypeKind::signed_integer) {
        return type.words == 1 ? range_words(record.word.as_signed) : range_words(pair.as_signed);
    }
    if (type.kind == TypeKind::unsigned_integer) {
        return type.words == 1 ? range_words(record.word.as_unsigned) : range_words(pair.as_unsigned);
    }
    std::vector<std::uint16_t> words(type.words);
    for (std::uint32_t i = 0; i < type.words; ++i)
        words[i] = station.registers.at(drafted.place.plus(i)).latest().words[0];
    return '"' + text_in(words, drafted.form) + '"';
}

}  // namespace

std::vector<DraftedType> draft_types(const StationRegisters& station) {
    std::vector<RegisterPlace> places;
    std::vector<const RegisterRecord*> records;
    for (const auto& [place, record] : station.registers) {
        places.push_back(place);
        records.push_back(&record);
    }
    std::vector<PlacedClaim> claims = all_claims(places, records);
    share_out(claims, places.size());

    std::vector<const PlacedClaim*> likeliest(places.size());
    for (const PlacedClaim& claim : claims) {
        for (std::size_t i = claim.first; i < claim.end(); ++i) {
            if (likeliest[i] == nullptr || claim.share > likeliest[i]->share) likeliest[i] = &claim;
        }
    }
    // A negative number beside a stray low word is likely to be its high word.
    const auto is_stray = [&](std::size_t i) {
        return i < records.size() && leaps_about(*records[i]) &&
               (likeliest[i] == nullptr || likeliest[i]->share < sure_share);
    };
    std::vector<DraftedType> draft;
    for (std::size_t i = 0; i < places.size(); i += draft.back().form.type.words) {
        const PlacedClaim* best = likeliest[i];
        const bool is_double = best != nullptr && best->claim.form.type == DataType{TypeKind::floating, 4};
        if (best != nullptr && best->share >= sure_share && !is_double) {
            draft.push_back({places[i], best->claim.form, false, best->claim.evidence});
        } else if (best != nullptr && best->share >= 0.3) {
            draft.push_back({.place = places[i],
                             .evidence = fmt::format("perhaps part of {} at {}", to_string(best->claim.form),
                                                     places[best->first].address_text().view())});
        } else {
            TypeClaim claim = word_claim(*records[i]);
            if (claim.weight > 0 && (is_stray(i - 1) || is_stray(i + 1)))
                claim = {.evidence = "perhaps the high word of a signed number"};
            draft.push_back({places[i], claim.form, claim.weight == 0, std::move(claim.evidence)});
        }
    }
    return draft;
}

const DraftedType& drafted_at(std::span<const DraftedType> draft, RegisterPlace place) {
    return *std::prev(std::upper_bound(draft.begin(), draft.end(), place,
                                       [](RegisterPlace one, const DraftedType& other) { return one < other.place; }));
}

std::string range_seen(const StationRegisters& station, const DraftedType& drafted) {
    const RegisterRecord& record = station.registers.at(drafted.place);
    return fmt::format("{} in {}{}", values_seen(station, record, drafted),
                       wording::counted(record.readings, "reading"), record.was_written ? ", written by the host" : "");
}

}  // namespace bustap
