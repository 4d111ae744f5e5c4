#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "capture/recording/recorder.hpp"
#include "tests/support/scratch_folder.hpp"

// Making recordings and reading them back, for the tests of their format and of their files.
namespace bustap::recording_test {

using namespace std::chrono_literals;
using Names = std::vector<std::string>;
namespace fs = std::filesystem;

inline constexpr Time start = 1'700'000'000s;
inline constexpr LineSettings line_7e2{9600, 7, Parity::even, 2};
inline constexpr const char* version_1_fixture = "tests/fixtures/recording-v1.pcap";

struct Heard {
    Chunk chunk;  ///< Its spans are void.
    std::string text;
    std::string description;
};

const Link& port_link(const std::string& name = "/dev/ttyUSB0");
Chunk read_of(std::string_view text, Time time, const Link& link = port_link());
Recorder recorder_of(const RecordingOptions& options, const Names& ports = {"/dev/ttyUSB0"});

/// All of a chunk.
std::string describe(const Chunk& c);
/// A warning fails the test, unless it is collected in `warnings`.
std::vector<Heard> heard_in(const Names& paths, Names* warnings = nullptr);
/// An interruption shows as "|".
std::string text_in(const std::string& path);
std::string content_of(const std::string& path);
Names names_in(const ScratchFolder& folder);

}  // namespace bustap::recording_test
