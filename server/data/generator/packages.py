"""Downloads the pinned packages that the figures come from. Nothing in them is built or run."""

import json
import subprocess
import tempfile
from pathlib import Path

CRATES = {
    "valence_generated": "0.2.0-alpha.1",
    "valence_registry": "0.2.0-alpha.1",
    "minecraft_data": "4.2.0",
}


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
