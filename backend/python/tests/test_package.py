"""What the wheel carries, and what is generated from it."""

import doctest
import importlib
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import httpx
import options_source
import pytest

import sunlit

TOKEN = "0123456789abcdef"


@pytest.fixture
def server() -> Iterator[httpx.Client]:
    """The program that the wheel has put on PATH."""
    command = [Path(sys.executable).with_name("sunlit"), "serve", "--port=0", "--runs=runs", f"--token={TOKEN}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as program:
        assert program.stdout
        address = program.stdout.readline().split()[-1].partition("#")[0]
        headers = {"Authorization": f"Bearer {TOKEN}"}
        with httpx.Client(base_url=address, headers=headers, trust_env=False, timeout=120) as client:
            yield client
        program.terminate()


def test_the_manual_is_right(checkout: Path) -> None:
    text = (checkout / "docs/python.md").read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text + sunlit.__doc__, {}, "python.md", None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted > 20 and outcome.failed == 0


def test_the_program_has_the_playground(server: httpx.Client) -> None:
    assert "<script" in server.get("/").text


def test_the_types_of_the_options_are_the_programs(server: httpx.Client) -> None:
    written = Path(sunlit.__file__).with_name("_options.py")
    assert written.read_text() == options_source.source(server.get("/api/v1/openapi.json").json())
    assert written.with_name("py.typed").exists()


def test_a_generated_client_solves_a_model(
    server: httpx.Client, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    Path("openapi.json").write_text(server.get("/api/v1/openapi.json").text)
    Path("config.json").write_text(json.dumps({"post_hooks": []}))
    generate = "generate --path openapi.json --config config.json --meta none --output-path client --fail-on-warning"
    subprocess.run([sys.executable, "-m", "openapi_python_client", *generate.split()], check=True)
    monkeypatch.syspath_prepend(tmp_path)
    models = importlib.import_module("client.models")
    client = importlib.import_module("client").Client("").set_httpx_client(server)

    def call(operation: str, *arguments: object, **body: object) -> object:
        return importlib.import_module(f"client.api.default.{operation}").sync(*arguments, client=client, **body)

    files = [models.SourceFile("model.mzn", "array[0..1] of var 1..7: x; solve maximize x[0] - x[1];")]
    options = models.Options(seed=1, output_mode=models.TextForm.DZN)
    run = call("submit_run", body=models.Order(files=files, cores=1, seconds=120, options=options))
    verdict = call("wait_for_run", run.id).verdict
    assert (verdict.outcome, verdict.objective) == (models.Outcome.OPTIMAL, 6)
    best = call("get_solution", run.id)
    assert (best.values["x"], best.index_sets["x"]) == ([7, 1], [[0, 1]])
    record = call("get_record", run.id)
    assert (record.checks.source, record.events[-1].outcome) == ("passed", models.Outcome.OPTIMAL)
    assert record.events[-1].time > 0
    assert call("profile_model", body=models.Sources(files)).variables == 3
    assert "no run" in call("get_run", "0").error
