#include "cli/reading/file_decoding.hpp"

#include "base/error.hpp"
#include "base/wording.hpp"
#include "cli/reading/read_ahead.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/progress.hpp"
#include "setup/links.hpp"
#include "setup/typed_frames.hpp"

namespace bustap::cli {

Operands file_operands() {
    return {.synopsis = "FILE...", .least = 1, .most = Operands::any_number, .replaced_by = "hex"};
}

OptionGroup input_options() {
    OptionGroup group = file_options();
    group.options.push_back(
        {.name = "hex",
         .value = "BYTES",
         .help = "Decode this frame in place of FILE. Give its bytes in hexadecimal, such as \"01 03 00 00 00 02 C4 "
                 "0B\". Give a frame of an ASCII protocol as text, such as \":010300000002FA\".",
         .repeatable = true});
    return group;
}

void tell_notices(const Message& message, const NoteSink& note) {
    for (const Notice& notice : message.notices) {
        note(notice.warning ? NoteLevel::warning : NoteLevel::info, notice.text);
    }
}

FileDecoding::FileDecoding(const Arguments& arguments)
    : setup_(read_setup(arguments, print_note)), filter_(Filter::parse(setup_.filter, setup_.devices.maps)) {
    if (arguments.has("hex")) {
        source_ = open_typed_frames(arguments.values("hex"), setup_);
    } else {
        source_ = open_capture(arguments.operands, setup_, [this](NoteLevel level, const std::string& text) {
            batches_ ? batches_->note(level, text) : print_note(level, text);
        });
    }
    unused_options_ = UnusedOptions(arguments, setup_);  // An export has now added its stations.
}

std::exception_ptr FileDecoding::run_until_error(const Consumer& consumer) {
    try {
        run(consumer);
    } catch (const InputError&) {
        return std::current_exception();
    }
    return nullptr;
}

void FileDecoding::run(const Consumer& consumer) {
    const auto flush = [&] {
        if (consumer.flush) consumer.flush();
    };
    std::uint64_t shown = 0;
    std::uint64_t hidden = 0;
    MissingLinks missing_links(setup_);
    const auto hand_over = [&](const Message& message) {
        missing_links.see(message.frame.link);
        unused_options_.see(message);
        if (filter_.matches(message)) {
            ++shown;
            consumer.shown(message);
        } else {
            ++hidden;
            if (consumer.hidden) consumer.hidden(message);
        }
        if (message.notices.empty()) return;
        flush();  // On a terminal the notice then stands below its row.
        tell_notices(message, print_note);
    };

    const DecoderOptions options = decoder_options(setup_);
    Dissector dissector(options);
    ReadAhead batches(batches_.emplace(*source_, options));
    Progress progress;
    for (bool is_last = false; !is_last;) {
        const FrameBatch& batch = batches.next();
        batch.frames.for_each([&](const Frame& frame) { hand_over(dissector.dissect(frame)); });
        if (batch.is_paused || batch.is_last || !batch.notes.empty()) flush();
        for (const FrameBatch::Note& note : batch.notes) print_note(note.level, note.text);
        progress.show(batch.progress);
        if (batch.failure) std::rethrow_exception(batch.failure);
        is_last = batch.is_last;
    }
    missing_links.warn(print_note);
    unused_options_.warn(print_note);
    if (shown == 0 && hidden > 0) {
        print_note(NoteLevel::info, "the filter matches none of the " + wording::counted(hidden, "row"));
    }
}

}  // namespace bustap::cli
