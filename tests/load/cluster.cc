#include "tests/load/cluster.h"

#include <stdexcept>
#include <utility>

#include "fairplan/core/base/random.h"
#include "grpcpp/create_channel.h"
#include "tests/server/support/messages.h"

namespace fairplan::load {

using server::Cat;
using server::Proto;

v1::TopologyData GridNetwork(int width, int height) {
  const int nodes = width * height;
  Random random(1);
  v1::TopologyData data;
  const auto link = [&](int a, int b) {
    v1::Link& added = *data.add_links();
    added.set_source(Cat("n", a));
    added.set_target(Cat("n", b));
    added.set_cost(static_cast<double>(random.Between(1, 9)));
  };
  for (int node = 0; node < nodes; ++node) {
    v1::Node& added = *data.add_nodes();
    added.set_id(Cat("n", node));
    if (node % 4 == 1) added.add_groups(Cat("g", random.Below(3)));
    if ((node + 1) % width != 0) link(node, node + 1);
    if (node + width < nodes) link(node, node + width);
  }
  return data;
}

v1::Goal LoadGoal() { return Proto("terminals: 'n0' quotas { group: '*' percent: 50 }"); }

v1::SolveRequest LoadSolve(v1::Strategy strategy) {
  v1::SolveRequest request;
  request.set_topology(kTopology);
  *request.mutable_goal() = LoadGoal();
  request.mutable_options()->set_strategy(strategy);
  return request;
}

std::unique_ptr<client::Client> ConnectTo(const server::ServerProcess& server) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  auto channel = grpc::CreateCustomChannel("ipv4:" + server.address(),
                                           grpc::InsecureChannelCredentials(), arguments);
  // gRPC 1.51 now and then gives up on a server that is there, and until it tries again a second
  // later every call fails at once.
  if (!channel->WaitForConnected(std::chrono::system_clock::now() + std::chrono::seconds(30)))
    throw std::runtime_error("cannot connect to " + server.address());
  return std::make_unique<client::Client>(std::move(channel),
                                          client::CallOptions{.timeout = std::chrono::minutes(1)});
}

void RegisterNetwork(const server::ServerProcess& server, const std::string& name,
                     const v1::TopologyData& network) {
  v1::CreateTopologyRequest request;
  request.set_name(name);
  *request.mutable_data() = network;
  server::Must(ConnectTo(server)->CreateTopology(request));
}

double ResidentMib(const server::ServerProcess& server) {
  return server.Metric("process_resident_memory_bytes") / (1 << 20);
}

}  // namespace fairplan::load
