#pragma once

#include "viewer/panels/screen.hpp"

namespace bustap::viewer {

// Each shows a file dialog, and acts on its answer. Those that save or export need an open capture.

void ask_for_files(Screen& screen);
void ask_for_site(Screen& screen);
void ask_for_map(Screen& screen);
void ask_to_export(Screen& screen);
void ask_to_save_recording(Screen& screen);
void ask_to_save_site(Screen& screen);
void ask_to_save_map(Screen& screen, const DeviceMap& map);

}  // namespace bustap::viewer
