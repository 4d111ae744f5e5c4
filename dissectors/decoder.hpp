#pragma once

#include <functional>
#include <memory>

#include "dissectors/dissector.hpp"
#include "dissectors/segmenter/segmenter.hpp"

namespace bustap {

/// The whole road: chunks in, messages out.
class Decoder {
public:
    using Sink = std::function<void(const Message&)>;

    Decoder(const DecoderOptions& options, Sink sink);

    void feed(const Chunk& chunk) { segmenter_.feed(chunk); }
    void finish() { segmenter_.finish(); }

private:
    Dissector dissector_;
    Segmenter segmenter_;
};

/// The number of bytes in sound frames: a FrameScorer.
[[nodiscard]] std::size_t good_frame_bytes(Bytes sample);

}  // namespace bustap
