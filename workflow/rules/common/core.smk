# Find the Python package steadyspec, which does the work. It lies beside the folder of rules.

import io
import os
import sys
import tarfile
import tempfile
from importlib.util import find_spec
from pathlib import Path

from snakemake.sourcecache import HostingProviderFile, LocalGitFile, LocalSourceFile


def unpacked(repository, ref):
    """A folder with the files of one commit, in Snakemake's cache of sources."""
    commit = repository.commit(ref).hexsha
    folder = Path(workflow.sourcecache.cache_path, "steadyspec", commit)
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        archive = io.BytesIO()
        repository.archive(archive, commit, path=["workflow", "envs"])
        archive.seek(0)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            with tarfile.open(fileobj=archive) as files:
                files.extraction_filter = getattr(tarfile, "data_filter", None)
                files.extractall(Path(scratch, "files"))
            try:
                Path(scratch, "files").rename(folder)
            except OSError:
                if not folder.exists():  # Otherwise, another run was quicker.
                    raise
    return folder


def find_core(rules_folder):
    if isinstance(rules_folder, LocalSourceFile):
        # In a checkout, the package need not be installed.
        sys.path.append(str(Path(rules_folder.get_path_or_uri(secret_free=True)).parents[1]))
    elif isinstance(rules_folder, HostingProviderFile | LocalGitFile):
        # For a remote module, Snakemake fetches only the rules and the scripts. The package must be
        # of the same commit, so it goes before any that is installed, here and in the jobs.
        import git

        if isinstance(rules_folder, LocalGitFile):
            repository = git.Repo(rules_folder.repo_path)
        else:
            repository = rules_folder.hosted_repo.repo
        core = str(unpacked(repository, rules_folder.ref) / "workflow")
        sys.path.insert(0, core)
        folders = filter(None, [core, os.getenv("PYTHONPATH")])
        os.environ.update(PYTHONPATH=os.pathsep.join(folders))
    elif not find_spec("steadyspec"):
        raise WorkflowError(
            "The package steadyspec cannot be fetched from a plain address. Name the module's "
            "Snakefile with github(), gitlab() or gitfile(), or install the same version with pip."
        )


find_core(workflow.current_basedir)
