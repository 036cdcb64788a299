"""The McKinnon study on a Dask cluster of two processes, on the loopback interface."""

from importlib.util import find_spec

import pytest

from nmref.studies.mckinnon import PRESETS, Study
from tests.support import peer


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    peer("Dask", find_spec("distributed") is not None)
    from distributed import Client, LocalCluster

    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=2,  # they share mpmath's global precision
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path_factory.mktemp("dask")),
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client


def study():
    options = {"exact_iterations": 50, "digits": 20, "perturbations": [3, 14], "samples": 1}
    return Study([PRESETS[2], PRESETS[3]], bits=[24, "binary64", 150], **options)


def test_the_cluster_gives_the_serial_results_digit_for_digit(client):
    remote, serial = study().run(client.get_executor()), study().run()
    assert remote.complete and remote.rows == serial.rows
    assert remote.as_json() == serial.as_json()
    executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(executed.values()) >= serial.planned


def test_a_client_in_place_of_its_executor_gets_advice(client):
    with pytest.raises(TypeError, match=r"client\.get_executor\(\)"):
        Study(PRESETS[2], parts="exact", exact_iterations=1).run(client)
