find_package(benchmark REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

function(add_benchmark name source architecture)
  add_executable(${name} ${source}.cpp)
  target_compile_options(${name} PRIVATE -march=${architecture})
  target_link_libraries(${name} PRIVATE debye_development benchmark::benchmark PkgConfig::FFTW)
endfunction()

foreach(name features policies rivals stability step)
  add_benchmark(${name} ${name} native)
endforeach()
# The grid solver's loops rely on the compiler's vectoriser.
target_compile_options(rivals PRIVATE -O3)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  add_benchmark(step_avx2 instruction_set x86-64-v3)
  add_benchmark(step_sse2 instruction_set x86-64)
  target_compile_definitions(step_avx2 PRIVATE DEBYE_INSTRUCTION_SET="AVX2")
  target_compile_definitions(step_sse2 PRIVATE DEBYE_INSTRUCTION_SET="SSE2")
endif()
