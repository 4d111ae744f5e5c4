folder_library(dissectors PUBLIC bustap_capture
               PRIVATE LibArchive::LibArchive tomlplusplus::tomlplusplus pugixml::pugixml yaml-cpp::yaml-cpp
               HOT conversation/conversation.cpp conversation/exchange.cpp conversation/pace.cpp dissector.cpp
                   modbus/crc.cpp modbus/layout.cpp modbus/pdu.cpp modbus/rtu.cpp modbus/rtu_framer.cpp
                   words/readings.cpp segmenter/byte_queue.cpp segmenter/segmenter.cpp segmenter/stream_cutter.cpp
                   stations/stations.cpp stations/value_list.cpp words/summary.cpp)

# The maps are built in, so that the program needs no install step.
file(GLOB maps CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/plugins/devices/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${maps})
set(map_texts "")
foreach(map ${maps})
  file(READ ${map} text)
  string(APPEND map_texts "R\"built_in_map(${text})built_in_map\",\n")
endforeach()
configure_file(maps/built_in_maps.cpp.in built_in_maps.cpp @ONLY)
target_sources(bustap_dissectors PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in_maps.cpp)
