#include "cli/commands/row_options.hpp"

#include "base/error.hpp"
#include "cli/terminal/console.hpp"

namespace bustap::cli {
namespace {

/// In the order of RowFormat.
constexpr std::array<std::string_view, 3> row_format_names{"text", "jsonl", "csv"};

RowFormat row_format(const Arguments& arguments) {
    const auto format = arguments.choice("format", row_format_names, RowFormat::text);
    if (!arguments.has("values") && !arguments.has("wide")) return format;
    if (arguments.has("format") && format != RowFormat::csv) {
        throw UsageError(
            "values are written as CSV. Leave out --format. For JSON, use --format jsonl alone, because its rows "
            "include the values.");
    }
    return arguments.has("wide") ? RowFormat::wide_values : RowFormat::values;
}

}  // namespace

Option wide_option() {
    return {.name = "wide",
            .help = "Print the values with one column for each variable, and one row for each poll cycle."};
}

OptionGroup row_options() {
    return {
        "Output",
        {{.name = "format",
          .value = "FORMAT",
          .help = "Print the rows as text (the default), jsonl or csv.",
          .choices = {row_format_names.begin(), row_format_names.end()}},
         {.name = "verbose", .letter = 'v', .help = "Also show the fields of each frame, and where they are in it."},
         {.name = "bytes", .letter = 'x', .help = "Also show the bytes of each frame."},
         {.name = "time",
          .value = "STYLE",
          .help = "Choose how times are shown: absolute (the default) is the time of day, date adds the date, relative "
                  "counts from the first row, and delta counts from the previous row.",
          .choices = {time_style_names.begin(), time_style_names.end()}},
         {.name = "color",
          .value = "WHEN",
          .help = "Use colour always, never or auto (the default). With auto, a terminal gets colour unless NO_COLOR "
                  "is set.",
          .choices = {"auto", "always", "never"}},
         {.name = "values", .help = "Print the values as CSV in place of the frames, like 'bustap values'."},
         wide_option()}};
}

std::unique_ptr<RowWriter> row_writer_for(const Arguments& arguments, const Setup& setup, bool live) {
    const std::string colour = arguments.value("color").value_or("auto");
    RowOptions options{.format = row_format(arguments),
                       .live = live,
                       .time = arguments.choice("time", time_style_names, TimeStyle::absolute),
                       .colour = colour == "auto" ? wants_colour(Stream::output) : colour == "always",
                       .field_tree = arguments.has("verbose"),
                       .all_bytes = arguments.has("bytes")};
    if (options.format != RowFormat::text && arguments.has("time")) {
        throw UsageError(
            "--time works only with text output. The other formats give the time in seconds, as it is in the capture.");
    }
    options.make_room_for_names(setup.devices);
    return make_row_writer(options);
}

}  // namespace bustap::cli
