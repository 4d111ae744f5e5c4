#include "analysis/index/row_count.hpp"

namespace bustap {

void RowCount::advance(Row ready) {
    const std::lock_guard lock(mutex_);
    ready_ = ready;
    changed_.notify_all();
}

void RowCount::close() {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    changed_.notify_all();
}

Row RowCount::wait_beyond(Row row, const std::stop_token& stop) const {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, stop, std::chrono::milliseconds{250}, [&] { return ready_ > row || closed_; });
    return ready_;
}

}  // namespace bustap
