#pragma once

#include "dissectors/message.hpp"
#include "setup/setup.hpp"

namespace bustap::cli {

/// Finds each --device and --map that no frame has used. Without a warning, the user sees only that nothing has
/// changed. A site file is not checked, because it may describe more than one capture holds.
class UnusedOptions {
public:
    UnusedOptions() = default;
    UnusedOptions(const Arguments& arguments, const Setup& setup);

    void see(const Message& message) {
        if (!stations_.empty() || !maps_.empty()) cross_off(message);
    }
    void warn(const NoteSink& note) const;

private:
    void cross_off(const Message& message);

    std::vector<int> stations_;
    std::vector<const DeviceMap*> maps_;  ///< From the files of which no station was given a model.
};

}  // namespace bustap::cli
