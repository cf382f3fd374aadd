"""Every figure, by section of the page, with the number of its counterpart in the paper."""

from __future__ import annotations

from ismbox.csv_reader import read_table

from . import (figures_correlations as correlations, figures_distributions as distributions,
               figures_dynamics as dynamics, figures_history as history, figures_magnetism as
               magnetism, figures_profiles as profiles, figures_remnant as remnant,
               figures_renderings as renderings, figures_slices as pictures, figures_stars,
               figures_observations, outflows)
from .averages import MASS, RMS_FIELD
from .figures_study import trends
from .plates import Plate, is_analysed, is_analysed_box, is_analysed_disc
from .runs import Run
from .stars import forms_stars


def is_remnant(run: Run) -> bool:
    return run.is_remnant


def is_box(run: Run) -> bool:
    return not run.is_remnant


def is_disc(run: Run) -> bool:
    return is_box(run) and not run.is_uniform


def is_analysed_uniform(run: Run) -> bool:
    return is_analysed_box(run) and run.is_uniform


def has_cuts(run: Run) -> bool:
    return run.is_remnant and len(read_table(run.folder / "cuts.csv")) > 0


def has_history(run: Run) -> bool:
    return is_box(run) and len(run.history) > 0


def has_averages(run: Run) -> bool:
    return is_disc(run) and run.averages is not None


def has_outflows(run: Run) -> bool:
    return is_disc(run) and run.size[2] > 0 and len(outflows.profile(run, MASS)[0]) > 0


def has_wind(run: Run) -> bool:
    return is_analysed_disc(run) and len(run.table("wind_distribution")) > 0


def has_tracers(run: Run) -> bool:
    return is_analysed_disc(run) and bool(run.analysis["tracers"])


def has_recorded_fluxes(run: Run) -> bool:
    return is_disc(run) and run.averages is not None and MASS in run.averages.pictures


def has_accumulated_fluxes(run: Run) -> bool:
    return is_disc(run) and run.area > 0 and any(outflows.accumulated(run))


def has_cooling(run: Run) -> bool:
    return is_analysed(run) and run.analysis["cooling"] != "unknown"


def has_ledger(run: Run) -> bool:
    return "energy_residual_erg" in run.history


def has_correlations(run: Run) -> bool:
    return is_analysed_box(run) and len(run.table("correlations")) > 0


def has_supernovae(run: Run) -> bool:
    return is_analysed_box(run) and run.analysis.get("supernovae", {}).get("count", 0) > 0


def has_field(run: Run) -> bool:
    return run.has_analysed_field


def has_field_history(run: Run) -> bool:
    return run.has_field_history


def has_field_averages(run: Run) -> bool:
    return (is_disc(run) and run.has_field_history and run.averages is not None
            and RMS_FIELD in run.averages.pictures)


def has_field_profiles(run: Run) -> bool:
    return is_analysed_disc(run) and run.has_analysed_field


SECTIONS = {
    "The study": [Plate("Trends", "", trends, is_box, least_runs=2)],
    "The remnant": [
        Plate("Growth", "B1", remnant.remnant_growth, is_remnant),
        Plate("Structure", "B2", remnant.remnant_cuts, has_cuts, overlay=False),
    ],
    "Pictures": [
        Plate("Slices", "", pictures.slices, is_analysed, overlay=False),
        Plate("Column densities", "", pictures.column_densities, overlay=False),
        Plate("Maps", "", pictures.observed_maps, is_analysed, overlay=False),
        Plate("Temperature and density", "2", renderings.renderings, overlay=False, needs_yt=True),
        Plate("The three phases", "20", renderings.phase_renderings, overlay=False, needs_yt=True),
        Plate("The flow", "11", renderings.flow, overlay=False, needs_yt=True),
    ],
    "Synthetic observations": figures_observations.PLATES,
    "History": [
        Plate("Horizontal averages", "3", history.horizontal_averages,
              has_averages, overlay=False),
        Plate("Energies", "13", history.energies, has_history),
        Plate("The ledger", "", history.ledger, has_ledger, overlay=False),
        Plate("Supernovae", "", history.supernovae, has_supernovae),
        Plate("Cooling", "1", history.cooling, has_cooling),
    ],
    "Star formation": [
        Plate("Against time", "", figures_stars.star_formation, forms_stars),
        Plate("Against the gas and its weight", "", figures_stars.regulation, forms_stars),
    ],
    "Distributions": [
        Plate("Density and temperature", "4", distributions.joint_distribution, overlay=False),
        Plate("The phases by volume", "5 and 15", distributions.phases_by_volume),
        Plate("The phases by mass", "", distributions.phases_by_mass),
        Plate("Lognormal fits", "6", distributions.lognormal_fits, is_analysed_disc),
        Plate("Lognormal fits", "", distributions.box_lognormal_fits, is_analysed_uniform),
        Plate("Pressure balance", "7", distributions.pressure_by_height, is_analysed_disc),
        Plate("All the gas", "14 and 18", distributions.all_gas),
    ],
    "Vertical structure": [
        Plate("Filling factors", "8", profiles.filling_factors, is_analysed_disc),
        Plate("Temperature bands", "16 and 17", profiles.temperature_bands, is_analysed_disc),
        Plate("Density and pressure", "19", profiles.profiles, is_analysed_disc),
        Plate("Vertical velocity", "12", profiles.vertical_velocity, is_analysed_disc,
              overlay=False),
        Plate("Support and weight", "", dynamics.balance, is_analysed_disc),
    ],
    "Outflows": [
        Plate("Fluxes and loading factors", "", dynamics.loading, has_outflows),
        Plate("Tracers", "", dynamics.tracer_outflows, has_tracers),
        Plate("The wind's speeds", "", dynamics.wind_distribution, has_wind, overlay=False),
        Plate("Bursts", "", dynamics.bursts, has_recorded_fluxes, overlay=False),
        Plate("What has left", "", dynamics.carried_out, has_accumulated_fluxes, overlay=False),
        Plate("Mass flux", "", profiles.mass_flux, is_analysed_disc),
    ],
    "The magnetic field": [
        Plate("The field in slices", "", magnetism.field_slices, has_field, overlay=False),
        Plate("Magnetic energy", "", magnetism.magnetic_energies, has_field_history),
        Plate("The mean field", "", magnetism.mean_field, has_field_averages, overlay=False),
        Plate("The field against height", "", magnetism.field_profiles, has_field_profiles),
        Plate("Field, density and β", "", magnetism.field_distributions, has_field, overlay=False),
    ],
    "Correlations": [
        Plate("Power spectra", "", dynamics.spectra),
        Plate("Structure functions", "9", correlations.structure_functions, has_correlations),
        Plate("Autocorrelations", "10", correlations.autocorrelations, has_correlations),
    ],
}
