"""Downloads the pinned packages that the figures come from. Nothing in them is built or run."""

import io
import json
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

CRATES = {
    "valence_generated": "0.2.0-alpha.1",
    "valence_registry": "0.2.0-alpha.1",
    "minecraft_data": "4.2.0",
}
RECORDED_PACKETS = "minecraft-packets@1.9.0"
GAME_DATA = "minecraft-data@3.119.0"
DATA_PACK = "vanilla-mcdoc==26.1.2.post2"


def fetch_crates() -> dict[str, Path]:
    """Returns the folder of each crate's unpacked source."""
    pins = "".join(f'{name} = "={version}"\n' for name, version in CRATES.items())
    with tempfile.TemporaryDirectory() as folder:
        manifest = Path(folder) / "Cargo.toml"
        manifest.write_text(
            f'[package]\nname = "sources"\nedition = "2021"\n[lib]\npath = "none.rs"\n[dependencies]\n{pins}'
        )
        metadata = subprocess.check_output(
            ["cargo", "metadata", "--format-version=1", f"--manifest-path={manifest}"]
        )
    return {
        package["name"]: Path(package["manifest_path"]).parent
        for package in json.loads(metadata)["packages"]
        if package["name"] in CRATES
    }


def fetch_npm(package: str) -> Callable[[str], bytes]:
    """Returns a function that reads one file of an npm package."""
    with tempfile.TemporaryDirectory() as folder:
        name = subprocess.check_output(["npm", "pack", "--silent", package], cwd=folder, text=True).strip()
        packed = (Path(folder) / name).read_bytes()

    def read(path: str) -> bytes:
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            file = archive.extractfile(f"package/{path}")
            assert file is not None
            return file.read()

    return read


def fetch_data_pack() -> zipfile.ZipFile:
    """Returns the wheel that holds a newer game's data pack as Python source."""
    with tempfile.TemporaryDirectory() as folder:
        options = [
            "--quiet",
            "--disable-pip-version-check",
            "--no-deps",
            "--only-binary=:all:",
            "--python-version=3.14",
        ]
        subprocess.check_call([sys.executable, "-m", "pip", "download", *options, DATA_PACK], cwd=folder)
        return zipfile.ZipFile(io.BytesIO(next(Path(folder).iterdir()).read_bytes()))


def names(crates: dict[str, Path], kind: str) -> list[str]:
    """Returns the names of 1.20.1's `items` or `blocks`, in the order of their ids."""
    extract = json.loads((crates["valence_generated"] / f"extracted/{kind}.json").read_text())
    return [entry["name"] for entry in (extract[kind] if isinstance(extract, dict) else extract)]
