"""Runs the examples of the README and the manual, each page in one scratch folder, in order.

The line before a fenced block says what to do with it:

    <!-- tested -->          run it (sh, python, matlab, or cpp with a main)
    <!-- file: NAME -->      write it to NAME
    <!-- same as: PATH -->   check that it is a piece of the checkout's file PATH
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("JOINTEIG", ROOT / "build/bin/jointeig")).resolve().parents[1]
BLOCK = re.compile(r"^<!-- ([a-z ]+?)(?:: (\S+))? -->\n+```(\w*)\n(.*?)^```$", re.M | re.S)
PAGES = [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/*.md"))]

CONSUMER = """
cmake_minimum_required(VERSION 3.22)
project(example CXX)
find_package(jointeig REQUIRED)
add_executable(example example.cpp)
target_link_libraries(example PRIVATE jointeig::core jointeig::baselines)
"""


@pytest.fixture(scope="module")
def compile_example(tmp_path_factory):
    """Builds a program against the installed library."""
    folder = tmp_path_factory.mktemp("consumer")
    subprocess.run(["cmake", "--install", BUILD, "--prefix", folder / "prefix"], check=True)
    (folder / "CMakeLists.txt").write_text(CONSUMER)

    def compile_code(code):
        (folder / "example.cpp").write_text(code)
        for arguments in (
            ["-B", "build", f"-DCMAKE_PREFIX_PATH={folder}/prefix"],
            ["--build", "build"],
        ):
            subprocess.run(["cmake", *arguments], cwd=folder, check=True)
        return folder / "build/example"

    return compile_code


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_examples(page, tmp_path, compile_example):
    for target in (ROOT / "configs", ROOT / "examples"):
        (tmp_path / target.name).symlink_to(target)
    (tmp_path / "build").symlink_to(BUILD)
    environment = {
        **os.environ,
        "PATH": os.pathsep.join(
            [f"{BUILD}/bin", os.path.dirname(sys.executable), os.environ["PATH"]]
        ),
        "PYTHONPATH": str(BUILD / "site"),
        "JOINTEIG_PYTHON": sys.executable,
    }
    commands = {
        "sh": lambda code: ["bash", "-euo", "pipefail", "-c", code],
        "python": lambda code: [sys.executable, "-c", code],
        "matlab": lambda code: ["octave-cli", "--norc", "--quiet", "--no-history", "--eval", code],
        "cpp": lambda code: [compile_example(code)],
    }
    for action, name, language, code in BLOCK.findall(page.read_text()):
        if action == "file":
            (tmp_path / name).write_text(code)
        elif action == "same as":
            assert code in (ROOT / name).read_text(), f"{page.name} differs from {name}"
        else:
            assert action == "tested"
            subprocess.run(commands[language](code), cwd=tmp_path, env=environment, check=True)


def test_the_readme_has_a_tested_example_in_each_language():
    blocks = BLOCK.findall((ROOT / "README.md").read_text())
    assert {block[2] for block in blocks if block[0] == "tested"} == {"sh", "python", "cpp"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
