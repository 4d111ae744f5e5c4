#include "cli/reading/print_rows.hpp"

#include "cli/terminal/console.hpp"

namespace bustap::cli {

void print_rows(FileDecoding& decoding, RowWriter& writer) {
    Output output;
    const auto write = [&](const Message& message) {
        writer.write(output.text(), message);
        output.flush_if_full();
    };
    const std::exception_ptr failure =
        decoding.run_until_error({.shown = write,
                                  .hidden = [&](const Message& message) { writer.skip(output.text(), message); },
                                  .flush = [&] { output.flush(); }});
    writer.finish(output.text(), [&] { output.flush_if_full(); });
    output.flush();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace bustap::cli
