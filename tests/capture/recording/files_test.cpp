#include <fstream>

#include "tests/capture/recording/recordings.hpp"
#include "tests/support/catch.hpp"

namespace bustap::recording_test {

/// A frame each second, which the adapter delivers in two reads.
void record_frames(const RecordingOptions& options, int frames, const Names& ports = {"/dev/ttyUSB0"}) {
    Recorder recorder = recorder_of(options, ports);
    for (int i = 0; i < frames; ++i) {
        recorder.write(read_of("<first half ", start + i * 1s, port_link(ports[0])));
        recorder.write(read_of("second half>", start + i * 1s + 16ms, port_link(ports[0])));
    }
    recorder.finish();
}

TEST_CASE("A recording that is shortened to any length keeps what is left, and goes on after a mark") {
    const ScratchFolder folder;
    const RecordingOptions options{.path = folder / "a.pcap", .overwrite = true};
    const std::string read(500, 'x');
    std::size_t kept_before = 0;
    for (std::size_t size = 0; size < 8192; size += size % 4096 < 130 || size % 4096 > 4090 ? 1 : 233) {
        Recorder recorder = recorder_of(options);
        for (int i = 0; i < 12; ++i) recorder.write(read_of(read, start + i * 1s));
        REQUIRE(fs::file_size(options.path) == 8192);
        fs::resize_file(options.path, size);
        recorder.write(read_of("after", start + 20s));
        CAPTURE(size);
        CHECK(recorder.files_lost() == 1);
        const std::string text = text_in(options.path);
        const std::size_t kept = text.find('|');
        CHECK(text == std::string(kept, 'x') + "|after");
        CHECK((kept % read.size() == 0 && kept >= kept_before && kept <= size));
        kept_before = kept;
    }
    CHECK(kept_before == 12 * read.size());
}

TEST_CASE("A recording that is shortened after its last read is mended at the end") {
    const ScratchFolder folder;
    Recorder recorder = recorder_of({.path = folder / "a.pcap"});
    recorder.write(read_of("kept", start));
    fs::resize_file(folder / "a.pcap", 1000);
    recorder.finish();
    CHECK(text_in(folder / "a.pcap") == "kept|");
}

TEST_CASE("Rotation cuts between frames and keeps every byte once") {
    const ScratchFolder folder;
    RecordingOptions options{.path = folder / "oven.pcap"};
    SECTION("by size") { options.rotate_size = 1000; }
    SECTION("by time") { options.rotate_time = 8005ms; }
    record_frames(options, 45);

    CHECK(names_in(folder).size() == (options.rotate_size > 0 ? 3 : 5));
    std::size_t bytes = 0;
    for (const std::string& name : names_in(folder)) {
        const std::string text = text_in(folder / name);
        CHECK((text.starts_with('<') && text.ends_with('>')));
        CHECK(fs::file_size(folder / name) <= 1000);
        CHECK(heard_in({folder / name}).front().chunk.line == line_7e2);
        bytes += text.size();
    }
    CHECK(bytes == 45 * 24);
}

TEST_CASE("A line that never pauses is rotated all the same") {
    const ScratchFolder folder;
    RecordingOptions options{.path = folder / "oven.pcap"};
    SECTION("by size") { options.rotate_size = 1000; }
    SECTION("by time") { options.rotate_time = 8ms; }
    Recorder recorder = recorder_of(options);
    for (int i = 0; i < 1000; ++i) recorder.write(read_of("abc", start + i * 100us));
    recorder.finish();
    CHECK(recorder.files_made() >= 4);
    for (const std::string& name : names_in(folder)) CHECK(fs::file_size(folder / name) <= 1000);
}

TEST_CASE("Rotation deletes only the files of its own recording") {
    const ScratchFolder folder;
    const RecordingOptions options{.path = folder / "oven.pcap", .rotate_time = 1s, .keep_files = 2};
    record_frames({.path = folder / "oven-000002.pcap"}, 1, {"/dev/ttyUSB9"});
    for (const char* name : {"oven.pcap", "oven-1.pcap", "oven-000001.pcap.bak", "oven-2-000001.pcap"}) {
        record_frames({.path = folder / name}, 1);
    }
    std::ofstream(folder / "oven-000003.pcap") << "notes";
    std::error_code no_links;  // Windows lets few users make one.
    fs::create_symlink("oven.pcap", folder / "oven-000004.pcap", no_links);
    if (no_links) fs::create_directory(folder / "oven-000004.pcap");
    Names expected = names_in(folder);

    record_frames(options, 5);
    // The numbers 1 to 4 are taken, the first by its copy.
    expected.insert(expected.end(), {"oven-000008.pcap", "oven-000009.pcap"});
    CHECK_THAT(names_in(folder), Catch::UnorderedEquals(expected));
    CHECK(content_of(folder / "oven-000003.pcap") == "notes");
}

TEST_CASE("A restart continues the series") {
    const ScratchFolder folder;
    RecordingOptions options{.path = folder / "oven.pcap", .rotate_time = 1s, .keep_files = 3};
    record_frames(options, 4);

    SECTION("under the same limit, and marks the gap") {
        record_frames(options, 1);
        CHECK(names_in(folder) == Names{"oven-000003.pcap", "oven-000004.pcap", "oven-000005.pcap"});
        CHECK(text_in(folder / "oven-000005.pcap").starts_with("|<"));
    }
    SECTION("with a further port, whose files a capture without it does not delete") {
        record_frames(options, 1, {"/dev/ttyUSB1", "/dev/ttyUSB0"});
        record_frames(options, 3);
        CHECK(names_in(folder) ==
              Names{"oven-000005.pcap", "oven-000006.pcap", "oven-000007.pcap", "oven-000008.pcap"});
    }
    SECTION("and pushes nothing out if it hears nothing") {
        for (int i = 0; i < 3; ++i) record_frames(options, 0);
        CHECK(names_in(folder) == Names{"oven-000002.pcap", "oven-000003.pcap", "oven-000004.pcap"});
    }
    SECTION("unless it is to overwrite") {
        options.overwrite = true;
        record_frames(options, 1);
        CHECK(names_in(folder) == Names{"oven-000001.pcap"});
    }
}

TEST_CASE("A series of version 1 is continued, and reads as one capture of one link") {
    const ScratchFolder folder;
    fs::copy(version_1_fixture, folder / "oven-000006.pcap");
    fs::copy(version_1_fixture, folder / "oven-000007.pcap");
    record_frames({.path = folder / "oven.pcap", .rotate_time = 1h, .keep_files = 2}, 1);
    REQUIRE(names_in(folder) == Names{"oven-000007.pcap", "oven-000008.pcap"});
    const auto all = heard_in({folder / "oven-000008.pcap", folder / "oven-000007.pcap"});
    for (const Heard& heard : all) CHECK(heard.chunk.link == &port_link());
    CHECK(all.back().text == "second half>");
}

TEST_CASE("A file that is being recorded to is not overwritten even when asked") {
    const ScratchFolder folder;
    const RecordingOptions options{.path = folder / "a.pcap", .overwrite = true};
    Recorder first = recorder_of(options);
    first.write(read_of("kept", start));
    CHECK_THROWS_WITH(record_frames(options, 1), Catch::Contains("another capture"));
    CHECK(text_in(options.path) == "kept");
}

}  // namespace bustap::recording_test
