"""A cube on a moto server on loopback."""

import contextlib
import os
import time

import pytest
import s3fs
import xarray as xr
from botocore.exceptions import ClientError
from moto.server import ThreadedMotoServer

import sweep
from sweep.cube import lease
from sweep.cube.store import Bucket
from tests.support import DRUMS, assert_same_values, command, refused, succeeds, written

STUDY = DRUMS.replace("= 60", "= 500")


@pytest.fixture(scope="module")
def bucket():
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(("AWS_", "FSSPEC_"))]:
            patch.delenv(name)
        for name, value in {
            "AWS_ENDPOINT_URL": "http://{}:{}".format(*server.get_host_and_port()),
            "AWS_ACCESS_KEY_ID": "dummy",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "NO_PROXY": "127.0.0.1",
            "no_proxy": "127.0.0.1",
        }.items():
            patch.setenv(name, value)
        files = s3fs.S3FileSystem(use_listings_cache=False, skip_instance_cache=True)
        files.mkdir("cubes")
        yield files
    server.stop()


def test_a_cube_is_stored_verified_mended_and_replaced(bucket, here):
    study, cube = written("drums.toml", STUDY), "s3://cubes/drums.zarr"
    succeeds("run", study, "-o", cube)
    local = sweep.run(study)
    assert_same_values(sweep.open(cube), local)
    assert_same_values(xr.open_zarr(cube), local)
    assert "nothing was computed" in succeeds("run", study, "-o", cube)

    bucket.rm("cubes/drums.zarr/xi/c/0/0/0")
    _, second = bucket.find("cubes/drums.zarr/n/c")
    bucket.pipe(second, bucket.cat(second)[::-1])
    with pytest.raises(sweep.RunError, match="damaged"):
        sweep.open(cube)
    found = command("info", "--verify", cube).out
    assert "xi/c/0/0/0 is missing" in found and f"{second.partition('.zarr/')[2]} is altered" in found
    assert_same_values(sweep.run(study, cube), local)

    written(study, STUDY.replace('"n", ', "").replace("num = 23", "num = 5"))
    assert "another study" in refused("run", study, "-o", cube)
    assert_same_values(sweep.run(study, cube, overwrite=True), sweep.run(study, overwrite=True))
    assert not bucket.exists("cubes/drums.zarr/n")


def test_other_objects_and_missing_buckets_are_refused(bucket, here):
    study = written("drums.toml", STUDY)
    bucket.pipe("cubes/mine/notes.txt", b"keep")
    for place in ("s3://cubes/mine", "s3://cubes/mine/notes.txt"):
        assert "not a" in refused("run", study, "-o", place, "--overwrite")
    assert bucket.find("cubes/mine") == ["cubes/mine/notes.txt"]
    assert "bucket" in refused("run", study, "-o", "s3://absent/drums.zarr", code=1)


def test_a_folder_marker_is_no_obstacle_and_a_rerun_fetches_no_chunk(bucket, here, monkeypatch):
    study, cube = written("drums.toml", STUDY), "s3://cubes/marked.zarr"
    bucket.call_s3("put_object", Bucket="cubes", Key="marked.zarr/", Body=b"")
    succeeds("run", study, "-o", cube)
    keys, read = [], Bucket.read
    monkeypatch.setattr(Bucket, "read", lambda store, key: keys.append(key) or read(store, key))
    assert "nothing was computed" in succeeds("run", study, "-o", cube)
    assert keys and not [key for key in keys if "/c/" in key]


def test_of_two_runs_that_both_find_no_lease_only_one_gets_it(bucket, monkeypatch):
    """The rival takes the lease in the moment between the other's look and its write."""
    stores = Bucket("s3://cubes/raced.zarr"), Bucket("s3://cubes/raced.zarr")
    with contextlib.ExitStack() as stack:
        rival = lease.Lease(stores[0])
        monkeypatch.setattr(stores[1], "discard_drafts", lambda: stack.enter_context(rival))
        with pytest.raises(sweep.InputError, match="in use"), lease.Lease(stores[1]):
            pass
        assert lease.is_held(stores[0], rival.token)


def test_a_service_without_conditional_writes_still_takes_a_cube(bucket, here, monkeypatch):
    call = Bucket._call

    def refusing(store, method, key, **arguments):
        if arguments.keys() & {"IfMatch", "IfNoneMatch"}:
            raise ClientError({"Error": {"Code": "NotImplemented"}}, method)
        return call(store, method, key, **arguments)

    monkeypatch.setattr(Bucket, "_call", refusing)
    assert sweep.run(written("drums.toml", STUDY), "s3://cubes/plain.zarr").status == "complete"


def test_the_calls_of_plain_python_are_reused_from_there(bucket, here):
    def stamped(x):
        return x + time.time()

    old = sweep.run(sweep.Study(stamped, {"x": [1.0, 2.0]}), "s3://cubes/old.zarr", workers=1)
    new = sweep.run(sweep.Study(stamped, {"x": [0.0, 2.0]}), "new.zarr", workers=1, reuse="s3://cubes/old.zarr")
    assert new.stamped[1] == old.stamped[1]
