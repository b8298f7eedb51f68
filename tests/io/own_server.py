"""A web server of the test's own, to see that nothing asks it for anything."""

import socket
from contextlib import contextmanager
from threading import Thread
from types import SimpleNamespace


@contextmanager
def listening():
    """Yields `address`, and in `requests` one entry for each connection made to it."""
    requests = []

    def serve():
        while True:
            connection, _ = server.accept()
            with connection:
                request = connection.recv(200)
                if request == b"stop":
                    return
                requests.append(request)

    with socket.create_server(("127.0.0.1", 0)) as server:
        thread = Thread(target=serve, daemon=True)
        thread.start()
        try:
            port = server.getsockname()[1]
            yield SimpleNamespace(address=f"http://127.0.0.1:{port}", requests=requests)
        finally:
            with socket.create_connection(server.getsockname()) as last:
                last.sendall(b"stop")
            thread.join()
