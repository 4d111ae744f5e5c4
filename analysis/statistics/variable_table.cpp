#include "analysis/statistics/variable_table.hpp"

#include <fmt/core.h>

#include <tuple>

#include "base/wording.hpp"

namespace bustap::analysis {

bool VariableTable::Key::operator<(const Key& other) const {
    if (station != other.station) return std::less{}(station, other.station);
    const auto parts = [](const Key& k) {
        return std::tuple{k.name, k.area.view(), k.address.view(), k.channel, k.bank, k.is_command};
    };
    return parts(*this) < parts(other);
}

VariableTable::Entry* VariableTable::search(const StationRecord& station, const Value& value, const ShortText& area) {
    const bool named = !value.name.empty();
    const Key key{
        &station,   value.name,      named ? ShortText{} : area, named ? ShortText{} : value.address, value.channel,
        value.bank, value.is_command};
    if (const auto found = entries_.find(key); found != entries_.end()) return &found->second;

    std::size_t& count = named ? named_ : plain_;
    const Limit& limit = named ? named_limit : plain_limit;
    if (count == limit.variables) {
        overflowed_ = true;
        return nullptr;
    }
    ++count;
    return &entries_
                .emplace(key, Entry{nullptr, {}, VariableHistory{count <= limit.trends}, key, named ? count : SIZE_MAX})
                .first->second;
}

std::vector<VariableReport> VariableTable::report(const StationRecord& station) const {
    std::vector<const Entry*> own;
    bool several_areas = false;
    for (auto it = entries_.lower_bound({&station}); it != entries_.end() && it->first.station == &station; ++it) {
        if (it->first.is_command) continue;
        own.push_back(&it->second);
        several_areas |= it->first.name.empty() && it->first.area != own.front()->key.area;
    }
    std::ranges::stable_sort(own, {}, &Entry::order);

    std::vector<VariableReport> reports;
    for (const Entry* entry : own) {
        std::string& title = reports.emplace_back(entry->variable.report()).title;
        const std::string_view area = entry->key.area.view();
        if (several_areas && title.find(area) == std::string::npos) title = fmt::format("{} {}", area, title);
    }
    return reports;
}

void VariableTable::add_notes(std::vector<std::string>& notes) const {
    using wording::grouped;
    if (overflowed_) {
        notes.push_back(fmt::format(
            "Only the first {} named variables and {} plain registers are listed. 'bustap values' gives them all.",
            grouped(named_limit.variables), grouped(plain_limit.variables)));
    }
    if (named_ > named_limit.trends || plain_ > plain_limit.trends) {
        notes.push_back(fmt::format("Trends are kept for the first {} named variables and {} plain registers.",
                                    named_limit.trends, plain_limit.trends));
    }
}

}  // namespace bustap::analysis
