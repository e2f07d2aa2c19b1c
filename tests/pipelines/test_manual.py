"""The manual and the installed files, against the built plugin."""
import os
import re
import subprocess

import pytest

from conftest import BUILD, ROOT
from footage import TFF, luma, pan, worst_psnr, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LAUNCH_LINES = [pytest.param(line, id=f"{page.stem}-{number}") for page in PAGES for number, line in
                enumerate(re.findall(r"^gst-launch-1\.0 (?:.*\\\n)*.*", page.read_text(), re.M))]


def properties(run, element):
    listing = run("gst-inspect-1.0", "--no-colors", element).stdout.split("Element Properties:")[1]
    return set(re.findall(r"^  ([a-z][\w-]*) *: ", listing, re.M)), listing


def test_every_element_has_a_page_with_all_its_properties(run):
    elements = re.findall(r"^  (\w+): ", run("gst-inspect-1.0", "scanline").stdout, re.M)
    assert len(elements) >= 11
    for element in elements:
        page = (ROOT / "docs" / f"{element}.md").read_text()
        names, listing = properties(run, element)
        names -= properties(run, "fakesink")[0] if element.endswith("sink") else {"name", "parent"}
        values = set(re.findall(r"^ +\(\d+\): (\S+) ", listing, re.M))
        assert [word for word in names | values if f"`{word}`" not in page] == [], element
        assert "\ngst-launch-1.0 " in page and "## Latency" in page, element


@pytest.fixture(scope="module")
def samples(launch, interlaced_video, tmp_path_factory):
    """The files that the manual's launch lines name."""
    folder = tmp_path_factory.mktemp("manual")
    launch("videotestsrc num-buffers=3 ! compositeenc ! tbcsink location=disc.tbc", cwd=folder)
    for name in ("input.mkv", "tape.avi"):
        (folder / name).write_bytes(interlaced_video.read_bytes())
    return folder


@pytest.mark.parametrize("line", LAUNCH_LINES)
def test_launch_line_runs(run, samples, line):
    # There may be no display, and there is no need to keep to real time.
    line = re.sub(r"\bauto(video|audio)sink\b", "fakesink", line)
    assert "Got EOS" in run("sh", "-c", line, cwd=samples).stdout


def test_the_readmes_first_line_deinterlaces_an_unflagged_avi(run, tmp_path):
    write(tmp_path / "tape.avi", pan(24), f"-vf {TFF},setfield=prog -pix_fmt yuyv422 -c:v rawvideo")
    line = LAUNCH_LINES[0].values[0].replace("autovideosink", "y4menc ! filesink location=out.y4m")
    run("sh", "-c", line, cwd=tmp_path)
    assert worst_psnr(luma(tmp_path / "out.y4m"), pan(24)) > 30


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_installed_plugin_runs_alone_and_exports_only_its_entry_points(run, tmp_path):
    run("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", tmp_path)
    (library,) = tmp_path.rglob("libgstscanline.so")
    assert list(tmp_path.rglob("GstLineDouble.prs"))
    symbols = run("nm", "-D", "--defined-only", "--format=just-symbols", library).stdout.split()
    assert symbols == ["gst_plugin_scanline_get_desc", "gst_plugin_scanline_register"]
    env = dict(os.environ, GST_PLUGIN_PATH="", GST_REGISTRY=str(tmp_path / "registry"),
               GST_PLUGIN_SYSTEM_PATH=str(library.parent))
    listing = subprocess.check_output(["gst-inspect-1.0", "linedouble"], env=env, text=True)
    assert str(library) in listing
