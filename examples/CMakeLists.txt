find_package(CLI11 2 REQUIRED)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_library(debye_driver STATIC
  driver/driver.cpp driver/output.cpp driver/settings.cpp driver/simulate.cpp)
target_link_libraries(debye_driver PUBLIC debye_development PRIVATE debye::hdf5 CLI11::CLI11)

foreach(name bump_on_tail ion_sound landau near_equilibrium oscillatory smooth strong_landau
             two_stream)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE debye_driver)
endforeach()

foreach(source quasineutral_limit host/custom_policies host/host_loop host/sensitivity)
  cmake_path(GET source FILENAME name)
  add_executable(${name} ${source}.cpp)
  target_link_libraries(${name} PRIVATE debye_development)
endforeach()
target_link_libraries(host_loop PRIVATE debye::hdf5)
