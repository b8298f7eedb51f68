"""The Python interface, and all that the command line calls. Import its names from `geohv` itself.

Each name loads its libraries on first use, so that `geohv --help` loads none.
"""

from typing import TYPE_CHECKING

from geohv.deferred import exports

if TYPE_CHECKING:
    from geohv.api.fields import grid as grid
    from geohv.api.laws import calibrate as calibrate
    from geohv.api.options import parse_changes as parse_changes
    from geohv.api.options import settings_list as settings_list
    from geohv.api.recordings import Hv as Hv
    from geohv.api.recordings import hv as hv
    from geohv.api.results import Results as Results
    from geohv.api.results import open_results as open_results
    from geohv.api.samples import demo as demo
    from geohv.api.surveys import analyse as analyse
    from geohv.api.surveys import landslides as landslides
    from geohv.api.surveys import profile as profile
    from geohv.api.surveys import run as run
    from geohv.api.surveys import ssr as ssr
    from geohv.api.surveys import web_map as web_map
    from geohv.io.names import safe_name as safe_name
    from geohv.io.review import to_review as to_review
    from geohv.sample.generate import write_sample as write_sample
    from geohv.survey.init import init_survey as init_survey
    from geohv.survey.run.reporter import Reporter as Reporter

__getattr__ = exports(
    __name__,
    {
        "api.fields": ["grid"],
        "api.laws": ["calibrate"],
        "api.options": ["parse_changes", "settings_list"],
        "api.recordings": ["Hv", "hv"],
        "api.results": ["Results", "open_results"],
        "api.samples": ["demo"],
        "api.surveys": ["analyse", "landslides", "profile", "run", "ssr", "web_map"],
        "io.names": ["safe_name"],
        "io.review": ["to_review"],
        "sample.generate": ["write_sample"],
        "survey.init": ["init_survey"],
        "survey.run.reporter": ["Reporter"],
    },
)
