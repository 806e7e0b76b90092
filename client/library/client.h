// A blocking C++ client of the Planner service. It joins streamed parts and pages, adds the token
// and the deadline to every call, and returns errors as absl::Status with the server's code.
//
//   FAIRPLAN_ASSIGN_OR_RETURN(const auto client, Client::Connect({.address = "localhost:7470"}));
//   FAIRPLAN_ASSIGN_OR_RETURN(const v1::Plan plan, client->Solve(request));
#ifndef FAIRPLAN_CLIENT_LIBRARY_CLIENT_H_
#define FAIRPLAN_CLIENT_LIBRARY_CLIENT_H_

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "fairplan/v1/planner.pb.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace fairplan::client {

// Certificates and keys are PEM text.
struct TlsOptions {
  std::string authority;    // Whom to trust; empty for the system's authorities.
  std::string certificate;  // With `key`, for mutual TLS.
  std::string key;
};

struct CallOptions {
  std::string token;
  std::optional<std::chrono::nanoseconds> timeout;  // For each call but a watch.
};

struct ConnectOptions {
  std::string address;            // HOST:PORT
  std::optional<TlsOptions> tls;  // Plain text if unset.
  CallOptions calls;
};

// Any number of threads may use one client.
class Client {
 public:
  // Fills in the next part, which arrives cleared. Returns false when there is none.
  using PartSource = std::function<bool(v1::TopologyData& part)>;
  using OnProgress = std::function<void(const v1::Progress&)>;
  // Gets whole updates, and notices that the plan is `stale`. Returns false to end the watch.
  using OnUpdate = std::function<bool(const v1::WatchStandingPlanResponse&)>;

  // Waits 0.1 s at most for the server: one that is away shows as UNAVAILABLE in the first call.
  static absl::StatusOr<std::unique_ptr<Client>> Connect(const ConnectOptions& options);
  explicit Client(std::shared_ptr<grpc::Channel> channel, CallOptions options = {});
  ~Client();

  // A client on the same connection that Cancel() on this one does not affect.
  std::unique_ptr<Client> Fork() const;
  // Ends the running calls, and all later ones, with CANCELLED.
  void Cancel();

  // OK if the server says that it can serve, which it cannot while its database is down.
  absl::Status CheckHealth();

  absl::StatusOr<v1::Topology> CreateTopology(const v1::CreateTopologyRequest& request);
  absl::StatusOr<v1::Topology> UploadTopology(const std::string& name, const PartSource& next);
  absl::StatusOr<v1::Topology> GetTopology(const std::string& name);
  absl::StatusOr<v1::ListTopologiesResponse> ListTopologies();
  absl::StatusOr<v1::ExportTopologyResponse> ExportTopology(const std::string& name);
  absl::Status DeleteTopology(const std::string& name, bool force = false);
  absl::StatusOr<v1::RecoverTopologyResponse> RecoverTopology(const std::string& name);
  absl::StatusOr<v1::ChangeTopologyResponse> ChangeTopology(
      const v1::ChangeTopologyRequest& request);

  absl::StatusOr<v1::SetGroupResponse> SetGroup(const v1::SetGroupRequest& request);
  absl::StatusOr<v1::Group> GetGroup(const std::string& topology, const std::string& name);
  absl::StatusOr<v1::ListGroupsResponse> ListGroups(const std::string& topology);
  absl::StatusOr<v1::DeleteGroupResponse> DeleteGroup(const v1::DeleteGroupRequest& request);

  // `on_progress` is called if the request has `report_progress`.
  absl::StatusOr<v1::Plan> Solve(const v1::SolveRequest& request,
                                 const OnProgress& on_progress = nullptr);
  absl::StatusOr<v1::VerifyPlanResponse> VerifyPlan(const v1::VerifyPlanRequest& request);
  absl::StatusOr<std::vector<v1::CostPoint>> ComputeCostCurve(
      const v1::ComputeCostCurveRequest& request);
  absl::StatusOr<v1::RiskReport> RankRisks(const v1::RankRisksRequest& request);

  absl::StatusOr<v1::StandingPlan> CreateStandingPlan(const v1::CreateStandingPlanRequest& request);
  absl::StatusOr<v1::StandingPlan> GetStandingPlan(const std::string& topology,
                                                   const std::string& name);
  absl::StatusOr<v1::StandingPlan> UpdateStandingPlan(const v1::UpdateStandingPlanRequest& request);
  absl::StatusOr<v1::ListStandingPlansResponse> ListStandingPlans(const std::string& topology);
  absl::Status DeleteStandingPlan(const std::string& topology, const std::string& name);
  // An update is asked for only when `on_update` has returned, so a slow one gets several revisions
  // as one. Once the watch is open, a lost server is reported to `on_outage` and retried, and the
  // watch resumes where it was. OK when `on_update` ends it.
  absl::Status WatchStandingPlan(
      v1::WatchStandingPlanRequest request, const OnUpdate& on_update,
      const std::function<void(const absl::Status&)>& on_outage = nullptr);

 private:
  class Connection;
  std::unique_ptr<Connection> connection_;
};

}  // namespace fairplan::client

#endif  // FAIRPLAN_CLIENT_LIBRARY_CLIENT_H_
