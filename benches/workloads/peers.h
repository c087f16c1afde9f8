// What the files of peers share: R's random numbers, so that every peer prints what R prints, and the command line.
#pragma once
#include <cstdio>
#include <functional>
#include <map>
#include <random>
#include <sstream>

// The generator after set.seed(1).
static std::mt19937 seeded() {
  uint32_t seed = 1;
  for (int i = 0; i < 51; i++) seed = 69069 * seed + 1;
  std::stringstream state;
  for (int i = 0; i < 624; i++) state << (seed = 69069 * seed + 1) << ' ';
  state << 624;
  std::mt19937 engine;
  state >> engine;
  return engine;
}
static std::mt19937 engine = seeded();
inline double uniform() { return engine() * 2.3283064365386963e-10; }

inline void whole(double v) { std::printf("%.0f\n", v); }
inline void real(double v) { std::printf("%.6g\n", v); }

using Workloads = std::map<std::string, std::function<void()>>;

static int run(const Workloads &workloads, int argc, char **argv) {
  if (argc != 2 || !workloads.count(argv[1])) {
    std::fprintf(stderr, "usage: %s WORKLOAD\n", argv[0]);
    return 2;
  }
  workloads.at(argv[1])();
  return 0;
}
