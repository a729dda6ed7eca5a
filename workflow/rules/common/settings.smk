# Read and check the config, and find the recordings and contrasts that it names.

import gc
from contextlib import contextmanager

from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.datasets import for_studies
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.datasets.corrections import with_corrections
from steadyspec.errors import InputError
from steadyspec.project import hosting, layout, settings, workers
from steadyspec.project.config import load_config
from steadyspec.sections.catalogue import catalogue

# A plan is millions of objects that all live on, and searching them for garbage is much of its time.
gc.set_threshold(100_000, 50, 100)

sys.executable = hosting.plain_python()

IS_MODULE = not workflow.modifier.is_main_snakefile()
PREFIX = workflow.modifier.path_modifier.replace_prefix("results/").removesuffix("results/")
ENVIRONMENT = str(layout.ROOT / "envs" / "environment.yaml")
# Each paper and each analysis of the cohort has a section of the results: a folder with a page.
SECTIONS = catalogue()


@contextmanager
def explained():
    """Show a mistake of the user's without a traceback."""
    try:
        yield
    except InputError as error:
        raise WorkflowError(str(error)) from None


def settings_of(given):
    """A module has only the config that it is given, since the folder's is another workflow's."""
    if IS_MODULE:
        return load_config(None, given, "the module's config") | {workers.PREFIX: PREFIX}
    hosting.check_profile(sys.argv, Path(workflow.main_snakefile))
    return load_config(layout.PROJECT_CONFIG, given)


with explained():
    hosting.check_working_folder()
    config = settings_of(config)
    for_studies.check_settings(config)
    COHORT = with_corrections(load_cohort(config), Path(PREFIX))
    EXCLUSION = settings.ExclusionRules.of(config)
    CONTRASTS = {name: resolve_contrast(name, COHORT) for name in config["contrasts"]}
