#include "fairplan/client/library/client.h"

#include <arpa/inet.h>

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "fairplan/client/library/connection.h"
#include "grpc/health/v1/health.grpc.pb.h"

namespace fairplan::client {
namespace {

using Stub = v1::Planner::Stub;

constexpr std::chrono::milliseconds kFirstRetry{100};
constexpr std::chrono::milliseconds kSlowestRetry{2000};

// Moves one field out of a response.
template <typename Response, typename Field>
absl::StatusOr<Field> Take(absl::StatusOr<Response> response, Field* (Response::*field)()) {
  if (!response.ok()) return response.status();
  return std::move(*((*response).*field)());
}

template <typename Request>
Request ForTopology(const std::string& name) {
  Request request;
  request.set_name(name);
  return request;
}

template <typename Request>
Request InTopology(const std::string& topology, const std::string& name) {
  auto request = ForTopology<Request>(name);
  request.set_topology(topology);
  return request;
}

// Whether the address, in any of gRPC's forms, is on this machine.
bool IsLoopback(absl::string_view address) {
  if (const size_t slash = address.rfind('/'); slash != absl::string_view::npos) {
    address.remove_prefix(slash + 1);
  }
  for (const char* scheme : {"dns:", "ipv4:", "ipv6:"}) absl::ConsumePrefix(&address, scheme);
  const bool bracketed = absl::ConsumePrefix(&address, "[");
  const std::string host =
      absl::AsciiStrToLower(address.substr(0, address.find(bracketed ? ']' : ':')));
  if (in_addr v4{}; inet_pton(AF_INET, host.c_str(), &v4) == 1) {
    return ntohl(v4.s_addr) >> 24 == IN_LOOPBACKNET || v4.s_addr == INADDR_ANY;
  }
  if (in6_addr v6{}; inet_pton(AF_INET6, host.c_str(), &v6) == 1) {
    return IN6_IS_ADDR_LOOPBACK(&v6) || IN6_IS_ADDR_UNSPECIFIED(&v6);
  }
  return host == "localhost" || host.ends_with(".localhost");
}

// Whether a watch that ended so may work again. gRPC reports a server that stops or a stream that
// breaks under several codes, and the next replica may be full for a moment.
bool IsOutage(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsCancelled(status) || absl::IsUnknown(status) ||
         absl::IsInternal(status) || absl::IsResourceExhausted(status);
}

// Starts to connect, and waits only a moment for the outcome.
bool FailsAtOnce(grpc::Channel& channel) {
  const auto end = std::chrono::system_clock::now() + std::chrono::milliseconds(100);
  grpc_connectivity_state state = channel.GetState(/*try_to_connect=*/true);
  while ((state == GRPC_CHANNEL_IDLE || state == GRPC_CHANNEL_CONNECTING) &&
         channel.WaitForStateChange(state, end)) {
    state = channel.GetState(/*try_to_connect=*/false);
  }
  return state == GRPC_CHANNEL_TRANSIENT_FAILURE;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Client>> Client::Connect(const ConnectOptions& options) {
  if (options.address.empty()) return absl::InvalidArgumentError("the server's address is empty");
  // gRPC ends the process on metadata that is not printable.
  if (!std::all_of(options.calls.token.begin(), options.calls.token.end(), absl::ascii_isgraph)) {
    return absl::InvalidArgumentError("a token is one word of printable ASCII characters");
  }
  auto credentials = grpc::InsecureChannelCredentials();
  if (const std::optional<TlsOptions>& tls = options.tls) {
    if (tls->certificate.empty() != tls->key.empty()) {
      return absl::InvalidArgumentError("mutual TLS needs both a certificate and its key");
    }
    credentials = grpc::SslCredentials({tls->authority, tls->key, tls->certificate});
  }
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, static_cast<int>(kSlowestRetry.count()));
  // gRPC would send these calls to $http_proxy too, where the address means another machine.
  if (IsLoopback(options.address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // Without pings, a watch would wait for ever on a server that vanished without a word.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 20'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  auto channel = grpc::CreateCustomChannel(options.address, credentials, arguments);
  // gRPC 1.51 reads errno too late after connect(), and so now and then gives up on a server that
  // is there. A channel with connections of its own tries again with the first call.
  if (FailsAtOnce(*channel)) {
    arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
    channel = grpc::CreateCustomChannel(options.address, credentials, arguments);
  }
  return std::make_unique<Client>(std::move(channel), options.calls);
}

Client::Client(std::shared_ptr<grpc::Channel> channel, CallOptions options)
    : connection_(std::make_unique<Connection>(std::move(channel), std::move(options))) {}

Client::~Client() = default;

std::unique_ptr<Client> Client::Fork() const {
  return std::make_unique<Client>(connection_->channel, connection_->options);
}

void Client::Cancel() { connection_->Cancel(); }

absl::Status Client::CheckHealth() {
  namespace health = grpc::health::v1;
  Connection::Call call(*connection_);
  health::HealthCheckRequest request;
  request.set_service(v1::Planner::service_full_name());
  health::HealthCheckResponse response;
  FAIRPLAN_RETURN_IF_ERROR(Connection::Convert(
      health::Health::Stub(connection_->channel).Check(&call.context, request, &response)));
  if (response.status() == health::HealthCheckResponse::SERVING) return absl::OkStatus();
  return absl::UnavailableError("it is not serving; it is stopping, or cannot use its database");
}

absl::StatusOr<v1::Topology> Client::CreateTopology(const v1::CreateTopologyRequest& request) {
  return Take(connection_->Unary(&Stub::CreateTopology, request),
              &v1::CreateTopologyResponse::mutable_topology);
}

absl::StatusOr<v1::Topology> Client::UploadTopology(const std::string& name,
                                                    const PartSource& next) {
  Connection::Call call(*connection_);
  v1::UploadTopologyResponse response;
  const auto writer = connection_->stub.UploadTopology(&call.context, &response);
  auto request = ForTopology<v1::UploadTopologyRequest>(name);
  // The name goes first, so that a refusal does not wait for the data.
  while (writer->Write(request)) {
    request.mutable_data()->Clear();  // Keeps the part's memory for the next.
    if (!next(*request.mutable_data())) break;
  }
  writer->WritesDone();
  FAIRPLAN_RETURN_IF_ERROR(Connection::Convert(writer->Finish()));
  return response.topology();
}

absl::StatusOr<v1::Topology> Client::GetTopology(const std::string& name) {
  return Take(connection_->Unary(&Stub::GetTopology, ForTopology<v1::GetTopologyRequest>(name)),
              &v1::GetTopologyResponse::mutable_topology);
}

absl::StatusOr<v1::ListTopologiesResponse> Client::ListTopologies() {
  return connection_->AllPages(&Stub::ListTopologies, v1::ListTopologiesRequest());
}

absl::StatusOr<v1::ExportTopologyResponse> Client::ExportTopology(const std::string& name) {
  return connection_->AllParts(&Stub::ExportTopology, ForTopology<v1::ExportTopologyRequest>(name));
}

absl::Status Client::DeleteTopology(const std::string& name, bool force) {
  auto request = ForTopology<v1::DeleteTopologyRequest>(name);
  request.set_force(force);
  return connection_->Unary(&Stub::DeleteTopology, request).status();
}

absl::StatusOr<v1::RecoverTopologyResponse> Client::RecoverTopology(const std::string& name) {
  return connection_->Unary(&Stub::RecoverTopology, ForTopology<v1::RecoverTopologyRequest>(name));
}

absl::StatusOr<v1::ChangeTopologyResponse> Client::ChangeTopology(
    const v1::ChangeTopologyRequest& request) {
  return connection_->Unary(&Stub::ChangeTopology, request);
}

absl::StatusOr<v1::SetGroupResponse> Client::SetGroup(const v1::SetGroupRequest& request) {
  return connection_->Unary(&Stub::SetGroup, request);
}

absl::StatusOr<v1::Group> Client::GetGroup(const std::string& topology, const std::string& name) {
  return Take(
      connection_->AllParts(&Stub::GetGroup, InTopology<v1::GetGroupRequest>(topology, name)),
      &v1::GetGroupResponse::mutable_group);
}

absl::StatusOr<v1::ListGroupsResponse> Client::ListGroups(const std::string& topology) {
  v1::ListGroupsRequest request;
  request.set_topology(topology);
  return connection_->AllPages(&Stub::ListGroups, request);
}

absl::StatusOr<v1::DeleteGroupResponse> Client::DeleteGroup(const v1::DeleteGroupRequest& request) {
  return connection_->Unary(&Stub::DeleteGroup, request);
}

absl::StatusOr<v1::Plan> Client::Solve(const v1::SolveRequest& request,
                                       const OnProgress& on_progress) {
  v1::Plan plan;
  FAIRPLAN_RETURN_IF_ERROR(
      connection_->Stream(&Stub::Solve, request, [&](const v1::SolveResponse& part) {
        if (part.has_progress() && on_progress) on_progress(part.progress());
        plan.MergeFrom(part.plan());
        return true;
      }));
  return plan;
}

absl::StatusOr<v1::VerifyPlanResponse> Client::VerifyPlan(const v1::VerifyPlanRequest& request) {
  return connection_->Unary(&Stub::VerifyPlan, request);
}

absl::StatusOr<std::vector<v1::CostPoint>> Client::ComputeCostCurve(
    const v1::ComputeCostCurveRequest& request) {
  std::vector<v1::CostPoint> points;
  FAIRPLAN_RETURN_IF_ERROR(connection_->Stream(
      &Stub::ComputeCostCurve, request, [&](const v1::ComputeCostCurveResponse& part) {
        if (points.empty() || points.back().percent() != part.point().percent() ||
            points.back().max_rounds() != part.point().max_rounds()) {
          points.emplace_back();
        }
        points.back().MergeFrom(part.point());
        return true;
      }));
  return points;
}

absl::StatusOr<v1::RiskReport> Client::RankRisks(const v1::RankRisksRequest& request) {
  return Take(connection_->AllParts(&Stub::RankRisks, request),
              &v1::RankRisksResponse::mutable_report);
}

absl::StatusOr<v1::StandingPlan> Client::CreateStandingPlan(
    const v1::CreateStandingPlanRequest& request) {
  return Take(connection_->AllParts(&Stub::CreateStandingPlan, request),
              &v1::CreateStandingPlanResponse::mutable_standing_plan);
}

absl::StatusOr<v1::StandingPlan> Client::GetStandingPlan(const std::string& topology,
                                                         const std::string& name) {
  return Take(connection_->AllParts(&Stub::GetStandingPlan,
                                    InTopology<v1::GetStandingPlanRequest>(topology, name)),
              &v1::GetStandingPlanResponse::mutable_standing_plan);
}

absl::StatusOr<v1::StandingPlan> Client::UpdateStandingPlan(
    const v1::UpdateStandingPlanRequest& request) {
  return Take(connection_->AllParts(&Stub::UpdateStandingPlan, request),
              &v1::UpdateStandingPlanResponse::mutable_standing_plan);
}

absl::StatusOr<v1::ListStandingPlansResponse> Client::ListStandingPlans(
    const std::string& topology) {
  v1::ListStandingPlansRequest request;
  request.set_topology(topology);
  return connection_->AllPages(&Stub::ListStandingPlans, request);
}

absl::Status Client::DeleteStandingPlan(const std::string& topology, const std::string& name) {
  return connection_
      ->Unary(&Stub::DeleteStandingPlan, InTopology<v1::DeleteStandingPlanRequest>(topology, name))
      .status();
}

absl::Status Client::WatchStandingPlan(v1::WatchStandingPlanRequest request,
                                       const OnUpdate& on_update,
                                       const std::function<void(const absl::Status&)>& on_outage) {
  bool has_opened = false;
  for (auto pause = kFirstRetry;; pause = std::min(2 * pause, kSlowestRetry)) {
    v1::WatchStandingPlanResponse update;
    const auto on_part = [&](const v1::WatchStandingPlanResponse& part) {
      update.MergeFrom(part);
      if (!part.complete()) return true;
      has_opened = true;
      pause = kFirstRetry;
      request.set_after_revision(update.revision());
      request.set_after_fingerprint(update.fingerprint());
      return on_update(std::exchange(update, {}));
    };
    const auto began = std::chrono::steady_clock::now();
    bool opened = false;
    absl::Status status = connection_->Follow(request, on_part, opened);
    if (absl::IsUnimplemented(status)) {  // The server is of release 1.0.
      status = connection_->Stream(&Stub::WatchStandingPlan, request, on_part, /*timed=*/false);
    }
    has_opened |= opened;
    if (!has_opened || !IsOutage(status)) return status;
    if (connection_->cancelled()) return absl::CancelledError("the watch was cancelled");
    if (opened && std::chrono::steady_clock::now() - began > kSlowestRetry) pause = kFirstRetry;
    if (on_outage && pause == kFirstRetry) on_outage(status);
    connection_->Pause(pause);
  }
}

}  // namespace fairplan::client
