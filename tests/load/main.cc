// load_benchmark loads real servers on loopback, from clients on the same machine. It
// exits with 1 on a fault. A missed aim is only printed, as it depends on the machine.
#include <algorithm>
#include <cstdio>
#include <exception>
#include <optional>
#include <set>
#include <string>
#include <thread>

#include "absl/strings/numbers.h"
#include "tests/load/cluster.h"
#include "tests/load/crowd_load.h"
#include "tests/load/journal.h"
#include "tests/load/mixed_load.h"
#include "tests/load/room_load.h"

namespace fairplan::load {
namespace {

// Each client asks for one spt solve after another.
void RunSolveLoad(const char* title, const std::vector<const server::ServerProcess*>& servers,
                  Seconds length, Journal& journal) {
  constexpr int kAim = 2'000;
  constexpr int kMostSolvesOfAClient = 100'000;
  std::printf("%d clients solve 200 nodes on %s\n", kClients, title);
  const v1::SolveRequest request = LoadSolve(v1::STRATEGY_SPT);
  std::vector<std::unique_ptr<client::Client>> clients(kClients);
  for (int i = 0; i < kClients; ++i) clients[i] = ConnectTo(*servers[i % servers.size()]);
  const Clock::time_point start = Clock::now();
  std::vector<std::jthread> threads;
  for (int i = 0; i < kClients; ++i) {
    threads.emplace_back([&, client = std::move(clients[i])] {
      for (int solves = 0; solves < kMostSolvesOfAClient; ++solves) {
        const Clock::time_point sent = Clock::now();
        if (sent - start > length) break;
        const absl::StatusOr<v1::Plan> plan = client->Solve(request);
        if (plan.ok() && plan->state() == v1::PLAN_STATE_SATISFIED) {
          journal.Record("solve, spt", Clock::now() - sent);
        } else {
          journal.Check(false, "a solve failed or fell short: " + plan.status().ToString());
        }
      }
    });
  }
  threads.clear();
  const double rate = journal.PrintRates(Clock::now() - start);
  std::printf("  Aim: %d a second, %s.\n\n", kAim, rate >= kAim ? "met" : "MISSED");
}

void RunSolveLoads(Seconds length, Journal& journal) {
  {
    const server::TempFolder folder;
    const server::ServerProcess single({"--data-dir", folder / "data"});
    RegisterNetwork(single);
    RunSolveLoad("one server with SQLite", {&single}, length, journal);
  }
  const Cluster cluster;
  RunSolveLoad("two replicas", {&cluster.doomed, &cluster.survivor}, length, journal);
}

struct Request {
  std::set<std::string> loads;  // None means all.
  int seconds = 600;
  int plans = 1'000;
};

std::optional<Request> ParseArguments(int argc, char** argv) {
  const std::set<std::string> known = {"solves", "crowd", "room", "mixed"};
  Request request;
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i];
    if (known.contains(word)) {
      request.loads.insert(word);
    } else if (word == "--plans" ? ++i == argc || !absl::SimpleAtoi(argv[i], &request.plans)
                                 : !absl::SimpleAtoi(word, &request.seconds)) {
      return std::nullopt;
    }
  }
  if (request.loads.empty()) request.loads = known;
  if (request.seconds < 1 || request.seconds > 600 || request.plans < 1 || request.plans > 5'000) {
    return std::nullopt;
  }
  return request;
}

bool RunLoads(const Request& request) {
  Journal journal;
  const Seconds length(request.seconds);
  const Seconds short_length = std::min(length / 5, Seconds(20));
  if (request.loads.contains("solves")) RunSolveLoads(short_length, journal);
  if (request.loads.contains("crowd")) RunCrowdLoad(request.plans, journal);
  if (request.loads.contains("room")) RunRoomLoad(short_length, journal);
  if (request.loads.contains("mixed")) RunMixedLoad(length, journal);
  if (journal.PrintFaults()) return false;
  std::puts("No call failed, no write was lost or applied twice, and all watchers agree.");
  return true;
}

}  // namespace
}  // namespace fairplan::load

int main(int argc, char** argv) {
  const auto request = fairplan::load::ParseArguments(argc, argv);
  if (!request.has_value()) {
    std::fputs(
        "Usage: load_benchmark [solves] [crowd] [room] [mixed] [--plans N] [SECONDS]\n"
        "  N        plans of the crowd, 1 to 5000; 1000 by default\n"
        "  SECONDS  of mixed load, 1 to 600, which is the default. Each part of solves and of "
        "room\n"
        "           takes a fifth of that, and at most 20.\n",
        stderr);
    return 2;
  }
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    return fairplan::load::RunLoads(*request) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
