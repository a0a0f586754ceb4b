"""On a cluster of this test's own, which listens on loopback alone."""

import gc
import shutil
import subprocess
import sys

import distributed
import pytest

from core.errors import InputError
from core.search.workers.pool import Task, WorkerError
from core.study import cluster as ours
from core.study.cluster import ClusterPool
from core.study.runner import run_study

LOOPBACK = "127.0.0.1"


@pytest.fixture
def cluster():
    quiet = {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
    with distributed.LocalCluster(
        n_workers=0,
        host=LOOPBACK,
        protocol="tcp://",
        dashboard_address=None,
        scheduler_kwargs=quiet,
    ) as made:
        yield made


@pytest.fixture
def workers(cluster, tmp_path):
    """Two processes, with no nanny to bring one back."""
    command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
    command += ["--host", LOOPBACK, "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
    command += ["--no-nanny", "--nthreads", "1", "--local-directory", str(tmp_path)]
    started = {
        name: subprocess.Popen([*command, "--name", name], stderr=subprocess.DEVNULL)
        for name in ("first", "second")
    }
    try:
        cluster.wait_for_workers(2, timeout=120)
        yield started
    finally:
        for process in started.values():
            process.kill()
            process.wait()


def test_a_study_outlives_a_worker(methane, cluster, workers):
    lost = []

    def kill_a_busy_worker(study, activity):
        busy = [w.name for w in list(cluster.scheduler.workers.values()) if w.processing]
        if study.begun and busy and not lost:
            lost.append(busy[0])
            workers[busy[0]].kill()

    with ClusterPool(cluster.scheduler_address) as pool:
        assert pool.size == 2
        study = run_study(methane.started_afresh(), pool=pool, on_update=kill_a_busy_worker)
    assert lost
    assert len(cluster.scheduler.workers) == 1
    assert study.finished
    for there, here in zip(study.points, methane.points, strict=True):
        assert there.status == here.status
        if here.best:
            assert there.best.gpc_usd_per_nm3 == pytest.approx(here.best.gpc_usd_per_nm3, rel=1e-3)


def test_another_version_is_refused_at_the_start_and_later(cluster, workers, monkeypatch):
    with ClusterPool(cluster.scheduler_address) as pool:
        monkeypatch.setattr(ours, "VERSION", "0.0.1")
        with pytest.raises(WorkerError, match="It has memsynth"):
            list(pool.run([Task("math:sqrt", (4,))], lambda: False))
    with pytest.raises(InputError, match=r"has a worker, .* with memsynth \d"):
        ClusterPool(cluster.scheduler_address)


@pytest.mark.skipif(not shutil.which("openssl"), reason="makes its certificates with openssl")
def test_tls_admits_only_who_holds_the_key(tmp_path):
    def credentials(name):
        cert, key = str(tmp_path / f"{name}.pem"), str(tmp_path / f"{name}.key")
        command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=dask"]
        subprocess.run([*command, "-out", cert, "-keyout", key], check=True, capture_output=True)
        return cert, cert, key

    cert, _, key = own = credentials("own")
    files = {
        f"tls_{role}_{part}": file
        for role in ("scheduler", "worker", "client")
        for part, file in (("cert", cert), ("key", key))
    }
    with distributed.LocalCluster(
        n_workers=1,
        processes=False,
        host=LOOPBACK,
        protocol="tls://",
        security=distributed.Security(tls_ca_file=cert, require_encryption=True, **files),
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
    ) as made:
        address = made.scheduler_address
        with ClusterPool(address, tls=own) as pool:
            assert list(pool.run([Task("math:sqrt", (4,))], lambda: False)) == [(0, 2)]
        for tls in (None, (cert, *credentials("stranger")[1:])):
            with pytest.raises(InputError, match="cannot be reached") as refusal:
                ClusterPool(address, timeout=0.5, tls=tls)
            # `refusal` keeps the failed client alive. Left open, its collection can deadlock.
            clients = [o for o in gc.get_objects() if distributed.Client in type(o).__mro__]
            assert refusal and {client.status for client in clients} == {"closed"}
        with pytest.raises(InputError, match="must start with tls"):
            ClusterPool(address.replace("tls", "tcp"), tls=own)


def test_a_scheduler_that_ends_is_reported(methane, cluster):
    address = cluster.scheduler_address

    def close_it(study, activity):
        cluster.close()

    with ClusterPool(address, timeout=1) as pool, pytest.raises(WorkerError, match="was lost"):
        run_study(methane.started_afresh(), pool=pool, on_update=close_it)
    with pytest.raises(InputError, match="cannot be reached"):
        ClusterPool(address, timeout=0.5)


def test_the_missing_extra_is_named(cluster, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install .*\[cluster\]"):
        ClusterPool(cluster.scheduler_address)
