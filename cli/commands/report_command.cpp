#include "analysis/bus_analysis.hpp"
#include "cli/commands/commands.hpp"
#include "cli/reading/file_decoding.hpp"
#include "cli/terminal/console.hpp"
#include "exporters/report/html_report.hpp"
#include "exporters/report/json_report.hpp"
#include "exporters/report/text_report.hpp"

namespace bustap::cli {
namespace {

void print_report(const BusReport& report, const Arguments& arguments) {
    const std::string format = arguments.value("format").value_or("text");
    if (format == "json") return print(json_report(report));
    if (format == "html") return print(html_report(report));
    print(text_report(report, {.colour = wants_colour(Stream::output), .variables = !arguments.has("brief")}));
}

void run_report(const Arguments& arguments) {
    FileDecoding decoding(arguments);
    SourceInfo source = decoding.info();
    source.description = name_of_capture(arguments.operands) + ": " + source.description;
    BusAnalysis analysis(source);
    const auto add = [&](const Message& message) { analysis.add(message); };
    const std::exception_ptr failure = decoding.run_until_error({.shown = add});
    analysis.finish();
    BusReport report = analysis.report();
    if (failure)
        report.notes.emplace_back("The file could not be read to its end. The report covers the part that was read.");
    if (!failure || report.bytes > 0) print_report(report, arguments);
    if (failure) std::rethrow_exception(failure);
}

/// A row that is left out would look like a fault.
OptionGroup options_without_filter() {
    OptionGroup group = decoding_options();
    std::erase_if(group.options, [](const Option& option) { return option.name == "filter"; });
    return group;
}

}  // namespace

Command report_command() {
    const OptionGroup output{
        "Output",
        {{.name = "format",
          .value = "FORMAT",
          .help = "Write the report as text (the default), json or html. The HTML report is a single file with charts.",
          .choices = {"text", "json", "html"}},
         {.name = "brief", .help = "Leave the tables of variables out of the text report."}}};
    return {{.name = "report",
             .summary = "List the faults on the bus, with advice and statistics",
             .description =
                 "The report lists each fault in a capture, the rows where it happened, and what to do about it. It "
                 "then gives the requests, replies, time-outs, reply times and variables of each station.\nA report "
                 "always covers the whole capture. The exit status is 0 even if the bus has faults.",
             .operands = file_operands(),
             .groups = {output, options_without_filter(), input_options()},
             .examples = {{"bustap report oven.pcap", "Find out what is wrong."},
                          {"bustap report oven.pcap --device 1=e5cc,decimals=1 --format html > oven.html",
                           "Make a page to send to someone, with advice for that model."},
                          {"bustap report oven.pcap --format json | jq '.findings[].id'",
                           "List the findings in a script."}}},
            run_report};
}

}  // namespace bustap::cli
