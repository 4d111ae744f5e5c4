#pragma once

#include <thread>

#include "analysis/index/frame_store.hpp"
#include "capture/live/live_capture.hpp"
#include "setup/setup.hpp"
#include "viewer/model/notes.hpp"

namespace bustap::viewer {

enum class OriginKind : std::uint8_t { files, port, demo };

/// Where a capture comes from.
struct Origin {
    OriginKind kind = OriginKind::files;
    std::vector<std::string> names;  ///< The files, or the ports.
    std::string recording;           ///< Where the ports are recorded, or the file itself if it was never saved.
    std::string capture_filter;

    /// "oven.pcap", "oven-000001.pcap and 3 more", "/dev/ttyUSB0"
    [[nodiscard]] std::string title() const;
};

/// Opens a source and stores its frames, on a thread of its own.
class Loader {
public:
    enum class Phase : std::uint8_t { opening, reading, finished, stopped, failed };

    struct Status {
        Phase phase = Phase::opening;
        std::optional<double> progress;
        std::optional<SourceInfo> source;    ///< Once it is open.
        std::vector<StationSetup> stations;  ///< Those given, and those that the source adds.
        std::vector<LinkSetup> links;        ///< Those given, and those that the source adds.
        std::optional<LiveStatus> live;
        std::vector<std::string> members;  ///< If it failed because the user must choose a file within an archive.

        [[nodiscard]] bool is_running() const { return phase == Phase::opening || phase == Phase::reading; }
    };

    /// A failure becomes a note, and leaves the frames that came before it.
    Loader(const Origin& origin, const Setup& setup, std::shared_ptr<Notes> notes);
    Loader(const Loader&) = delete;
    Loader& operator=(const Loader&) = delete;
    ~Loader();

    /// Returns at once.
    void stop() { thread_.request_stop(); }

    [[nodiscard]] Status status() const;
    [[nodiscard]] std::shared_ptr<const FrameStore> store() const;

private:
    class Worker;

    std::shared_ptr<Worker> worker_;
    std::jthread thread_;
};

}  // namespace bustap::viewer
