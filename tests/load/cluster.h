// Servers on loopback with one small topology, and clients that move on when their server dies.
#ifndef FAIRPLAN_TESTS_LOAD_CLUSTER_H_
#define FAIRPLAN_TESTS_LOAD_CLUSTER_H_

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "fairplan/client/library/client.h"
#include "tests/server/support/processes.h"

namespace fairplan::load {

inline constexpr int kClients = 64;
inline constexpr const char* kTopology = "net";

// Nodes n0, n1, ... row by row, with costs 1 to 9. Every fourth is in one of three groups.
v1::TopologyData GridNetwork(int width, int height);
inline v1::TopologyData LoadNetwork() { return GridNetwork(20, 10); }
// Half of each group.
v1::Goal LoadGoal();
v1::SolveRequest LoadSolve(v1::Strategy strategy);

// On a connection of its own, as a separate program would be. It waits until that is made.
std::unique_ptr<client::Client> ConnectTo(const server::ServerProcess& server);
void RegisterNetwork(const server::ServerProcess& server, const std::string& name = kTopology,
                     const v1::TopologyData& network = LoadNetwork());
double ResidentMib(const server::ServerProcess& server);

// Two replicas on a PostgreSQL that syncs its commits.
struct Cluster {
  Cluster() { RegisterNetwork(doomed); }

  server::TestPostgres postgres{server::TestPostgres::Commits::kSynced};
  const std::vector<std::string> flags = {"--database", postgres.NewDatabase()};
  server::ServerProcess doomed{flags};
  server::ServerProcess survivor{flags};
};

class FailoverClient {
 public:
  FailoverClient(const Cluster& cluster, bool starts_on_doomed)
      : clients_{ConnectTo(cluster.doomed), ConnectTo(cluster.survivor)},
        current_(starts_on_doomed ? 0 : 1) {}

  // Makes `call(client)`, and repeats it on the survivor if it fails on the doomed replica for want
  // of a server. A watch shows that as CANCELLED, as it must be cancelled to stop retrying.
  template <typename Call>
  absl::Status Try(const Call& call) {
    absl::Status status = call(*clients_[current_]);
    if (current_ == 1 || !(absl::IsUnavailable(status) || absl::IsCancelled(status))) return status;
    current_ = 1;
    return call(*clients_[current_]);
  }

  // May be called from any thread.
  void Cancel() {
    for (const std::unique_ptr<client::Client>& client : clients_) client->Cancel();
  }

 private:
  const std::array<std::unique_ptr<client::Client>, 2> clients_;
  int current_;
};

}  // namespace fairplan::load

#endif  // FAIRPLAN_TESTS_LOAD_CLUSTER_H_
