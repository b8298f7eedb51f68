"""The manual's examples run, its links lead somewhere, and its generated files are current."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib

import pytest

import geohv
from docs.generate import generated
from geohv.settings.resolve import build_settings, flatten
from tests.conftest import ROOT
from tests.survey.surveys import by_id, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("path", generated(), ids=lambda path: path.name)
def test_generated_files_are_current(path):
    assert path.read_text(encoding="utf-8") == generated()[path], "run python docs/generate.py"


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(
            r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")
        ):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
                slugs = [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
                assert anchor in slugs, f"{page.name}: {target}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_every_toml_example_is_valid():
    examples = [text for page in PAGES for text in blocks(page, "toml")]
    assert examples
    for text in examples:
        build_settings(flatten(tomllib.loads(text)))


def test_the_python_examples(demo_results, tmp_path):
    shutil.copytree(demo_results / "sample", tmp_path / "sample")
    script = "\n".join(blocks(ROOT / "docs" / "python.md", "python"))
    finished = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert (finished.returncode, finished.stderr) == (0, "")
    assert all(
        (tmp_path / name).stat().st_size for name in ("curve.png", "hv.png", "period_p95.tif")
    )


def test_the_walk_through(demo_results, tmp_path, monkeypatch):
    """On the sample, with three of its stations renamed to the page's."""
    page = ROOT / "docs" / "survey.md"
    monkeypatch.chdir(shutil.copytree(demo_results / "sample", tmp_path / "survey"))
    folder = tmp_path / "survey"
    (folder / "survey.toml").unlink()
    table = (folder / "stations.csv").read_text(encoding="utf-8")
    (folder / "field").mkdir()
    (folder / "recordings").rename(folder / "field" / "recordings")
    (folder / "field" / "log.csv").write_text(
        re.sub(r"^B1([123]),", r"S0\1,", table, flags=re.M), encoding="utf-8"
    )
    *first, last = [line for text in blocks(page, "sh") for line in text.splitlines()]
    for line in first:
        assert command(*shlex.split(line)[1:]).exit_code == 0, line
    (folder / "field/stations.picks.csv").write_text(blocks(page, "csv")[1], encoding="utf-8")
    assert command(*shlex.split(last)[1:]).exit_code == 0
    results = geohv.open_results("results")
    assert results.record["summary"]["analysed"] == 0
    assert by_id(results).loc["S01", "f0_hz"] == 2.4
    assert not by_id(results).loc["S03", "mapped"]
    assert (folder / "law.png").exists()
