"""Follows a standing plan, and keeps the whole of it."""
import queue
import threading
import time
from dataclasses import dataclass
from typing import Any, Iterable, Optional

import grpc

from .connection import LOST_SERVER, Connection, pauses
from .plans import Activation, Plan, activation_of
from .v1 import plan_pb2, planner_pb2

# A link is its ends, in either order, and its id.
Schedule = dict[tuple[frozenset[str], str], list[plan_pb2.Activation]]

# A stream can also break with INTERNAL, and the next replica may be full for a moment.
OUTAGES = LOST_SERVER | {grpc.StatusCode.INTERNAL, grpc.StatusCode.RESOURCE_EXHAUSTED}


@dataclass(frozen=True)
class Update:
    """A whole plan, and how it differs from that of the update before."""
    revision: int
    plan: Plan
    #: The activations of links that join the plan, of those that leave it, and all those of links
    #: that stay but change.
    added: list[Activation]
    removed: list[Activation]
    rescheduled: list[Activation]
    #: Empty, or why the plan cannot follow its topology for now.
    stale: str


class Watch:
    """Iterates over updates, the first of which is the current plan.

    It asks for an update only when one is wanted, so a slow reader gets several revisions as one.
    Once it has had an update it outlasts any outage, and resumes where it was. close(), which any
    thread may call, ends the iteration.
    """

    def __init__(self, connection: Connection, topology: str, name: str) -> None:
        self._connection = connection
        self._position = planner_pb2.WatchStandingPlanRequest(topology=topology, name=name)
        self._schedule: Schedule = {}
        self._closed = threading.Event()
        self._call: Any = None
        self._requests: queue.SimpleQueue[Optional[planner_pb2.FollowStandingPlanRequest]]

    def __enter__(self) -> "Watch":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __iter__(self) -> "Watch":
        return self

    def __next__(self) -> Update:
        give_up = time.monotonic() + self._connection.retry_seconds
        waits = pauses()
        while not self._ended():
            try:
                return self._apply(self._receive())
            except grpc.RpcError as failure:
                if self._ended():
                    break
                in_vain = not self._position.after_revision and time.monotonic() >= give_up
                if failure.code() not in OUTAGES or in_vain:
                    raise self._connection.error_of(failure) from None
                self._connection.pause(next(waits), self._closed.is_set)
        raise StopIteration

    def close(self) -> None:
        self._closed.set()
        if (call := self._call) is not None:
            call.cancel()

    def _ended(self) -> bool:
        return self._closed.is_set() or self._connection.closed

    def _receive(self) -> planner_pb2.WatchStandingPlanResponse:
        if self._call is None:
            self._open()
        else:
            self._requests.put(planner_pb2.FollowStandingPlanRequest())
        call: Any = self._call
        update = planner_pb2.WatchStandingPlanResponse()
        try:
            while not update.complete:
                update.MergeFrom(next(call).update)
        except BaseException:
            # After an interrupt too, half an update is lost, so the next one needs a new call.
            call.cancel()
            self._call = None
            raise
        return update

    def _open(self) -> None:
        requests = self._requests = queue.SimpleQueue()
        requests.put(planner_pb2.FollowStandingPlanRequest(watch=self._position))
        self._call = self._connection.stub.FollowStandingPlan(
            iter(requests.get, None), metadata=self._connection.metadata)
        # gRPC reads the requests on a thread of its own, which must end with the call.
        if not self._call.add_callback(lambda: requests.put(None)):
            requests.put(None)
        if self._closed.is_set():
            self._call.cancel()

    def _apply(self, update: planner_pb2.WatchStandingPlanResponse) -> Update:
        self._position.after_revision = update.revision
        self._position.after_fingerprint = update.fingerprint
        before = self._schedule
        gone = before if update.snapshot else _by_link(update.removed)
        news = _by_link([*update.added, *update.rescheduled])
        after = {link: steps for link, steps in before.items() if link not in gone} | news
        self._schedule = after
        update.plan.activations.extend(_in_order(after.values()))

        # A snapshot after an outage is compared too, so that a controller sees only real changes.
        def listed(schedule: Iterable[list[plan_pb2.Activation]]) -> list[Activation]:
            return [activation_of(step, {}) for step in _in_order(schedule)]
        return Update(
            update.revision, Plan(update.plan),
            added=listed(news[link] for link in news if link not in before),
            removed=listed(before[link] for link in gone if link not in after),
            rescheduled=listed(news[link] for link in news
                               if link in before and before[link] != news[link]),
            stale=update.stale)


def _by_link(activations: Iterable[plan_pb2.Activation]) -> Schedule:
    links: Schedule = {}
    for step in activations:
        links.setdefault((frozenset((step.source, step.target)), step.link_id), []).append(step)
    return links


def _in_order(links: Iterable[list[plan_pb2.Activation]]) -> list[plan_pb2.Activation]:
    return sorted((step for steps in links for step in steps),
                  key=lambda step: (step.epoch, step.round, step.source, step.target))
