"""The real workbench, in a process of its own."""

import re
import signal
import subprocess
import sys
import time

import httpx
from support import COMMAND


class Served:
    def __init__(self, folder, *arguments):
        self.folder = folder
        command = [*COMMAND, "serve", *arguments, "--no-browser", "--port", "0"]
        self.process = subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        printed = re.search(r"http://\S+", self.process.stdout.readline())
        assert printed, self.process.communicate()[1]
        self.address = printed[0]
        self.client = httpx.Client(base_url=self.address, timeout=200, trust_env=False)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.close()
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
        try:
            complaints = self.process.communicate(timeout=30)[1]
        finally:
            self.process.kill()
        assert "Traceback" not in complaints, complaints

    def call(self, method, **fields):
        return self.client.post(f"api/{method}", json=fields).raise_for_status().json()

    def refusal(self, method, **fields):
        return self.call(method, **fields)["refused"][0]["message"]

    def upload(self, name, content, **query):
        return self.client.post("api/upload", params={"name": name, **query}, content=content)

    def job(self, job_id):
        return next(job for job in self.call("jobs")["jobs"] if job["id"] == job_id)

    def finished(self, job_id):
        wait_until(lambda: self.job(job_id)["state"] not in ("waiting", "running"))
        return self.job(job_id)


def wait_until(condition):
    """Long enough for the engine to be compiled on a busy machine."""
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)
