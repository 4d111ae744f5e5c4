#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <stop_token>

#include "analysis/index/row.hpp"

namespace bustap {

/// How many rows one thread has made ready for the threads that follow it.
class RowCount {
public:
    void advance(Row ready);
    /// No more will come.
    void close();

    [[nodiscard]] Row ready() const { return ready_; }
    [[nodiscard]] bool closed() const { return closed_; }
    [[nodiscard]] bool ends_at(Row row) const { return closed_ && row >= ready_; }

    /// Returns ready() once it exceeds `row`, on close or stop, or after a quarter of a second.
    Row wait_beyond(Row row, const std::stop_token& stop) const;

private:
    mutable std::mutex mutex_;
    mutable std::condition_variable_any changed_;
    std::atomic<Row> ready_ = 0;
    std::atomic<bool> closed_ = false;
};

}  // namespace bustap
