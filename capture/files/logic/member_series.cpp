#include "capture/files/logic/member_series.hpp"

#include <fmt/core.h>

namespace bustap::files {

std::uint64_t SampleParts::size() const {
    std::uint64_t sum = 0;
    for (const ArchiveMember& member : members) sum += member.size;
    return sum;
}

MemberSeries::MemberSeries(const ByteStream& archive, SampleParts parts)
    : archive_(&archive), parts_(std::move(parts)), size_(parts_.size()) {}

std::size_t MemberSeries::read(std::span<std::uint8_t> into) {
    std::size_t count = 0;
    while (count < into.size() && current_ < parts_.members.size()) count += read_member(into.subspan(count));
    total_ += count;
    if (count == 0 && parts_.has_gap && damage_.empty()) damage_ = "a part of the samples is missing from the session";
    return count;
}

std::size_t MemberSeries::block_size(std::size_t unit) const {
    constexpr std::uint64_t largest = 65'536;
    return static_cast<std::size_t>(std::min(size_ + unit, largest)) / unit * unit;
}

double MemberSeries::progress() const {
    return total_ >= size_ ? 1.0 : static_cast<double>(total_) / static_cast<double>(size_);
}

std::size_t MemberSeries::read_member(std::span<std::uint8_t> into) {
    const ArchiveMember& member = parts_.members[current_];
    // sigrok stores the parts in their order. A program that packed them anew may not have.
    if (taken_ == 0 && (!reader_ || !reader_->advance_to(member.index))) {
        reader_ = std::make_unique<ArchiveReader>(archive_->reopened(), ArchiveReader::Content::members);
        if (!reader_->advance_to(member.index)) return give_up(reader_->damage());
    }
    const std::size_t count = reader_->read(into);
    taken_ += count;
    if (taken_ > member.size) return give_up("it is longer than it declares");
    if (count > 0) return count;
    if (!reader_->damage().empty()) return give_up(reader_->damage());
    taken_ = 0;
    ++current_;
    return 0;
}

std::size_t MemberSeries::give_up(std::string_view cause) {
    damage_ = fmt::format("its part '{}' is damaged ({})", parts_.members[current_].name, cause);
    current_ = parts_.members.size();
    return 0;
}

}  // namespace bustap::files
