#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "analysis/index/row_count.hpp"
#include "analysis/index/time_axis.hpp"
#include "dissectors/frame.hpp"

namespace bustap {

/// Every frame of a capture, at about 20 bytes more than its own. One thread appends while any number read.
class FrameStore {
public:
    static constexpr Row block_rows = 512;
    static constexpr Row max_rows = 4'000'000'000;

    /// Throws InputError beyond max_rows.
    void append(const Frame& frame);
    /// Lets readers see all that was appended. A full block is published by itself.
    void publish();
    void close();

    [[nodiscard]] const RowCount& rows() const { return rows_; }
    [[nodiscard]] const TimeAxis& axis() const { return axis_; }

private:
    friend class FrameCursor;

    /// Apart from the kinds, since a network has many.
    using Route = std::pair<const Link*, const Client*>;

    /// Frames are stored as differences from the one before, so a block is read from its start.
    struct PackedBlock {
        std::vector<Frame> kinds;  ///< The few combinations of protocol, line, check and so on; no bytes or times.
        std::vector<Route> routes;
        ByteBuffer packed;
        Row size = 0;
    };

    [[nodiscard]] std::size_t kind_of(const Frame& frame);
    [[nodiscard]] std::size_t route_of(const Frame& frame);
    [[nodiscard]] std::shared_ptr<const PackedBlock> block(std::size_t number) const;

    PackedBlock open_;
    Frame previous_;
    Row appended_ = 0;

    mutable std::mutex mutex_;
    /// Never changed, but the last is replaced by a longer one.
    std::vector<std::shared_ptr<const PackedBlock>> blocks_;
    RowCount rows_;
    TimeAxis axis_;
};

/// Reads stored frames in order.
class FrameCursor {
public:
    /// `first` is a multiple of FrameStore::block_rows.
    FrameCursor(const FrameStore& store, Row first) : store_(&store), row_(first) {}

    /// The row that next() gives, which must have been published by then.
    [[nodiscard]] Row row() const { return row_; }
    /// Valid until the next call.
    const Frame& next();

private:
    void unpack();

    const FrameStore* store_;
    Row row_;
    std::shared_ptr<const FrameStore::PackedBlock> block_;
    std::size_t offset_ = 0;
    Frame frame_;
    std::vector<Time> byte_times_;
};

}  // namespace bustap
