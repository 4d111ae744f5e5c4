#include "platform/serial_port.hpp"

// The kernel's termios2 takes any baud rate. Its header cannot share a translation unit with <termios.h>.
#include <asm/termbits.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <linux/serial.h>
#include <pthread.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "platform/posix/port_access.hpp"

namespace bustap::platform {
namespace {

/// A rate that has a code is set by it, so that programs which know only the codes can read it back.
tcflag_t baud_code(std::uint32_t baud) {
    constexpr std::array<std::pair<std::uint32_t, tcflag_t>, 18> codes{{{150, B150},
                                                                        {200, B200},
                                                                        {300, B300},
                                                                        {600, B600},
                                                                        {1200, B1200},
                                                                        {1800, B1800},
                                                                        {2400, B2400},
                                                                        {4800, B4800},
                                                                        {9600, B9600},
                                                                        {19200, B19200},
                                                                        {38400, B38400},
                                                                        {57600, B57600},
                                                                        {115200, B115200},
                                                                        {230400, B230400},
                                                                        {460800, B460800},
                                                                        {500000, B500000},
                                                                        {576000, B576000},
                                                                        {921600, B921600}}};
    const auto* found = std::ranges::find(codes, baud, &std::pair<std::uint32_t, tcflag_t>::first);
    return found != codes.end() ? found->second : BOTHER;
}

constexpr std::array<std::pair<Parity, tcflag_t>, 4> parity_flags{{{Parity::even, PARENB},
                                                                   {Parity::odd, PARENB | PARODD},
                                                                   {Parity::space, PARENB | CMSPAR},
                                                                   {Parity::mark, PARENB | CMSPAR | PARODD}}};

/// No echo, no flow control, no signals and no translation. Without INPCK nothing would be marked,
/// not even framing errors.
void make_raw(termios2& settings) {
    settings.c_iflag = INPCK | PARMRK;
    settings.c_oflag = 0;
    settings.c_lflag = 0;
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
}

void put_line(termios2& settings, const LineSettings& line) {
    // HUPCL keeps RTS and DTR released on close. With CIBAUD zero, input runs at the output's rate.
    settings.c_cflag = CREAD | CLOCAL | HUPCL | baud_code(line.baud);
    settings.c_cflag |= line.data_bits == 7 ? CS7 : CS8;
    if (line.stop_bits == 2) settings.c_cflag |= CSTOPB;
    for (const auto& [parity, flags] : parity_flags) {
        if (parity == line.parity) settings.c_cflag |= flags;
    }
    settings.c_ispeed = settings.c_ospeed = line.baud;
}

/// A driver accepts settings that it lacks, and writes back those that it took instead.
LineSettings line_taken(const termios2& settings, LineSettings line) {
    const std::uint32_t baud = std::clamp(settings.c_ospeed, LineSettings::min_baud, LineSettings::max_baud);
    if (std::max(baud, line.baud) - std::min(baud, line.baud) > line.baud / 40) line.baud = baud;
    line.data_bits = (settings.c_cflag & CSIZE) == CS7 ? 7 : 8;
    line.parity = Parity::none;
    for (const auto& [parity, flags] : parity_flags) {
        if ((settings.c_cflag & (PARENB | PARODD | CMSPAR)) == flags) line.parity = parity;
    }
    return line;
}

/// Returns whether it changed anything. An FTDI adapter then hands bytes over every 1 ms instead of every 16.
bool set_low_latency(int port, bool wanted) {
    serial_struct serial{};
    constexpr int flag = ASYNC_LOW_LATENCY;
    if (::ioctl(port, TIOCGSERIAL, &serial) != 0 || ((serial.flags & flag) != 0) == wanted) return false;
    serial.flags ^= flag;
    return ::ioctl(port, TIOCSSERIAL, &serial) == 0;
}

void release_modem_lines(int port) {
    const int lines = TIOCM_RTS | TIOCM_DTR;
    ::ioctl(port, TIOCMBIC, &lines);
}

/// The control characters that Linux starts a port with, for the program that next turns line editing on.
termios2 fresh_settings() {
    termios2 settings{};
    constexpr std::array<std::pair<std::size_t, char>, 12> keys{{{VINTR, 'C'},
                                                                 {VQUIT, '\\'},
                                                                 {VERASE, '?'},
                                                                 {VKILL, 'U'},
                                                                 {VEOF, 'D'},
                                                                 {VSTART, 'Q'},
                                                                 {VSTOP, 'S'},
                                                                 {VSUSP, 'Z'},
                                                                 {VREPRINT, 'R'},
                                                                 {VDISCARD, 'O'},
                                                                 {VWERASE, 'W'},
                                                                 {VLNEXT, 'V'}}};
    for (const auto& [index, key] : keys) settings.c_cc[index] = static_cast<cc_t>(key ^ '@');
    return settings;
}

termios2 listening_settings(termios2 settings, const LineSettings& line) {
    make_raw(settings);
    put_line(settings, line);
    return settings;
}

/// While it lives, this thread runs ahead of the kernel's worker that echoes, if the user may have real-time priority.
class Precedence {
public:
    Precedence() {
        const sched_param lowest_real_time{.sched_priority = 1};
        raised_ = ::pthread_getschedparam(::pthread_self(), &policy_, &before_) == 0 && policy_ == SCHED_OTHER &&
                  ::pthread_setschedparam(::pthread_self(), SCHED_FIFO, &lowest_real_time) == 0;
    }
    Precedence(const Precedence&) = delete;
    Precedence& operator=(const Precedence&) = delete;
    ~Precedence() {
        if (raised_) ::pthread_setschedparam(::pthread_self(), policy_, &before_);
    }

private:
    int policy_ = 0;
    sched_param before_{};
    bool raised_ = false;
};

// Without O_NONBLOCK the open would wait for a modem's carrier.
constexpr int listening_flags = O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC;

}  // namespace

struct SerialPort::Driver {
    Descriptor port;
    bool pseudo = false;
    termios2 found = fresh_settings();  ///< Of a pseudo-terminal: the settings to give back.
    std::size_t unmarked_bytes = 0;
    bool latency_lowered = false;
    std::optional<serial_icounter_struct> first_counts;  ///< Empty if the driver keeps none.

