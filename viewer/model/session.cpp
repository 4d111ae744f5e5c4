#include "viewer/model/session.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/spelling.hpp"
#include "base/wording.hpp"
#include "dissectors/maps/device_map.hpp"
#include "setup/links.hpp"
#include "setup/map_files.hpp"
#include "setup/site_file.hpp"
#include "setup/small_file.hpp"
#include "viewer/model/labels.hpp"
#include "viewer/model/map_editing.hpp"

namespace bustap::viewer {
namespace {

bool clears_part_of(const StationSetup& changed, const StationSetup& given) {
    return (changed.model.empty() && !given.model.empty()) || (changed.name.empty() && !given.name.empty()) ||
           (!changed.decimals && given.decimals) || (!changed.unit && given.unit);
}

}  // namespace

Session::Session(Origin origin, Setup setup, std::shared_ptr<Notes> notes)
    : origin_(std::move(origin)),
      setup_(std::move(setup)),
      notes_(std::move(notes)),
      loader_(origin_, setup_, notes_),
      store_(loader_.store()) {
    set_filter(setup_.filter);
    list.follow(origin_.kind != OriginKind::files);
}

void Session::update() {
    status_ = loader_.status();
    if (!decoding_ && status_.source) {
        setup_.devices.stations = status_.stations;
        setup_.devices.links = status_.links;
        setup_changed_ = true;
    }
    if (status_.source && std::exchange(setup_changed_, false)) decode();
    if (!decoding_) return;
    if (search_ && search_->task().done()) {
        found_nothing_ = !search_->found();
        if (const auto row = search_->found()) list.select(*row);
        search_.reset();
    }
    update_detail();
    among_links_ = among_links_ || decoding_->table()->among_links();
    trends.choose_defaults(*decoding_->table());
    trends.view.set_scale(decoding_->axis().scale());
}

void Session::decode() {
    search_.reset();
    detail_.reset();
    trends.forget_samples();
    timeline.forget_frames();
    decoding_ =
        std::make_unique<Decoding>(store_, decoder_options(setup_), *status_.source, notes_, std::move(decoding_));
    // A new map may bring the names that the filter lacked.
    set_filter(std::string(filter_text_));
    if (filter_error_) list.show(decoding_->index(), filter_);
}

void Session::update_detail() {
    const auto row = list.selection();
    if (!row || *row >= rows()) return detail_.reset();
    if (!detail_ || detail_->line().row != *row || detail_->is_outdated(rows())) {
        detail_ = std::make_unique<FrameDetail>(decoding_->index(), *row);
    }
}

bool Session::is_busy() const {
    if (status_.phase == Loader::Phase::opening || (status_.is_running() && !is_live())) return true;
    if (!decoding_) return false;
    if (registers_ && registers_->is_busy()) return true;
    const bool detail_is_due = list.selection() && *list.selection() < rows() && !detail_;
    return setup_changed_ || !decoding_->is_current() || list.judged() < rows() || search_ || detail_is_due;
}

void Session::set_recording(const std::string& path) {
    origin_.recording = path;
    if (origin_.kind == OriginKind::files) origin_.names = {path};
}

std::string Session::rows_text() const {
    return (is_filtered() ? wording::grouped(list.size()) + " of " : "") + wording::counted(rows(), "row");
}

Time Session::now() const {
    const Time end = store_->axis().scale().end;
    if (!is_live() || origin_.kind != OriginKind::port) return end;
    return std::max<Time>(end, std::chrono::system_clock::now().time_since_epoch());
}

std::vector<const Link*> Session::links() const {
    std::vector<const Link*> links;
    if (!decoding_) return links;
    const auto table = decoding_->table();
    for (const auto& entry : table->links()) links.push_back(entry.first);
    return links;
}

bool Session::offers_duplex() const {
    return origin_.kind == OriginKind::files && (setup_.duplex || origin_.names.size() == 2 || links().size() == 2);
}

StationSetup Session::station_setup(const StationKey& key) const {
    StationSetup setup{.station = key.station, .link = among_links_ ? key.link->name : ""};
    for (const StationSetup* given : setup_.devices.stations_on(*key.link, key.station)) {
        lay_over(setup, *given, setup_.devices.maps);
        if (!given->link.empty()) setup.link = key.link->name;
    }
    return setup;
}

void Session::set_station(const StationSetup& changed) {
    DeviceSetup& devices = setup_.devices;
    const auto for_all = std::ranges::find_if(
        devices.stations, [&](const StationSetup& old) { return old.station == changed.station && old.link.empty(); });
    // The settings for all links would fill in again what the user has just cleared, so each link gets its own copy.
    const bool divides =
        !changed.link.empty() && for_all != devices.stations.end() && clears_part_of(changed, *for_all);
    std::vector<StationSetup> fresh{changed};
    for (const Link* link : links()) {
        const bool is_changed = link->name == changed.link;
        if (!is_changed && !divides) continue;
        if (!is_changed) fresh.emplace_back(station_setup({link, changed.station})).link = link->name;
        std::erase_if(devices.stations, [&](const StationSetup& old) {
            return old.station == changed.station && !old.link.empty() && devices.is_name_of(old.link, *link);
        });
    }
    std::erase_if(devices.stations, [&](const StationSetup& old) {
        return old.station == changed.station && (old.link == changed.link || (divides && old.link.empty()));
    });
    for (const StationSetup& station : fresh) {
        if (!station.model.empty() || !station.name.empty() || station.decimals || station.unit)
            merge_station(setup_, station);
    }
    std::ranges::stable_sort(devices.stations, {}, &StationSetup::station);
    setup_changed_ = true;
}

void Session::add_map(const std::string& path) {
    add_map_file(setup_, path);
    setup_changed_ = true;
}

void Session::read_site(const std::string& path) {
    read_site_file(path, setup_);
    setup_changed_ = true;
}

void Session::write_site(const std::string& path) {
    if (const DeviceMap* unsaved = unsaved_map()) {
        throw InputError("A site file names its maps by their files, so first save the map " + unsaved->info.id +
                         " in Registers.");
    }
    Setup site = setup_;
    const auto keep = [&](const std::string& link, const std::optional<LineSettings>& found) {
        if (found && !line_for(site, link)) set_line(site, link, found);
    };
    if (status_.live) {
        const std::vector<PortStatus>& ports = status_.live->ports;
        for (const PortStatus& port : ports) {
            if (!port.searching) keep(ports.size() > 1 ? port.name : "", port.line);
        }
    } else if (decoding_) {
        const auto report = decoding_->report();
        if (!report->among_links) keep("", report->line);
        for (const LinkReport& link : report->links) keep(link.name, link.line);
    }
    write_site_file(path, site);
    setup_.site_file = path;
}

RegisterView& Session::registers() {
    if (!registers_) registers_ = std::make_unique<RegisterView>(store_, decoder_options(setup_));
    return *registers_;
}

const DeviceMap* Session::map_of(const StationKey& key) const { return given_map(setup_, station_setup(key)); }

void Session::name_register(const StationKey& key, const MapLine& line) {
    StationSetup changed = station_setup(key);
    changed.model = edit_map(setup_, changed, line);
    set_station(changed);
}

void Session::save_map(const std::string& model, const std::string& path) {
    if (!lower_case(path).ends_with(".toml")) throw InputError(path + ": the name of a map must end in .toml");
    replace_file(path, setup_.devices.maps.find(model).source);
    const std::string saved_model = add_map_file(setup_, path).id;
    for (StationSetup& one : setup_.devices.stations) {
        if (lower_case(one.model) == model) one.model = saved_model;
    }
    setup_changed_ = true;
}

const DeviceMap* Session::unsaved_map() const {
    for (const StationSetup& one : setup_.devices.stations) {
        const DeviceMap* map = given_map(setup_, one);
        if (map != nullptr && is_unsaved(*map)) return map;
    }
    return nullptr;
}

void Session::set_filter(const std::string& text) {
    filter_text_ = text;
    try {
        filter_ = Filter::parse(text, setup_.devices.maps);
        filter_error_.reset();
        if (decoding_) list.show(decoding_->index(), filter_);
    } catch (const FilterError& error) {
        filter_error_ = error;
    }
}

std::string Session::station_filter(const StationKey& key) const { return filter_for(key, *decoding_->table()); }

void Session::narrow_filter(const std::string& condition) {
    set_filter(filter_.empty() || filter_error_ ? condition : "(" + filter_text_ + ") && " + condition);
}

void Session::go_to_partner() {
    update_detail();
    if (detail_ && detail_->partner()) list.select(*detail_->partner());
}

void Session::find(SearchKind kind, std::string_view wanted, Direction direction) {
    found_nothing_ = false;
    if (!decoding_ || wanted.empty()) return;
    const auto test = [filter = filter_, is_wanted = make_row_test(kind, wanted, setup_.devices.maps)](
                          const Message& message) { return filter.matches(message) && is_wanted(message); };
    search_ = std::make_unique<RowSearch>(decoding_->index(), test, list.selection(), direction);
}

BackgroundTask::Work Session::export_rows(const std::string& path, ExportKind format, bool filtered,
                                          TimeStyle time) const {
    ExportRequest request{.path = path,
                          .format = format,
                          .filter = filtered ? filter_ : Filter{},
                          .rows = {.time = time},
                          .source = origin_.title(),
                          .inputs = files_read(origin_.names, setup_),
                          .devices = exported_stations(setup_)};
    request.rows.make_room_for_names(setup_.devices);
    request.inputs.push_back(origin_.recording);
    return export_work(decoding_->index(), status_.source.value(), std::move(request));
}

}  // namespace bustap::viewer
