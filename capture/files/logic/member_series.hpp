#pragma once

#include "capture/files/archive/archive_reader.hpp"

namespace bustap::files {

/// The members of an archive that hold one run of samples.
struct SampleParts {
    std::vector<ArchiveMember> members;
    bool has_gap = false;  ///< A further one is absent, so the samples are read only up to there.

    [[nodiscard]] std::uint64_t size() const;
};

/// Members read one after the other as one stream, which ends early where they are damaged.
class MemberSeries {
public:
    /// The archive must outlive the series.
    MemberSeries(const ByteStream& archive, SampleParts parts);

    /// Fills `into`, or less of it at the end.
    std::size_t read(std::span<std::uint8_t> into);
    /// How much to read at once, in whole units. A short series fits with room to spare, so one read finds its end.
    [[nodiscard]] std::size_t block_size(std::size_t unit) const;
    [[nodiscard]] double progress() const;
    /// Why the stream ended early, if it did.
    [[nodiscard]] const std::string& damage() const { return damage_; }

private:
    std::size_t read_member(std::span<std::uint8_t> into);
    std::size_t give_up(std::string_view cause);

    const ByteStream* archive_;
    SampleParts parts_;
    std::uint64_t size_;
    std::unique_ptr<ArchiveReader> reader_;
    std::size_t current_ = 0;
    std::uint64_t taken_ = 0;  ///< Of the current member.
    std::uint64_t total_ = 0;
    std::string damage_;
};

}  // namespace bustap::files
