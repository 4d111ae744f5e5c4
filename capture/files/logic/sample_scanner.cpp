#include "capture/files/logic/sample_scanner.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

namespace bustap::files {
namespace {

class LogicScanner final : public EdgeScanner {
public:
    LogicScanner(MemberSeries samples, std::size_t unit_size, std::span<const std::size_t> bits)
        : samples_(std::move(samples)),
          unit_(unit_size),
          buffer_(unit_ + samples_.block_size(unit_)),
          wanted_(unit_),
          trace_of_bit_(unit_ * 8) {
        for (std::size_t trace = 0; trace < bits.size(); ++trace) {
            wanted_[bits[trace] / 8] |= static_cast<std::uint8_t>(1U << bits[trace] % 8);
            trace_of_bit_[bits[trace]] = trace;
        }
    }

    bool scan(std::span<EdgeList> traces) override {
        const std::size_t size = samples_.read(std::span(buffer_).subspan(unit_)) / unit_ * unit_;
        // Nearly all samples equal the one before, so whole stretches are compared first.
        const std::size_t stretch = 64 * unit_;
        for (std::size_t at = 0; at < size; at += stretch) {
            const std::size_t length = std::min(stretch, size - at);
            if (std::memcmp(&buffer_[at], &buffer_[at + unit_], length) != 0) find_edges(at, at + length, traces);
        }
        std::memmove(buffer_.data(), &buffer_[size], unit_);
        position_ += size / unit_;
        return size > 0;
    }

    [[nodiscard]] SampleIndex position() const override { return position_; }
    [[nodiscard]] double progress() const override { return samples_.progress(); }
    [[nodiscard]] std::string damage() const override { return samples_.damage(); }

private:
    void find_edges(std::size_t begin, std::size_t end, std::span<EdgeList> traces) const {
        const std::uint8_t* before = buffer_.data();
        const std::uint8_t* after = before + unit_;
        for (std::size_t lane = 0; lane < unit_; ++lane) {
            const unsigned wanted = wanted_[lane];
            for (std::size_t at = begin + lane; wanted != 0 && at < end; at += unit_) {
                for (unsigned changed = (before[at] ^ after[at]) & wanted; changed != 0; changed &= changed - 1) {
                    const std::size_t bit = lane * 8 + static_cast<std::size_t>(std::countr_zero(changed));
                    traces[trace_of_bit_[bit]].push_back(position_ + at / unit_);
                }
            }
        }
    }

    MemberSeries samples_;
    std::size_t unit_;
    ByteBuffer buffer_;  ///< The last sample of the previous block, then this block.
    ByteBuffer wanted_;
    std::vector<std::size_t> trace_of_bit_;
    SampleIndex position_ = 0;
};

class AnalogScanner final : public EdgeScanner {
public:
    AnalogScanner(const ByteStream& archive, const std::vector<SampleParts>& channels) {
        for (const auto& members : channels) {
            float lowest = HUGE_VALF;
            float highest = -HUGE_VALF;
            for (MemberSeries samples(archive, members); read_block(samples);) {
                for (const float value : block_) {
                    if (!std::isfinite(value)) continue;
                    lowest = std::min(lowest, value);
                    highest = std::max(highest, value);
                }
            }
            // Hysteresis keeps the level while an undriven pair floats in the middle.
            comparators_.push_back(
                {MemberSeries(archive, members), std::lerp(lowest, highest, 0.4F), std::lerp(lowest, highest, 0.6F)});
        }
    }

    bool scan(std::span<EdgeList> traces) override {
        std::size_t longest = 0;
        for (std::size_t trace = 0; trace < comparators_.size(); ++trace) {
            Comparator& comparator = comparators_[trace];
            read_block(comparator.samples);
            longest = std::max(longest, block_.size());
            for (std::size_t at = 0; at < block_.size(); ++at) {
                const bool crosses = comparator.high ? block_[at] < comparator.fall : block_[at] > comparator.rise;
                if (!crosses) continue;
                comparator.high = !comparator.high;
                traces[trace].push_back(position_ + at);
            }
        }
        position_ += longest;
        return longest > 0;
    }

    [[nodiscard]] SampleIndex position() const override { return position_; }
    [[nodiscard]] double progress() const override { return comparators_.front().samples.progress(); }

    [[nodiscard]] std::string damage() const override {
        for (const Comparator& comparator : comparators_) {
            if (!comparator.samples.damage().empty()) return comparator.samples.damage();
        }
        return {};
    }

private:
    struct Comparator {
        MemberSeries samples;
        float fall = 0;
        float rise = 0;
        bool high = false;
    };

    bool read_block(MemberSeries& samples) {
        const std::size_t size = samples.block_size(sizeof(float));
        block_.resize(size / sizeof(float));
        block_.resize(samples.read({reinterpret_cast<std::uint8_t*>(block_.data()), size}) / sizeof(float));
        return !block_.empty();
    }

    std::vector<Comparator> comparators_;
    std::vector<float> block_;
    SampleIndex position_ = 0;
};

}  // namespace

std::unique_ptr<EdgeScanner> scan_logic(MemberSeries samples, std::size_t unit_size,
                                        std::span<const std::size_t> bits) {
    return std::make_unique<LogicScanner>(std::move(samples), unit_size, bits);
}

std::unique_ptr<EdgeScanner> scan_analog(const ByteStream& archive, const std::vector<SampleParts>& channels) {
    return std::make_unique<AnalogScanner>(archive, channels);
}

}  // namespace bustap::files