    void open_hardware(const std::string& path, const struct stat& file, const LineSettings& line);
    void open_pseudo(const std::string& path, const struct stat& file);
    void begin_counting(const struct stat& file);
};

// A port that is new to Linux opens with echo on and RTS raised, and sends back whatever it receives. So the very first
// call ends the echo, with settings that are ready beforehand: not even the old ones are read.
void SerialPort::Driver::open_hardware(const std::string& path, const struct stat& file, const LineSettings& line) {
    const termios2 settings = listening_settings(found, line);
    const Precedence precedence;
    const int opened = ::open(path.c_str(), listening_flags);
    const int refusal = opened >= 0 && ::ioctl(opened, TCSETS2, &settings) == 0 ? 0 : errno;
    port = Descriptor(opened);
    if (opened < 0) throw open_failure(path, refusal, file.st_gid);
    if (refusal != 0) {
        throw not_a_port(path, refusal == EIO ? "a serial port with no hardware behind it" : "not a serial port");
    }
    if (!claim_port(port)) {
        throw InputError(
            fmt::format("{} That showed only after its line settings were set to {}, so check that program.",
                        port_busy(path, "").what(), to_string(line)));
    }
    ::ioctl(port, TCFLSH, TCOFLUSH);
    release_modem_lines(port);
    begin_counting(file);
    ::ioctl(port, TIOCEXCL);
    // These few bytes were received at the port's old settings.
    ::ioctl(port, TCFLSH, TCIFLUSH);
}

// Opening a pseudo-terminal starts no echo, so there is time to keep its settings and the bytes that wait in it.
// Exclusive mode would outlast a killed capture.
void SerialPort::Driver::open_pseudo(const std::string& path, const struct stat& file) {
    port = Descriptor(::open(path.c_str(), listening_flags));
    if (port < 0) throw open_failure(path, errno, file.st_gid);
    if (!claim_port(port)) throw port_busy(path, "");
    if (::ioctl(port, TCGETS2, &found) != 0) throw open_failure(path, errno, file.st_gid);
    termios2 settings = found;
    make_raw(settings);
    settings.c_iflag &= found.c_iflag;
    if (::ioctl(port, TCSETS2, &settings) != 0) throw open_failure(path, errno, file.st_gid);
    int waiting = 0;
    if ((settings.c_iflag & PARMRK) == 0) ::ioctl(port, FIONREAD, &waiting);
    unmarked_bytes = static_cast<std::size_t>(waiting);
    begin_counting(file);
}

// The driver counts from when the adapter was plugged in, and cannot be asked before the port is open. What it has sent
// is our echo if it has received something, but no more than an opening takes, and no program has written to it.
void SerialPort::Driver::begin_counting(const struct stat& file) {
    constexpr int most_heard_while_opening = 4096;
    serial_icounter_struct counts{};
    if (::ioctl(port, TIOCGICOUNT, &counts) != 0) return;
    const bool was_written = file.st_mtim.tv_sec > file.st_ctim.tv_sec;
    if (counts.rx > 0 && counts.rx <= most_heard_while_opening && !was_written) counts.tx = 0;
    first_counts = counts;
}

SerialPort::SerialPort(const std::string& path, const LineSettings& line) : driver_(std::make_unique<Driver>()) {
    const struct stat file = inspect_port(path);
    driver_->pseudo = is_pseudo_terminal(file.st_rdev);
    if (driver_->pseudo) {
        driver_->open_pseudo(path, file);
    } else {
        driver_->open_hardware(path, file, line);
    }
    set_line(line);
    driver_->latency_lowered = set_low_latency(driver_->port, true);
}

// Hardware keeps its settings until it is unplugged. It is left raw, so that it echoes nothing when it is next opened,
// and without the marks, which another program would take for bytes.
SerialPort::~SerialPort() {
    const int port = driver_->port;
    if (driver_->latency_lowered) set_low_latency(port, false);
    termios2 settings = driver_->found;
    if (!driver_->pseudo) {
        settings = listening_settings(settings, line_);
        settings.c_iflag = 0;
        ::ioctl(port, TIOCNXCL);
    }
    ::ioctl(port, TCSETS2, &settings);
    release_modem_lines(port);
}

void SerialPort::set_line(const LineSettings& line) {
    const int port = driver_->port;
    termios2 settings = listening_settings(driver_->found, line);
    ::ioctl(port, TCSETS2, &settings);
    // Drivers raise them again when the rate leaves zero or hardware flow control ends.
    release_modem_lines(port);
    // A pseudo-terminal drops the format, but passes on the bytes of any.
    line_ = !driver_->pseudo && ::ioctl(port, TCGETS2, &settings) == 0 ? line_taken(settings, line) : line;
}

bool SerialPort::wait_for_input(std::chrono::milliseconds patience) const {
    return has_input_within(driver_->port, patience);
}

std::size_t SerialPort::read(std::span<std::uint8_t> into) {
    const ssize_t count = ::read(driver_->port, into.data(), into.size());
    if (count > 0) return static_cast<std::size_t>(count);
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) return 0;
    if (count < 0 && errno != EIO) throw PortLost(errno_text(errno));
    // With VMIN at 1, only a port that was hung up reads as ended.
    throw PortLost(driver_->pseudo ? "its other end was closed" : "the adapter was unplugged");
}

std::optional<SerialCounts> SerialPort::counts() {
    serial_icounter_struct now{};
    if (!driver_->first_counts || ::ioctl(driver_->port, TIOCGICOUNT, &now) != 0) return std::nullopt;
    const serial_icounter_struct& first = *driver_->first_counts;
    const auto since = [](int later, int earlier) {
        return static_cast<std::uint32_t>(later) - static_cast<std::uint32_t>(earlier);
    };
    return SerialCounts{.transmitted = since(now.tx, first.tx),
                        .overruns = since(now.overrun, first.overrun) + since(now.buf_overrun, first.buf_overrun),
                        .parity_errors = since(now.parity, first.parity),
                        .framing_errors = since(now.frame, first.frame),
                        .breaks = since(now.brk, first.brk)};
}

std::size_t SerialPort::unmarked_bytes() const { return driver_->unmarked_bytes; }

bool SerialPort::is_pseudo() const { return driver_->pseudo; }

}  // namespace bustap::platform
