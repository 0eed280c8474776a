"""Installs each package in an empty folder outside the checkout, and runs the docs' own examples through it."""

import json
import os
import re
import shutil
import subprocess
import sys
from http.client import HTTPConnection

import pytest
from daemons import ROOT

PACKAGES = ROOT / "artifacts/packages"
VERSION = re.search("<Version>(.*)</Version>", (ROOT / "Directory.Build.props").read_text())[1]
FIN = "3 faces meet at edge 0-2"


def run(*command, **options):
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


def example(page, language, address):
    return re.search(f"```{language}\n(.*?)```", (ROOT / page).read_text(), re.S)[1].replace("127.0.0.1:50061", address)


def copy_source(folder, target):
    shutil.copytree(folder, target, ignore=shutil.ignore_patterns("node_modules", "dist"))


def assert_has_the_page(program):
    command = [program, "view", ROOT / "examples/fin.obj", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as view:
        try:
            connection = HTTPConnection(re.match("viewing on http://(.*)/", view.stdout.readline())[1], timeout=60)
            for path, text in [("/", b"<canvas"), ("/page.js", b"WebGL"), ("/licences.txt", b"three.js authors")]:
                connection.request("GET", path)
                assert text in connection.getresponse().read()
        finally:
            view.terminate()


@pytest.fixture(scope="module")
def private_nuget(tmp_path_factory):
    """So that this build's packages are not taken from, or left in, the user's cache."""
    cache = run("dotnet", "nuget", "locals", "global-packages", "--list").split(": ", 1)[1].strip()
    folder = tmp_path_factory.mktemp("nuget")
    (folder / "nuget.config").write_text(
        f'<configuration><packageSources><clear/><add key="built" value="{PACKAGES}"/>'
        f'<add key="cached" value="{cache}"/></packageSources></configuration>'
    )
    return {"cwd": folder, "env": {**os.environ, "NUGET_PACKAGES": str(folder / "cache")}}


@pytest.fixture(scope="module")
def address(private_nuget):
    """The daemon that all the clients talk to is the installed tool."""
    run(
        "dotnet",
        "tool",
        "install",
        "MorseDaemon",
        "--tool-path",
        "tool",
        "--configfile",
        "nuget.config",
        **private_nuget,
    )
    command = [private_nuget["cwd"] / "tool/morsed", "serve", "--listen", "127.0.0.1:0", "--exit-with-stdin"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as daemon:
        yield daemon.stdout.readline().split()[-1]


def test_everything_has_one_version():
    assert f'version = "{VERSION}"' in (ROOT / "clients/python/pyproject.toml").read_text()
    assert json.loads((ROOT / "clients/typescript/package.json").read_text())["version"] == VERSION
    assert (
        f'"version": ({VERSION.replace(".", ", ")})'
        in (ROOT / "clients/blender/morsedaemon_blender/__init__.py").read_text()
    )


@pytest.mark.parametrize(
    "source",
    [PACKAGES / f"morsedaemon-{VERSION}-py3-none-any.whl", f"git+{ROOT.as_uri()}#subdirectory=clients/python"],
    ids=["wheel", "git"],
)
def test_python(source, address, tmp_path):
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        tmp_path,
        source,
    )
    assert (tmp_path / "morsedaemon/py.typed").exists() and (tmp_path / "morsedaemon/v1/edit_pb2.pyi").exists()
    assert FIN in run(sys.executable, "-c", example("README.md", "python", address), cwd=tmp_path, env={})


def test_npm_and_a_call_through_reflection(address, tmp_path):
    (tmp_path / "package.json").write_text('{"type": "module"}')
    (tmp_path / "main.ts").write_text(example("docs/plugins.md", "ts", address))
    run("npm", "install", "--no-audit", "--prefer-offline", PACKAGES / f"morsedaemon-{VERSION}.tgz", cwd=tmp_path)
    types = ["--typeRoots", ROOT / "node_modules/@types", "--types", "node", "--skipLibCheck"]
    run(
        ROOT / "node_modules/.bin/tsc",
        "--strict",
        "--module",
        "nodenext",
        "--target",
        "es2022",
        *types,
        "main.ts",
        cwd=tmp_path,
    )
    assert FIN in run("node", "main.js", cwd=tmp_path, timeout=60)
    assert FIN in run("bash", "-c", example("docs/plugins.md", "sh", address), cwd=ROOT)


def test_nuget_without_asp_net(address, private_nuget):
    folder = private_nuget["cwd"] / "plugin"
    folder.mkdir()
    (folder / "Program.cs").write_text(example("docs/plugins.md", "csharp", address))
    (folder / "plugin.csproj").write_text(
        f"""<Project Sdk="Microsoft.NET.Sdk">
        <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework>
        <ImplicitUsings>enable</ImplicitUsings></PropertyGroup>
        <ItemGroup><PackageReference Include="MorseDaemon.Client" Version="{VERSION}" /></ItemGroup></Project>"""
    )
    assert FIN in run("dotnet", "run", "--project", folder, "--disable-build-servers", **private_nuget)
    assert not any("AspNetCore" in path.read_text() for path in folder.glob("bin/*/*/plugin.*.json"))


def test_cpp_needs_only_the_protocol(address, tmp_path):
    run("make", "-C", ROOT / "examples/cpp", f"OUT={tmp_path}")
    assert "non-manifold-edge: 3 faces meet at edge 0-1" in run(tmp_path / "fin", address)


def test_the_self_contained_build_needs_no_dotnet(tmp_path):
    shutil.unpack_archive(PACKAGES / f"morsed-{VERSION}-linux-x64.tar.gz", tmp_path)
    program = next(tmp_path.glob("*/morsed"))
    assert "Genus 0 → 1" in run(program, "replay", ROOT / "examples/story.jsonl", env={"DOTNET_ROOT": "/nowhere"})
    assert (program.parent / "libcoreclr.so").exists()
    assert_has_the_page(program)


def test_the_tool_has_the_page(address, private_nuget):
    assert_has_the_page(private_nuget["cwd"] / "tool/morsed")


def test_the_dockerfiles_publish_step_and_entry_point(tmp_path):
    for pattern in re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M):
        for path in ROOT.glob(pattern):
            (tmp_path / "source").mkdir(exist_ok=True)
            (copy_source if path.is_dir() else shutil.copy)(path, tmp_path / "source" / path.relative_to(ROOT))
    for step in re.findall("^RUN ((?:npm|dotnet) .*)", (ROOT / "Dockerfile").read_text(), re.M):
        run("bash", "-c", step.replace("/app", str(tmp_path / "app")), cwd=tmp_path / "source")
    assert_has_the_page(tmp_path / "app/morsed")
    entry = tmp_path / "app/docker-entrypoint"
    environment = {**os.environ, "MORSED_STATE": str(tmp_path / "state"), "TMPDIR": str(tmp_path)}

    bare = subprocess.run([entry, "--tls-ended-by-proxy"], env=environment, capture_output=True, text=True, timeout=60)
    assert (bare.returncode, bare.stdout, "needs a token" in bare.stderr) == (2, "", True)

    environment.update(MORSED_LISTEN="127.0.0.1:0", MORSED_TOKEN="a-token-for-this-test")
    with subprocess.Popen([entry], env=environment, stdout=subprocess.PIPE, text=True) as daemon:
        try:
            environment["MORSED_LISTEN"] = daemon.stdout.readline().split()[-1]
            run(entry, "health", env=environment)
            assert "documents are stored" in run(
                tmp_path / "app/morsed", "status", "--server", environment["MORSED_LISTEN"], env=environment
            )
        finally:
            daemon.terminate()
    assert (daemon.returncode, subprocess.run([entry, "health"], env=environment).returncode) == (0, 1)
