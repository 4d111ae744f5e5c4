#pragma once

#include "dissectors/declared/declaration.hpp"
#include "dissectors/framer.hpp"

namespace bustap::declared {

/// Cuts frames as a declaration says. Its arguments must outlive it.
class DeclaredFramer final : public Framer {
public:
    /// `calculator` is that of the framing's checksum, if it has one.
    DeclaredFramer(const Framing& framing, const Calculator& calculator);

    [[nodiscard]] bool can_start(std::uint8_t byte) const override;
    [[nodiscard]] Match find_sure(const Window& window) const override;
    [[nodiscard]] Match find_doubtful(const Window& window) const override;
    void accept(Bytes frame, const Match& match) override;

private:
    [[nodiscard]] Match find_start(const Window& window) const;
    /// The least size above `after` that the frame may have, whatever its checksum says.
    [[nodiscard]] Match next_size(const Window& window, std::size_t after) const;
    [[nodiscard]] Match search_end(const Window& window, std::size_t after) const;
    [[nodiscard]] bool is_good(Bytes frame) const;
    /// The shortest good frame.
    [[nodiscard]] Match first_good(const Window& window) const;
    /// A good frame that follows one of this size. If it is undecided, its size counts from the window's start.
    [[nodiscard]] Match follower(const Window& window, std::size_t size, std::size_t most_strays = 0) const;
    [[nodiscard]] Match choose_size(const Window& window) const;

    const Framing& framing_;
    const Calculator& calculator_;
    std::size_t least_size_;
    bool has_weak_checksum_;  ///< It holds by chance too often to decide where a frame lies.
    bool has_one_size_;       ///< The frame's own bytes leave no choice of its size.
    bool had_good_frame_ = false;
};

}  // namespace bustap::declared
