#pragma once

#include "viewer/model/capture/export.hpp"
#include "viewer/model/capture/loader.hpp"
#include "viewer/model/capture/search.hpp"
#include "viewer/model/views/frame_detail.hpp"
#include "viewer/model/views/register_view.hpp"
#include "viewer/model/views/timeline.hpp"
#include "viewer/model/views/trends.hpp"

namespace bustap::viewer {

/// One open capture, and what the user is doing with it. It belongs to the window's thread, and no call waits
/// for the work in the background.
class Session {
public:
    Session(Origin origin, Setup setup, std::shared_ptr<Notes> notes);

    /// Takes in what the background has done. Call it before each screen.
    void update();
    /// Loading, decoding, filtering or searching has some way to go.
    [[nodiscard]] bool is_busy() const;
    /// A port or the demo is running.
    [[nodiscard]] bool is_live() const { return origin_.kind != OriginKind::files && status_.is_running(); }
    /// Ends a live capture, or the loading of a file. What has come so far stays.
    void stop() { loader_.stop(); }

    [[nodiscard]] const Origin& origin() const { return origin_; }
    void set_recording(const std::string& path);
    [[nodiscard]] const Loader::Status& status() const { return status_; }
    [[nodiscard]] Row stored_rows() const { return store_->rows().ready(); }
    /// Null until the source is open.
    [[nodiscard]] const Decoding* decoding() const { return decoding_.get(); }
    [[nodiscard]] Row rows() const { return decoding_ ? decoding_->rows() : 0; }
    /// "10 rows", or "5 of 10 rows" under a filter.
    [[nodiscard]] std::string rows_text() const;
    [[nodiscard]] bool among_links() const { return among_links_; }
    /// The capture is of files whose two links could be, or have been, joined as the directions of one.
    [[nodiscard]] bool offers_duplex() const;
    /// What ages count back from: the present while a port runs, else the capture's end.
    [[nodiscard]] Time now() const;

    [[nodiscard]] const Setup& setup() const { return setup_; }
    /// All the settings that apply to the station. It names the link if there are several.
    [[nodiscard]] StationSetup station_setup(const StationKey& key) const;
    /// Replaces the settings of the station on its link. The next update decodes the capture again.
    void set_station(const StationSetup& station);
    // These two also decode the capture again. They throw InputError.
    void add_map(const std::string& path);
    void read_site(const std::string& path);
    /// If no line settings were given, it writes those that were found. Throws InputError.
    void write_site(const std::string& path);

    /// Begins to follow the capture when it is first asked for. The source must be open.
    [[nodiscard]] RegisterView& registers();
    /// The map that the station has been given, or null. It lasts until the setup changes.
    [[nodiscard]] const DeviceMap* map_of(const StationKey& key) const;
    /// Puts the line into that map, or into a new one, and decodes again. Throws UsageError and InputError.
    void name_register(const StationKey& key, const MapLine& line);
    /// The stations that had the map then have the file's. Throws InputError.
    void save_map(const std::string& model, const std::string& path);
    /// A map that a station uses and that differs from its file, or null.
    [[nodiscard]] const DeviceMap* unsaved_map() const;

    /// A faulty filter is kept as text, and the last good one stays in force.
    void set_filter(const std::string& text);
    /// The filter for one station's rows. The source must be open.
    [[nodiscard]] std::string station_filter(const StationKey& key) const;
    /// Adds a condition to the filter.
    void narrow_filter(const std::string& condition);
    [[nodiscard]] const std::string& filter_text() const { return filter_text_; }
    [[nodiscard]] const std::optional<FilterError>& filter_error() const { return filter_error_; }
    [[nodiscard]] bool is_filtered() const { return !filter_.empty(); }

    /// Null while no decoded row is selected.
    [[nodiscard]] FrameDetail* detail() { return detail_.get(); }
    void go_to_partner();

    /// Searches the listed rows from the selection on, and selects what it finds. Throws UsageError.
    void find(SearchKind kind, std::string_view wanted, Direction direction);
    void cancel_search() { search_.reset(); }
    [[nodiscard]] const BackgroundTask* search() const { return search_ ? &search_->task() : nullptr; }
    [[nodiscard]] bool found_nothing() const { return found_nothing_; }

    /// The source must be open.
    [[nodiscard]] BackgroundTask::Work export_rows(const std::string& path, ExportKind format, bool filtered,
                                                   TimeStyle time) const;

    FrameList list;
    Trends trends;
    TimelineView timeline;
    std::optional<StationKey> station;  ///< The one whose page is shown.

private:
    void decode();
    void update_detail();
    [[nodiscard]] std::vector<const Link*> links() const;

    Origin origin_;
    Setup setup_;
    std::shared_ptr<Notes> notes_;
    Loader loader_;
    std::shared_ptr<const FrameStore> store_;
    Loader::Status status_;
    std::unique_ptr<Decoding> decoding_;
    bool setup_changed_ = false;
    bool among_links_ = false;

    std::string filter_text_;
    Filter filter_;
    std::optional<FilterError> filter_error_;
    std::unique_ptr<FrameDetail> detail_;
    std::unique_ptr<RowSearch> search_;
    bool found_nothing_ = false;
    std::unique_ptr<RegisterView> registers_;
};

}  // namespace bustap::viewer
