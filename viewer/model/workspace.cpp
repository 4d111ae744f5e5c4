#include "viewer/model/workspace.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <utility>

#include "base/spelling.hpp"
#include "platform/file.hpp"
#include "setup/links.hpp"
#include "setup/map_files.hpp"
#include "setup/site_file.hpp"
#include "viewer/model/capture/recordings.hpp"

namespace bustap::viewer {

Workspace::Workspace(Setup setup, Settings initial)
    : settings(std::move(initial)), setup_(std::move(setup)), leftovers_(unsaved_recordings()) {}

void Workspace::reporting_failure(const std::function<void()>& action) {
    try {
        action();
    } catch (const std::runtime_error& error) {
        notes_->add(Severity::error, error.what());
    }
}

void Workspace::update() {
    if (job_ && job_->done()) finish_job();
    if (session_) session_->update();
    const bool is_running = session_ && session_->status().is_running();
    if (save_to_ && !job_ && !is_running) {
        job_ = std::make_unique<BackgroundTask>(
            [from = session_->origin().recording, to = *save_to_](BackgroundTask& task) {
                move_recording(from, to, task);
                return "Saved the recording as " + to;
            });
    }
    if (next_ && !job_ && !save_to_ && !is_asking_about_recording() && !is_asking_about_map()) {
        // A port is stopped first, since its last bytes may yet make a recording worth asking about.
        if (is_running && session_->origin().kind == OriginKind::port) return session_->stop();
        leave();
        notes_->clear();
        member_question_.reset();
        reporting_failure(std::exchange(next_, nullptr));
    } else if (session_ && !is_running && !session_->decoding()) {
        // It could not be opened. Either a note says why, or the user must choose within an archive.
        if (const auto& members = session_->status().members; !members.empty())
            member_question_ = {session_->origin().names, session_->setup().duplex, members};
        leave();
    } else if (session_ && session_->decoding() && !std::exchange(remembered_, true)) {
        const Origin& origin = session_->origin();
        std::error_code unknown;
        if (origin.kind == OriginKind::files && !unsaved_ &&
            std::filesystem::is_regular_file(origin.names[0], unknown)) {
            remember(settings.recent_files, platform::absolute_path(origin.names[0]));
        }
    }
}

void Workspace::finish_job() {
    if (job_->failed()) {
        notes_->add(Severity::error, job_->outcome());
        stay();
    } else {
        notes_->confirm(job_->outcome());
        if (save_to_) {
            session_->set_recording(*save_to_);
            remember(settings.recent_files, *save_to_);
            unsaved_ = false;
        }
    }
    save_to_.reset();
    job_.reset();
}

void Workspace::leave() {
    if (!session_) return;
    const Origin origin = session_->origin();
    const bool is_empty = origin.kind == OriginKind::port && !has_unsaved_recording();
    session_.reset();
    std::error_code ignored;
    if (unsaved_ && (dropping_ || is_empty)) std::filesystem::remove(origin.recording, ignored);
    unsaved_ = dropping_ = dropping_map_ = false;
    leftovers_ = unsaved_recordings();
}

bool Workspace::is_busy() const {
    return job_ || save_to_ || (next_ && !is_asking_about_recording() && !is_asking_about_map()) ||
           (session_ && session_->is_busy());
}

bool Workspace::has_unsaved_recording() const {
    if (!session_ || !unsaved_) return false;
    const Loader::Status& status = session_->status();
    return status.live ? status.live->bytes > 0 : status.source.has_value();
}

std::string Workspace::title() const {
    if (!session_) return "bustap";
    return fmt::format("{}{} ({}) - bustap", has_unsaved_recording() ? "*" : "", session_->origin().title(),
                       session_->rows_text());
}

void Workspace::open(Origin origin, Setup setup) {
    unsaved_ = origin.kind == OriginKind::files && is_unsaved_recording(origin.recording);
    remembered_ = false;
    session_ = std::make_unique<Session>(std::move(origin), std::move(setup), notes_);
    setup_.filter.clear();
}

void Workspace::open_files(std::vector<std::string> paths, bool duplex, const std::string& member) {
    if (paths.empty()) return;
    for (const std::string& path : paths) {
        if (!lower_case(path).ends_with(".toml")) continue;
        return notes_->add(
            Severity::error,
            path + " is not a capture. If it is a site file or a device map, load it from the File menu.");
    }
    next_ = [this, paths = std::move(paths), duplex, member] {
        Setup setup = setup_;
        setup.duplex = duplex;
        setup.member = member;
        open({OriginKind::files, paths, paths.size() == 1 ? paths[0] : ""}, std::move(setup));
    };
}

void Workspace::start_ports(Origin origin, Setup setup) {
    const bool is_unsaved = origin.recording.empty();
    if (is_unsaved) origin.recording = new_unsaved_recording();
    open(std::move(origin), std::move(setup));
    unsaved_ = is_unsaved;
}

void Workspace::listen(Listening listening, const std::string& recording) {
    std::erase_if(listening.ports, [](const PortChoice& port) { return port.name.empty(); });
    if (listening.ports.empty()) return;
    reporting_failure([&] {
        Origin origin{.kind = OriginKind::port, .recording = recording};
        Setup setup = setup_;
        setup.line.reset();
        setup.duplex = listening.duplex && listening.ports.size() == 2;
        for (const PortChoice& port : listening.ports) {
            origin.names.push_back(port.name);
            if (port.is_interface()) origin.capture_filter = listening.capture_filter;
            // With "auto", settings that the site file gives for this very port still hold.
            const auto line = port.is_interface() || port.line.empty() ? std::nullopt : parse_line_or_auto(port.line);
            if (listening.ports.size() == 1) setup.line = line;
            if (line && line_for(setup, port.name) != line) set_line(setup, port.name, line);
        }
        settings.listening = listening;
        next_ = [this, origin, setup] { start_ports(origin, setup); };
    });
}

void Workspace::open_demo() {
    next_ = [this] { open({OriginKind::demo}, setup_); };
}

void Workspace::close() {
    next_ = [] {};
}

void Workspace::quit() {
    next_ = [this] { has_quit_ = true; };
}

void Workspace::reopen(Setup setup) {
    setup.filter = session_->filter_text();
    drop_map();  // It lives on in the setup.
    next_ = [this, setup = std::move(setup), origin = session_->origin()]() mutable {
        if (origin.kind != OriginKind::port) return open(origin, setup);
        origin.recording.clear();
        start_ports(origin, setup);
    };
}

void Workspace::restart() {
    if (session_) reopen(session_->setup());
}

void Workspace::set_duplex(bool duplex) {
    if (!session_) return;
    Setup setup = session_->setup();
    setup.duplex = duplex;
    reopen(std::move(setup));
}

void Workspace::read_site(const std::string& path) {
    reporting_failure([&] {
        if (session_) return session_->read_site(path);
        read_site_file(path, setup_);
        for (PortChoice& port : settings.listening.ports) {
            if (const auto line = line_for(setup_, port.name)) port.line = to_string(*line);
        }
        notes_->confirm(fmt::format("The site file {} applies to the captures that you open from now on.", path));
    });
}

void Workspace::add_map(const std::string& path) {
    reporting_failure([&] {
        const std::size_t stations = setup_.devices.stations.size();
        const NoteSink note = [&](NoteLevel level, const std::string& text) { notes_->add(level, text); };
        const DeviceInfo& model = add_map_file(setup_, path, note);
        if (session_) session_->add_map(path);
        notes_->confirm(fmt::format("Loaded the map of {}. {}", model.title,
                                    setup_.devices.stations.size() > stations
                                        ? "It is used for the stations that are named in the file."
                                        : "Choose it as the model of a station in Stations."));
    });
}

void Workspace::write_site(const std::string& path) {
    reporting_failure([&] {
        if (!session_) return;
        session_->write_site(path);
        notes_->confirm("Saved the site file " + path);
    });
}

void Workspace::save_map(const std::string& model, const std::string& path) {
    reporting_failure([&] {
        if (!session_) return;
        session_->save_map(model, path);
        add_map_file(setup_, path);
        notes_->confirm("Saved the map " + path);
    });
}

void Workspace::forget_site() {
    setup_.line.reset();
    setup_.protocols.clear();
    setup_.devices.stations.clear();
    setup_.devices.links.clear();
    setup_.named_links.clear();
    setup_.site_file.clear();
    if (session_ && session_->origin().kind == OriginKind::files) {
        return open_files(session_->origin().names, session_->setup().duplex, session_->setup().member);
    }
    notes_->confirm("The captures that you open from now on start with no site file and no station settings.");
}

void Workspace::save_recording(const std::string& path) {
    if (!has_unsaved_recording() || job_) return;
    if (session_->is_live()) session_->stop();
    save_to_ = path;
}

void Workspace::export_rows(const std::string& path, ExportKind format, bool filtered) {
    if (!session_ || !session_->decoding() || job_ || save_to_) return;
    job_ = std::make_unique<BackgroundTask>(session_->export_rows(path, format, filtered, settings.time));
}

void Workspace::cancel_job() {
    if (job_) job_->stop();
}

}  // namespace bustap::viewer
