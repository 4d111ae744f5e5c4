#include "simulator/host.hpp"

#include <algorithm>

#include "dissectors/protocol_info.hpp"
#include "simulator/devices/family.hpp"
#include "simulator/scenario.hpp"

namespace bustap::simulator {
namespace {

constexpr std::chrono::milliseconds host_time_out{300};

/// In °C. Each stage outlasts five minutes, so that a healthy host writes seldom.
int recipe_set_point(Duration elapsed) {
    constexpr std::array stages{180, 220, 150, 90};
    return stages.at(static_cast<std::size_t>(elapsed / std::chrono::seconds{330}) % stages.size());
}

}  // namespace

Host::Host(const Scenario& scenario, Dice dice)
    : scenario_(scenario),
      dice_(dice),
      wire_(scenario.line, scenario.start,
            std::ranges::count(scenario.faults, Fault::unreadable_line, &Injection::fault) > 0),
      character_(scenario.line.character_time()),
      cycle_start_(scenario.start) {
    const std::vector<Injection> faults = placed_faults(scenario);
    for (const SimulatedStation& station : scenario.stations) {
        Peer peer{.controller = Controller(station, dice_), .recipe_offset = 10 * static_cast<int>(peers_.size() % 8)};
        for (const Injection& injection : faults) {
            if (injection.station == station.number) peer.faults[injection.fault] = dice_.between(1, 3);
        }
        if (peer.has(Fault::duplicate_station)) peer.twin.emplace(station, dice_);
        // Somebody started it at the panel.
        if (peer.has(Fault::writing_disabled)) peer.controller.running = true;
        peers_.push_back(std::move(peer));
    }
    plan_visit(peers_.front());
}

bool Host::talk() {
    if (tasks_.empty()) turn_to_next_station();
    const Duration elapsed = wire_.free_from() + wait_ - scenario_.start;
    if (scenario_.duration && elapsed > *scenario_.duration) return false;
    if (scenario_.frames && wire_.frames() >= *scenario_.frames) return false;
    Peer& peer = peers_[current_];
    peer.controller.advance_to(elapsed, dice_);
    if (peer.twin) peer.twin->advance_to(elapsed, dice_);
    const Task task = tasks_.front();
    tasks_.pop_front();
    transact(peer, task);
    return true;
}

void Host::turn_to_next_station() {
    current_ = (current_ + 1) % peers_.size();
    if (current_ == 0) {
        cycle_start_ = std::max(cycle_start_ + scenario_.poll_period, wire_.free_from() + wait_);
        wait_ = cycle_start_ - wire_.free_from() + dice_.up_to(std::chrono::milliseconds{2});
    }
    plan_visit(peers_[current_]);
}

void Host::plan_visit(Peer& peer) {
    const std::uint64_t visit = peer.has(Fault::silent_station) ? 1 : peer.visits++;
    // Asked again now and then, so that a listener that comes late also sees the model and the decimal point.
    if (visit % 60 == 0) tasks_ = {{Step::identify}, {Step::read_scale}, {Step::read_unit}};
    if (visit == 0 && !peer.has(Fault::writing_disabled)) {
        tasks_.push_back({Step::enable_writing});
        tasks_.push_back({peer.has(Fault::eeprom_wear) ? Step::select_backup_mode : Step::select_ram_mode});
        plan_writes(peer);
        tasks_.push_back({Step::run});
    }
    tasks_.push_back({Step::read_process});
    if (peer.has(Fault::silent_station)) return;
    tasks_.push_back({Step::read_output});
    if (visit % 10 == 9) tasks_.push_back({Step::read_set_point});
    if (visit == 0) return;
    plan_writes(peer);
    if (strikes(peer, Fault::device_error)) tasks_.push_back({Step::read_bad_address});
    if (strikes(peer, Fault::out_of_range)) tasks_.push_back({Step::write_bad_value});
    peer.controller.sensor_broken = peer.has(Fault::sensor_fault) && visit % 40 >= 6 && visit % 40 < 12;
}

void Host::plan_writes(Peer& peer) {
    const int wanted = recipe_set_point(cycle_start_ - scenario_.start) + peer.recipe_offset;
    const bool is_due = peer.has(Fault::writing_disabled)
                            ? strikes(peer, Fault::writing_disabled)
                            : wanted != peer.controller.set_point || peer.has(Fault::eeprom_wear);
    if (is_due) tasks_.push_back({Step::write_set_point, wanted});
}

void Host::transact(Peer& peer, const Task& task) {
    const Dialogue exchange = peer.controller.exchange(task);
    const std::string twin_reply = peer.twin ? peer.twin->exchange(task).reply : "";
    if (exchange.request.empty()) return;
    const bool is_poll = task.step == Step::read_process;
    ask(peer, exchange.request);
    if (peer.has(Fault::silent_station)) return;

    if (is_poll && strikes(peer, Fault::no_response)) {
        ask(peer, exchange.request);
    } else if (is_poll && strikes(peer, Fault::late_response)) {
        ask(peer, exchange.request);
        answer(peer, exchange.reply);
    } else if (is_poll && strikes(peer, Fault::checksum_errors)) {
        answer(peer, exchange.reply, true);
        ask(peer, exchange.request);
    }
    answer(peer, exchange.reply);
    if (peer.twin) answer(peer, twin_reply);
    if (is_poll && strikes(peer, Fault::command_too_soon)) {
        wait_ = std::chrono::microseconds{300};
        tasks_.push_front({Step::read_set_point});
    }
}

void Host::ask(Peer& peer, const std::string& request) {
    Mishap mishap;
    if (strikes(peer, Fault::gap_in_frame)) mishap.pause = (longest_pause(character_) + frame_silence(character_)) / 2;
    wire_.send(wait_, request, Side::first, mishap);
    wait_ = host_time_out + frame_silence(character_) + dice_.up_to(std::chrono::milliseconds{2});
}

void Host::answer(Peer& peer, const std::string& reply, bool damaged) {
    const Family& its = family(peer.controller.station.kind);
    Mishap mishap;
    // The delimiters and the checksum are in the last four bytes.
    const int size = static_cast<int>(reply.size());
    if (damaged) mishap.flipped = dice_.between(size / 2, size - 5);
    if (peer.has(Fault::turnaround_noise) && dice_.between(0, 2) > 0) {
        constexpr std::array<std::uint8_t, 3> strays{0x00, 0xFF, 0xFE};
        mishap.stray = strays.at(static_cast<std::size_t>(dice_.between(0, 2)));
    }
    const Duration silence = frame_silence(character_);
    const Duration delay = its.reply_delay + silence + dice_.up_to(std::chrono::milliseconds{3});
    wire_.send(strikes(peer, Fault::short_silence) ? silence / 2 : delay, reply, Side::second, mishap);
    wait_ = its.pause_after_reply + silence + dice_.up_to(std::chrono::milliseconds{4});
}

bool Host::strikes(Peer& peer, Fault fault) {
    const auto found = peer.faults.find(fault);
    if (found == peer.faults.end() || found->second-- > 0) return false;
    found->second = dice_.between(3, 9);
    return true;
}

}  // namespace bustap::simulator
