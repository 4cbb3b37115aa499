"""A PostgreSQL server of one's own, in a temporary folder and on a free loopback port."""

import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

HOST, USER = "127.0.0.1", "surveyor"
# With the signs that an address must quote.
PASSWORD = "50%off@home/now"


def programs():
    """The folder of `initdb`, or None. Debian keeps it off the path."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


class Database:
    def __init__(self, port, name):
        self.port, self.name = port, name
        self.address = f"postgresql://{USER}:{quote(PASSWORD, safe='')}@{HOST}:{port}/{name}"
        self.shown = f"postgresql://{USER}@{HOST}:{port}/{name}"

    def sql(self, statements, given=None):
        """The rows as psql prints them. `given` is the standard input."""
        command = [programs() / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", "-d", self.address, "-c", statements]
        done = subprocess.run(command, input=given, capture_output=True, encoding="utf-8", timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    def run_script(self, script):
        """The rows of a script too long for a command line."""
        command = [programs() / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", "-d", self.address]
        done = subprocess.run(command, input=script, capture_output=True, encoding="utf-8", timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    def new_database(self):
        name = f"survey_{uuid.uuid4().hex[:8]}"
        self.sql(f"CREATE DATABASE {name}")
        return Database(self.port, name)


@contextmanager
def reserved_port():
    """Nothing listens on it, and nothing else can take it meanwhile."""
    with socket.socket() as holder:
        holder.bind((HOST, 0))
        yield holder.getsockname()[1]


@contextmanager
def server():
    """Its database `postgres`. The server refuses to run as root."""
    user = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="soilbatch-postgres-") as folder:
        data, secret = Path(folder, "data"), Path(folder, "password")
        secret.write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)
            shutil.chown(secret, user)

        def run(program, *arguments):
            command = [programs() / program, "-D", data, *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL, timeout=120)

        run("initdb", "-U", USER, f"--pwfile={secret}", "-A", "scram-sha-256", "-E", "UTF8", "--no-locale", "--no-sync")
        with reserved_port() as port, (data / "postgresql.conf").open("a") as settings:
            settings.write(f"listen_addresses = '{HOST}'\nport = {port}\nunix_socket_directories = ''\nfsync = off\n")
        run("pg_ctl", "start", "-w", "-l", data / "log")
        try:
            yield Database(port, "postgres")
        finally:
            run("pg_ctl", "stop", "-w", "-m", "immediate")
