#include "cli/wireshark/live_export.hpp"

#include "analysis/filter/filter.hpp"
#include "base/wording.hpp"
#include "cli/live/capture_options.hpp"
#include "cli/live/capture_watch.hpp"
#include "cli/reading/file_decoding.hpp"
#include "setup/links.hpp"

namespace bustap::cli {

void export_ports(const std::vector<std::string>& ports, const Arguments& arguments, PacketContainer container,
                  const NoteSink& note) {
    const Setup setup = read_setup(arguments, note);
    const Filter filter = Filter::parse(setup.filter, setup.devices.maps);
    check_line_links(ports, setup, arguments);
    LiveOptions options = live_options(ports, setup);
    options.note = note;
    CaptureWatch watch(options);
    PacketExporter exporter(
        {.path = "-", .container = container, .devices = exported_stations(setup), .source = wording::listed(ports)});
    Decoder decoder(decoder_options(setup), [&](const Message& message) {
        tell_notices(message, note);
        filter.matches(message) ? exporter.write(message) : exporter.skip(message);
    });
    try {
        while (const Chunk* chunk = watch.capture().next()) {
            if (is_of_a_link(*chunk)) decoder.feed(*chunk);
            exporter.flush();
            watch.note_progress();
        }
        decoder.finish();
        exporter.finish();
    } catch (const ReaderGone&) {
        // That is how Wireshark ends a capture.
    }
}

}  // namespace bustap::cli
