#pragma once

// Named timings through Google Benchmark. Each keeps the median of its repetitions, and the
// repetitions of all are interleaved, so that a ratio of two is fair on a machine whose speed
// wanders.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdio>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace bench {

/// Does some work, and returns the seconds of one unit of it.
using Timed = std::function<double()>;

/// For a set-up that is too slow to repeat.
inline std::function<Timed()> once(const std::function<Timed()>& set_up) {
  return [set_up, kept = std::make_shared<Timed>()]() -> Timed {
    if (!*kept) *kept = set_up();
    return [kept] { return (*kept)(); };
  };
}

class Timings : benchmark::BenchmarkReporter {
 public:
  /// `set_up` runs anew for each repetition, since the speed depends on where the memory lands.
  static void add(const std::string& name, int repetitions, const std::function<Timed()>& set_up) {
    const auto repetition = [=](benchmark::State& state) {
      const Timed timed = set_up();
      while (state.KeepRunning()) state.SetIterationTime(timed());
    };
    benchmark::RegisterBenchmark(name.c_str(), repetition)
        ->UseManualTime()
        ->Iterations(1)
        ->Repetitions(repetitions)
        ->Unit(benchmark::kSecond);
  }

  /// Takes Google Benchmark's own flags. The repetitions are each timing's own.
  bool run(int argc, char** argv) {
    std::string interleave = "--benchmark_enable_random_interleaving=true";
    std::vector<char*> arguments{argv[0], interleave.data()};
    arguments.insert(arguments.end(), argv + 1, argv + argc);
    auto size = static_cast<int>(arguments.size());
    benchmark::Initialize(&size, arguments.data());
    if (benchmark::ReportUnrecognizedArguments(size, arguments.data())) return false;
    benchmark::RunSpecifiedBenchmarks(this);
    return true;
  }

  /// NaN if it was not run.
  double operator[](const std::string& name) const {
    const auto found = seconds_.find(name);
    if (found == seconds_.end()) return std::numeric_limits<double>::quiet_NaN();
    std::vector<double> all = found->second;
    std::sort(all.begin(), all.end());
    return (all[(all.size() - 1) / 2] + all[all.size() / 2]) / 2;
  }

 private:
  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& one : runs) {
      if (one.run_type != Run::RT_Iteration) continue;
      seconds_[one.run_name.function_name].push_back(one.GetAdjustedRealTime());
    }
  }

  std::map<std::string, std::vector<double>> seconds_;
};

}  // namespace bench
