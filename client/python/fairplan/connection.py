"""What all calls share: the channel, the token, the deadline, retries and errors."""
import ipaddress
import random
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator, Optional, Protocol, TypeVar, Union

import grpc

from .v1 import planner_pb2_grpc


class Message(Protocol):
    def MergeFrom(self, other: Any) -> None: ...


Result = TypeVar("Result")
Whole = TypeVar("Whole", bound=Message)

FIRST_PAUSE = 0.1
LONGEST_PAUSE = 2.0
# gRPC reports a server that stops, or a stream that breaks, under all of these.
LOST_SERVER = frozenset({grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED,
                         grpc.StatusCode.UNKNOWN})
# The two messages of gRPC's health service that are needed, as they go over the wire.
HEALTH_OF_PLANNER = b"\x0a\x13fairplan.v1.Planner"
SERVING = b"\x08\x01"


class Error(Exception):
    """A call that failed. `code` is the name of its gRPC status, such as "NOT_FOUND"."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


@dataclass(frozen=True)
class Tls:
    """Paths of PEM files. Without `ca_file`, the system's authorities are trusted."""
    ca_file: Union[str, Path, None] = None
    cert_file: Union[str, Path, None] = None
    key_file: Union[str, Path, None] = None

    def credentials(self) -> Any:
        if (self.cert_file is None) != (self.key_file is None):
            raise ValueError("mutual TLS needs both cert_file and key_file")
        return grpc.ssl_channel_credentials(*map(_read_pem, (self.ca_file, self.key_file,
                                                             self.cert_file)))


class Connection:
    def __init__(self, address: str, token: Optional[str], tls: Optional[Tls],
                 timeout: Optional[float], retry_seconds: float) -> None:
        if not address:
            raise ValueError("the server's address is empty")
        if token is not None and not (token and all("!" <= letter <= "~" for letter in token)):
            raise ValueError("a token is one word of printable ASCII characters")
        options = [
            ("grpc.max_receive_message_length", -1),
            ("grpc.initial_reconnect_backoff_ms", int(1000 * FIRST_PAUSE)),
            ("grpc.max_reconnect_backoff_ms", int(1000 * LONGEST_PAUSE)),
            # Without pings, a watch would wait for ever on a server that vanished without a word.
            ("grpc.keepalive_time_ms", 30_000),
            ("grpc.keepalive_timeout_ms", 20_000),
            ("grpc.http2.max_pings_without_data", 0),
            # At a proxy, a loopback address would mean another machine.
            ("grpc.enable_http_proxy", int(not _is_loopback(address)))]
        self.channel = (grpc.secure_channel(address, tls.credentials(), options) if tls
                        else grpc.insecure_channel(address, options))
        make_stub: Callable[[Any], Any] = planner_pb2_grpc.PlannerStub
        self.stub = make_stub(self.channel)
        self.address = address
        self.metadata = [("authorization", f"Bearer {token}")] if token else []
        self.timeout = timeout
        self.retry_seconds = retry_seconds
        self.closed = False

    def close(self) -> None:
        self.closed = True
        self.channel.close()

    def start(self, method: str, request: object) -> Any:
        return getattr(self.stub, method)(request, timeout=self.timeout, metadata=self.metadata)

    def unary(self, method: str, request: object, whole: type[Whole], *, repeatable: bool,
              after_timeout: bool = False) -> Whole:
        def receive() -> Whole:
            response = self.start(method, request)
            assert isinstance(response, whole)
            return response
        return self.attempt(receive, repeatable=repeatable, after_timeout=after_timeout)

    def merged(self, method: str, request: Message, whole: type[Whole], *,
               repeatable: bool) -> Whole:
        """Joins the parts of a streamed result."""
        def join() -> Whole:
            result = whole()
            for part in self.start(method, request):
                result.MergeFrom(part)
            return result
        return self.attempt(join, repeatable=repeatable)

    def pages(self, method: str, request: Any, whole: type[Whole]) -> Whole:
        result = whole()
        request.page_size = 1000
        while True:
            page: Any = self.unary(method, request, whole, repeatable=True)
            result.MergeFrom(page)
            request.page_token = page.next_page_token
            if not request.page_token:
                return result

    def attempt(self, call: Callable[[], Result], *, repeatable: bool,
                after_timeout: bool = False) -> Result:
        """Makes the call. If repeating it does no harm, does so while the server is away."""
        codes = LOST_SERVER | ({grpc.StatusCode.DEADLINE_EXCEEDED} if after_timeout else set())
        give_up: Optional[float] = None
        waits = pauses()
        while True:
            try:
                return call()
            except grpc.RpcError as failure:
                give_up = give_up or time.monotonic() + self.retry_seconds
                left = give_up - time.monotonic()
                if not repeatable or failure.code() not in codes or left <= 0 or self.closed:
                    raise self.error_of(failure) from None
                self.pause(min(next(waits), left))
                if self.closed:
                    raise self.error_of(failure) from None

    def healthy(self, timeout: Optional[float], wait_for_ready: bool = False) -> bool:
        try:
            check = self.channel.unary_unary("/grpc.health.v1.Health/Check")
            reply = check(HEALTH_OF_PLANNER, timeout=timeout, wait_for_ready=wait_for_ready)
        except (grpc.RpcError, ValueError):  # The latter says that the channel is closed.
            return False
        return bool(reply == SERVING)

    def pause(self, seconds: float, over: Callable[[], bool] = lambda: False) -> None:
        """Waits inside calls, since gRPC notices a server that is back only while one runs."""
        end = time.monotonic() + seconds
        answered = False
        while (now := time.monotonic()) < end and not self.closed and not over():
            step_end = min(end, now + FIRST_PAUSE)
            # A call that ends early has had an answer, and a server that is there needs no more.
            if not answered:
                self.healthy(step_end - now, wait_for_ready=True)
                answered = time.monotonic() < (now + step_end) / 2
            time.sleep(max(0, step_end - time.monotonic()))

    def error_of(self, failure: Any) -> Error:
        where = f"{self.address}: " if failure.code() == grpc.StatusCode.UNAVAILABLE else ""
        return Error(failure.code().name, f"{where}{failure.details()}")


def pauses() -> Iterator[float]:
    """Growing waits, with jitter so that many clients do not all return at once."""
    pause = FIRST_PAUSE
    while True:
        yield pause * random.uniform(0.8, 1.2)
        pause = min(2 * pause, LONGEST_PAUSE)


def _read_pem(path: Union[str, Path, None]) -> Optional[bytes]:
    text = None if path is None else Path(path).read_bytes()
    if text is not None and b"-----BEGIN " not in text:
        raise ValueError(f"{path} is not a PEM file")
    return text


def _is_loopback(address: str) -> bool:
    host = address.rpartition("/")[2]
    for scheme in ("dns:", "ipv4:", "ipv6:"):
        host = host.removeprefix(scheme)
    host = (host[1:].partition("]") if host.startswith("[") else host.partition(":"))[0].lower()
    try:
        ip = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return ip.is_loopback or ip.is_unspecified
