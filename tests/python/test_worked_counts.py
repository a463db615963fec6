import subprocess
import sys


def test_the_stored_counts_are_the_models(root):
    folder = root / "tests/worked"
    printed = subprocess.check_output([sys.executable, folder / "model.py"], text=True)
    assert printed == (folder / "counts.csv").read_text()
