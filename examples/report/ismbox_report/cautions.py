"""The reasons why a run's numbers may not be set beside the paper's."""

from __future__ import annotations

from typing import Iterator

from . import paper
from .runs import Run

REMNANT_CELLS = 10  # Across a radius; with fewer, the shell is as thick as the remnant.


def cautions(run: Run) -> Iterator[str]:
    spacing = run.resolution
    if run.is_uniform:  # The paper has no such model.
        return
    if spacing and spacing > paper.RESOLUTION_PC:
        yield (f"Too coarse: its cells are {spacing:g} pc wide, and the paper's are "
               f"{paper.RESOLUTION_PC} pc. Shells and cold clouds are not resolved.")
    if run.has_field_history or run.has_analysed_field:
        yield "Another model: it has a magnetic field, and the paper's has none."
    if run.setting("self-gravity") == "true":
        yield "Another model: its gas has gravity of its own, and the paper's has none."
    if "stars_msun" in run.history:
        yield ("Another model: its supernovae come from the stars that form, and the paper's are "
               "imposed.")
    if run.is_remnant:
        cells = run.history["radius_pc"][-1] / spacing if spacing else REMNANT_CELLS
        if cells < REMNANT_CELLS:
            yield (f"Too coarse or too short: the remnant's last radius is {cells:.0f} cells, so "
                   "it still depends on how the energy was injected.")
    elif run.analysis:
        yield from box_cautions(run)


def box_cautions(run: Run) -> Iterator[str]:
    analysis = run.analysis
    width, _, height = run.size
    if width < 0.95 * paper.WIDTH_PC or height < 0.95 * paper.HEIGHT_PC:
        yield (f"Too small: the box is {width:g} pc wide and {height:g} pc high, and the paper's "
               f"is {paper.WIDTH_PC} by {paper.HEIGHT_PC} pc.")
    if analysis["times_myr"][0] < paper.SETTLED_MYR:
        yield (f"Too short: the statistics begin at {analysis['times_myr'][0]:.4g} Myr, and the "
               f"paper's disc takes about {paper.SETTLED_MYR} Myr to settle.")
    count = analysis["snapshots"]
    if count < paper.SNAPSHOTS or analysis["crossing_times"] < paper.CROSSING_TIMES:
        yield (f"Too small a sample: {count} snapshot{'s' * (count != 1)} over "
               f"{analysis['crossing_times']:.2g} crossing times, where the paper's 4 pc models "
               f"have at least {paper.SNAPSHOTS} over {paper.CROSSING_TIMES}.")
    if (analysis["cold_warm_border_k"], analysis["warm_hot_border_k"]) != (500, 5e5):
        yield (f"Other phases: they are divided at {analysis['cold_warm_border_k']:.3g} K and "
               f"{analysis['warm_hot_border_k']:.3g} K, and the paper's at 500 K and 5e+05 K.")
