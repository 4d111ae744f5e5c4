# Makes the library bustap_<name> from every source below the current folder.
# It links only what it names, so a dependency against the layering fails to link.
# The sources after HOT run for every frame. They are a unity batch of their own, where they can inline each other.
function(folder_library name)
  cmake_parse_arguments(arg "" "" "HOT;PUBLIC;PRIVATE" ${ARGN})
  file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp)
  add_library(bustap_${name} STATIC ${sources})
  target_include_directories(bustap_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(bustap_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  if(NOT arg_HOT)
    return()
  endif()

  set_target_properties(bustap_${name} PROPERTIES UNITY_BUILD_MODE GROUP)
  set_source_files_properties(${arg_HOT} PROPERTIES UNITY_GROUP hot)
  list(REMOVE_ITEM sources ${arg_HOT})
  foreach(source ${sources})
    list(FIND sources ${source} index)
    math(EXPR batch "${index} / ${CMAKE_UNITY_BUILD_BATCH_SIZE}")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP batch_${batch})
  endforeach()
endfunction()
