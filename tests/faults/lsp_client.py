"""The least of an editor that can talk to `loopcert lsp`."""

import json
import subprocess
from typing import Any

from workspace import Workspace, expect


class Client:
    def __init__(self, space: Workspace) -> None:
        self.server = subprocess.Popen(
            [space.program, "lsp"],
            cwd=space.folder,
            env=space.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.asked = 0

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.server.kill()
        self.server.communicate()

    def send(self, **message: object) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self) -> Any:
        assert self.server.stdout
        length = 0
        while header := self.server.stdout.readline().strip():
            if header.startswith(b"Content-Length:"):
                length = int(header.split(b":")[1])
        expect(length, "the server is gone")
        return json.loads(self.server.stdout.read(length))

    def tell(self, method: str, **parameters: object) -> None:
        self.send(method=method, params=parameters)

    def ask(self, method: str, **parameters: object) -> Any:
        self.asked += 1
        self.send(id=self.asked, method=method, params=parameters)
        while True:
            message = self.receive()
            if message.get("id") == self.asked and "method" not in message:
                expect("result" in message, f"{method} failed: {message}")
                return message["result"]
