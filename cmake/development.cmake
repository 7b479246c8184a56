# The flags of the project's own programs. None of them reaches a user's build.

set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

find_package(OpenMP QUIET COMPONENTS CXX)

add_library(debye_development INTERFACE)
target_link_libraries(debye_development INTERFACE debye::debye
  $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(debye_development INTERFACE -Wall -Wextra -Wpedantic -Wconversion -Wshadow)
endif()
