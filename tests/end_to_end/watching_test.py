"""The command line beside slow readers, stopping servers and proxies."""
import contextlib
import json
import select
import signal
import socket
import subprocess

from programs import HALF, PATIENCE, PROGRAMS, VALLEY, ProgramTest


class WatchingTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.server = self.serve("--data-dir", "data")
        self.fairplan("topology", "create", "valley", *VALLEY)
        self.fairplan("plan", "create", "valley", "p", *HALF)

    def piped_watch(self):
        """A watch that has shown its first update."""
        watch = self.enterContext(subprocess.Popen(
            [PROGRAMS / "fairplan", "plan", "watch", "valley", "p", "--json"], bufsize=0,
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=self.environment))
        self.addCleanup(watch.kill)
        watch.stdout.readline()
        return watch

    def change(self, times):
        """Returns the last version, once each has had its plan."""
        for step in range(times):
            self.fairplan("topology", "change", "valley",
                          "--node-up" if step % 2 else "--node-down", "mill")
            version = self.json("plan", "get", "valley", "p")["topology_version"]
        return version

    def updates_before(self, version, watch):
        return next(count for count, line in enumerate(watch.stdout)
                    if json.loads(line)["plan"]["topology_version"] == version)

    def test_a_paused_watch_and_an_unread_pipe_stay_a_few_updates_behind(self):
        paused, unread = self.piped_watch(), self.piped_watch()
        paused.send_signal(signal.SIGSTOP)
        version = self.change(12)
        paused.send_signal(signal.SIGCONT)
        self.assertLessEqual(self.updates_before(version, paused), 1)
        self.assertLessEqual(self.updates_before(version, unread), 3)

    def test_a_watch_outlives_every_sigterm(self):
        watch = self.piped_watch()
        for node in ("mill", "hut", "hub-north"):
            self.server.terminate()
            self.assertEqual(self.server.wait(PATIENCE), 0)
            self.server = self.serve("--data-dir", "data",
                                     address=self.environment["FAIRPLAN_SERVER"])
            change = self.json("topology", "change", "valley", "--node-down", node)
            self.assertLessEqual(self.updates_before(change["version"], watch), 1)

    def test_a_first_connection_that_breaks_at_once_is_tried_again(self):
        door = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        door.settimeout(PATIENCE)
        health = self.start("health", "fairplan", "health",
                            "--server", f"127.0.0.1:{door.getsockname()[1]}")
        door.accept()[0].close()
        host, port = self.environment["FAIRPLAN_SERVER"].split(":")
        ends = [self.enterContext(door.accept()[0]),
                self.enterContext(socket.create_connection((host, int(port))))]
        with contextlib.suppress(ConnectionError):
            while data := (ready := select.select(ends, [], [], PATIENCE)[0][0]).recv(65536):
                ends[1 - ends.index(ready)].sendall(data)
        self.assertEqual(health.wait(PATIENCE), 0, self.read("health.err"))

    def test_calls_to_this_machine_bypass_a_proxy(self):
        closed = self.enterContext(socket.socket())
        closed.bind(("127.0.0.1", 0))
        self.environment = {name: value for name, value in self.environment.items()
                            if not name.lower().endswith("_proxy")}
        self.environment["http_proxy"] = f"http://127.0.0.1:{closed.getsockname()[1]}"
        port = self.environment["FAIRPLAN_SERVER"].split(":")[1]
        for host in ("127.0.0.1", "localhost", "dns:///127.0.0.1", "ipv4:127.0.0.1"):
            self.fairplan("health", "--server", f"{host}:{port}")
