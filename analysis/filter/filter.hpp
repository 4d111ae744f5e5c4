#pragma once

#include <functional>
#include <memory>
#include <string_view>

#include "analysis/filter/filter_error.hpp"

namespace bustap {

class MapCatalog;
struct Message;

/// A display filter such as `station == 3 && error`. Copies are cheap, and any number of threads may share one.
class Filter {
public:
    static constexpr std::size_t max_length = 16'384;
    static constexpr std::size_t max_depth = 100;

    /// Matches everything.
    Filter() = default;

    /// `maps` supplies the names of variables, flags and models, and need not outlive the call.
    /// Blank text matches everything. Throws FilterError.
    [[nodiscard]] static Filter parse(std::string_view text, const MapCatalog& maps);

    [[nodiscard]] bool matches(const Message& message) const { return empty() || (*root_)(message); }
    [[nodiscard]] bool empty() const { return root_ == nullptr; }

private:
    std::shared_ptr<const std::function<bool(const Message&)>> root_;
};

}  // namespace bustap
