"""Check the exports against the real CLASS and PRIMAT.

    python3 examples/peers/check.py [class] [primat] [--venv DIRECTORY]

It installs both from PyPI into a virtual environment outside the checkout, runs
the `export` example, and exits with 1 if a target is missed. It needs Python 3.11,
cargo and a C compiler.
"""

import argparse
import subprocess
import sys
import tempfile
import tomllib
import venv
from dataclasses import dataclass
from pathlib import Path

CRATE = Path(__file__).resolve().parents[2]
PACKAGES = {"class": "classy==3.4.1.0", "primat": "primat==0.3.3"}

Xi = tuple[float, float, float]
SYMMETRIC: Xi = (0.0, 0.0, 0.0)
CLASS_CASES: list[Xi] = [SYMMETRIC, (0.1, 0.0, 0.01), (0.5, -0.3, 0.2), (1.0, 1.0, 1.0)]


@dataclass(frozen=True)
class Comparison:
    """One of our values beside the other code's."""

    name: str
    ours: float
    theirs: float
    target: float
    relative: bool = False

    @property
    def difference(self) -> float:
        """Ours less theirs, over theirs if the target is relative."""
        return (self.ours - self.theirs) / (self.theirs if self.relative else 1.0)

    @property
    def passed(self) -> bool:
        """Whether the target is met. NaN does not meet it."""
        return abs(self.difference) <= self.target

    def __str__(self) -> str:
        return (
            f"{'ok' if self.passed else 'MISSED':6} {self.name:36} "
            f"{self.ours:<14.8g} {self.theirs:<14.8g} "
            f"{self.difference:+.1e} (target {self.target:.0e})"
        )


def export(xi: Xi, directory: Path, profile: str) -> float:
    """Write the files of one run, and return its Neff."""
    cargo = ["cargo", "run", "--quiet", "--all-features", "--profile", profile]
    command = [*cargo, "--example", "export", "--", str(directory), *map(str, xi)]
    output = subprocess.check_output(command, cwd=CRATE, text=True)
    return float(output.removeprefix("Neff = "))


def check_class(scratch: Path, profile: str) -> list[Comparison]:
    """Compare our Neff with the one that CLASS integrates from our files."""
    from classy import Class

    comparisons = []
    for xi in CLASS_CASES:
        neff = export(xi, scratch, profile)
        lines = (scratch / "class.ini").read_text(encoding="utf-8").splitlines()
        cosmology = Class()
        cosmology.set(dict(line.split(" = ", 1) for line in lines if line[0] != "#"))
        cosmology.compute(["background"])
        name = f"CLASS Neff, xi = {xi}"
        comparisons.append(Comparison(name, neff, cosmology.Neff(), 1e-4))
        cosmology.struct_cleanup()
    return comparisons


def check_primat(scratch: Path, profile: str) -> list[Comparison]:
    """Compare PRIMAT's abundances from our tables with those from its own."""
    from primat import run_bbn

    export(SYMMETRIC, scratch, profile)
    options = tomllib.loads((scratch / "primat.toml").read_text(encoding="utf-8"))
    common = {
        "cache_dir": str(scratch / "cache"),
        "strict_params": True,
        "show_progress": False,
        # Both runs then compute their rates in the same way.
        "weak_rate_cache": False,
    }
    ours, theirs = run_bbn(common | options), run_bbn(common)
    return [
        Comparison("PRIMAT helium fraction", ours["YPBBN"], theirs["YPBBN"], 1e-5),
        Comparison("PRIMAT D/H", ours["DoH"], theirs["DoH"], 2e-4, relative=True),
    ]


def rerun_in(environment: Path, codes: list[str]) -> int:
    """Install the codes into the virtual environment, and run this script there."""
    scripts = "Scripts/python.exe" if sys.platform == "win32" else "bin/python"
    python = environment / scripts
    if not python.exists():
        venv.create(environment, with_pip=True)
    packages = [PACKAGES[code] for code in codes]
    subprocess.run([python, "-m", "pip", "install", "--quiet", *packages], check=True)
    return subprocess.call([python, __file__, "--installed", *sys.argv[1:]])


def main() -> int:
    """Run the checks that the command line asks for."""
    parser = argparse.ArgumentParser(description="Check the CLASS and PRIMAT exports.")
    parser.add_argument("codes", nargs="*", help="class, primat, or by default both")
    parser.add_argument(
        "--venv",
        type=Path,
        default=Path.home() / ".cache" / "nuqke-peers",
        help="the virtual environment to make or reuse (default: %(default)s)",
    )
    parser.add_argument("--profile", default="release", help="the cargo profile")
    parser.add_argument(
        "--installed", action="store_true", help="use the packages of this Python"
    )
    arguments = parser.parse_args()
    codes: list[str] = arguments.codes or list(PACKAGES)
    if unknown := set(codes) - set(PACKAGES):
        parser.error(f"no check for {', '.join(sorted(unknown))}; use class or primat")
    if not arguments.installed:
        return rerun_in(arguments.venv, codes)

    checks = {"class": check_class, "primat": check_primat}
    passed = True
    print(f"{'':43} {'from nuqke':14} {'from the peer':14} difference", flush=True)
    for code in codes:
        with tempfile.TemporaryDirectory() as scratch:
            for comparison in checks[code](Path(scratch), arguments.profile):
                print(comparison, flush=True)
                passed &= comparison.passed
    return 0 if passed else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except subprocess.CalledProcessError as error:
        sys.exit(f"error: {error}")
