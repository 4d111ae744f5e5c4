if(WIN32)
  add_subdirectory(windows)
  return()
endif()

# What `cmake --install` and `cpack -G DEB` put in place, as the components cli and viewer.
include(GNUInstallDirs)
set(data ${CMAKE_INSTALL_DATADIR})
set(wireshark lib/${CMAKE_LIBRARY_ARCHITECTURE}/wireshark)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME cli)
install(TARGETS bustap)
install(DIRECTORY ../docs TYPE DOC)
install(FILES ../README.md ../CONTRIBUTING.md ../LICENSE TYPE DOC)
install(FILES ../LICENSE TYPE DOC RENAME copyright)
install(FILES bustap.service DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)
install(DIRECTORY ../samples ../plugins/devices ../plugins/protocols DESTINATION ${data}/bustap)
install(FILES ../plugins/wireshark/bustap.lua DESTINATION ${data}/bustap/wireshark)
install(FILES ../plugins/wireshark/bustap.lua DESTINATION ${wireshark}/plugins)
install(PROGRAMS ../plugins/wireshark/bustap-extcap DESTINATION ${wireshark}/extcap)

# The manual's links lead into the checkout's folder `plugins`.
file(RELATIVE_PATH data_from_manual ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_INSTALL_FULL_DATADIR}/bustap)
file(CREATE_LINK ${data_from_manual} ${CMAKE_CURRENT_BINARY_DIR}/plugins SYMBOLIC)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/plugins TYPE DOC)

# The program describes itself, which it cannot do on a host that it was not built for.
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  add_custom_command(
    OUTPUT bustap.1.gz bustap.bash _bustap
    COMMAND bustap generate man > bustap.1
    COMMAND gzip -9nf bustap.1
    COMMAND bustap generate bash > bustap.bash
    COMMAND bustap generate zsh > _bustap
    DEPENDS bustap
    COMMENT "Generating the manual page and the shell completion")
  add_custom_target(manual ALL DEPENDS bustap.1.gz bustap.bash _bustap)
  set(generated ${CMAKE_CURRENT_BINARY_DIR})
  install(FILES ${generated}/bustap.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${generated}/bustap.bash DESTINATION ${data}/bash-completion/completions RENAME bustap)
  install(FILES ${generated}/_bustap DESTINATION ${data}/zsh/vendor-completions)
endif()

if(TARGET bustap-viewer)
  set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME viewer)
  install(TARGETS bustap-viewer)
  install(FILES ../LICENSE DESTINATION ${data}/doc/bustap-viewer RENAME copyright)
  install(FILES bustap-viewer.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES bustap-viewer.desktop DESTINATION ${data}/applications)
  install(FILES bustap-viewer.svg DESTINATION ${data}/icons/hicolor/scalable/apps)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The bustap project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_CLI_PACKAGE_NAME bustap)
set(CPACK_DEBIAN_CLI_PACKAGE_SUGGESTS "bustap-viewer, wireshark")
set(CPACK_DEBIAN_CLI_DESCRIPTION
    "bustap records and decodes Modbus, CompoWay/F, Sysway, Shimaden and DeviceNet
traffic, and says what is wrong with a bus. It only listens. This package has
the command line and the Wireshark plugin, and needs no graphics library.
To begin, read /usr/share/doc/bustap/docs/first-day.md.")

set(CPACK_DEBIAN_VIEWER_PACKAGE_NAME bustap-viewer)
set(CPACK_DEBIAN_VIEWER_PACKAGE_DEPENDS "bustap (= ${PROJECT_VERSION}), fonts-dejavu-core, libgl1")
set(CPACK_DEBIAN_VIEWER_DESCRIPTION
    "This is the desktop viewer of bustap. It shows the frames, stations, trends
and findings of a file or a running line.")
include(CPack)
