"""The plain script that our reports are timed against. It takes the files as arguments."""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import mne


def report(path: str) -> None:
    page = mne.Report()
    page.add_raw(mne.io.read_raw_edf(path), Path(path).stem, psd=True, butterfly=False)
    page.save(f"{Path(path).stem}.html", open_browser=False)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(report, sys.argv[1:]))
