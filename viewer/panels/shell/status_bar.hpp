#pragma once

#include "viewer/panels/screen.hpp"

namespace bustap::viewer {

void draw_status_bar(Screen& screen, Session& session);

}  // namespace bustap::viewer
