#pragma once

#include "viewer/panels/screen.hpp"

namespace bustap::viewer {

/// The latest warnings, errors and confirmations, at the top of the window.
void draw_banners(Screen& screen);

}  // namespace bustap::viewer
