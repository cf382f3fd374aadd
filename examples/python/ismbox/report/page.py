"""index.html. It is built as a tree, so that a name or a path can only ever be text."""

from __future__ import annotations

import inspect
import re
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from .cautions import cautions, is_papers_model
from .comparisons import comparisons, summaries
from .folder import GENERATOR, replace_page
from .health import troubles
from .layout import Comparison
from .movies import FRAME_MILLISECONDS, Movie
from .plates import Drawing
from .runs import Run, printable
from .style import stand_in

LONGEST_NUMBER = 24  # A longer cell may be broken over lines.


def add(parent: Element, tag: str, text: str = "", **attributes: str) -> Element:
    """A trailing underscore lets an attribute be named `class`."""
    child = SubElement(parent, tag, {key.rstrip("_"): value for key, value in attributes.items()})
    child.text = text
    return child


def describe(run: Run) -> str:
    facts = []
    if name := stand_in(run):
        facts.append(f"The figures call it “{name}”.")
    if run.is_uniform:
        facts.append("A periodic box.")
    if len(run.history):
        time = run.history["time_myr"]
        facts.append(f"Run from {time[0]:.4g} to {time[-1]:.4g} Myr.")
    if run.setting("scheme") == "fv" and is_papers_model(run):
        facts.append("Finite volumes, where the paper has finite differences.")
    if analysis := run.analysis:
        times = analysis["times_myr"]
        facts.append(f"{' × '.join(map(str, analysis['grid']))} cells of "
                     f"{analysis['resolution_pc']:g} pc; cooling: {analysis['cooling']}.")
        facts.append(f"Analysed: the snapshot at {times[0]:.4g} Myr." if len(times) == 1 else
                     f"Analysed: {len(times)} snapshots, {times[0]:.4g} to {times[-1]:.4g} Myr.")
        electrons = analysis["ionisation"]
        facts.append("Maps use the run's own electrons." if analysis["cooling"] == "atomic" else
                     f"Maps assume that free electrons number {electrons['ionised']:g} n from "
                     f"{electrons['above_k']:g} K up, and {electrons['neutral']:g} n below.")
    return printable(" ".join(facts))


def add_warning(section: Element, heading: str, reasons: list[str], kind: str) -> None:
    if reasons:
        warning = add(section, "div", class_=kind, role="note")
        add(warning, "strong", heading)
        items = add(warning, "ul")
        for reason in reasons:
            add(items, "li", reason)


def add_run(body: Element, run: Run, out: Path) -> None:
    section = add(body, "section", class_="run")
    add(section, "h3", run.name)
    add(section, "p", describe(run))
    add_warning(section, "This is a model of the paper's, but its numbers cannot be compared with "
                "the paper's as they are.", list(cautions(run)), "warning")
    if run.config:
        details = add(section, "details")
        add(details, "summary", "Settings")
        add(details, "pre", "\n".join(map(printable, run.config.splitlines())))
    if folder := run.analysis_folder:
        details = add(section, "details", class_="files")
        add(details, "summary", "The analysis as files")
        for path in [folder / "analysis.json", *sorted(folder.glob("*.csv")), folder / "maps.h5"]:
            add(details, "a", path.name, href=path.relative_to(out).as_posix()).tail = " "


def add_comparison(body: Element, comparison: Comparison, several_runs: bool) -> None:
    add(body, "h3", comparison.title)
    add(body, "p", comparison.note + " Shaded columns are published values." * bool(
        comparison.paper_columns))
    table = add(add(body, "div", class_="scroll"), "table")
    first = int(comparison.header[0] == "Run" and not several_runs)
    own = len(comparison.header) - comparison.paper_columns
    for cells in [comparison.header, *comparison.rows]:
        row = add(table, "tr")
        for column, text in list(enumerate(cells))[first:]:
            if cells is comparison.header:  # A unit stays on one line.
                text = re.sub(r"\[.*\]$", lambda unit: unit[0].replace(" ", "\xa0"), text)
            cell = add(row, "th" if cells is comparison.header else "td", text)
            if column >= own:
                cell.set("class", "paper")
            elif len(text) > LONGEST_NUMBER or (column == 0 and comparison.header[0] == "Run"):
                cell.set("class", "words")


def add_figure(body: Element, drawing: Drawing, several_runs: bool) -> None:
    plate, path = drawing.plate, f"figures/{drawing.name}"
    owner = f": {drawing.runs[0].name}" if several_runs and len(drawing.runs) == 1 else ""
    figure = add(body, "figure", id=drawing.name)
    add(figure, "h3", plate.title + owner)
    # The density makes the browser show every figure at one scale, whatever its width.
    add(figure, "img", src=f"{path}.png", srcset=f"{path}.png 1.36x", alt=plate.title + owner)
    text = " ".join((inspect.getdoc(plate.draw) or "").split())
    if plate.paper_figure and any(run.is_remnant or is_papers_model(run) for run in drawing.runs):
        text += f" Compare the paper's Fig. {plate.paper_figure}."
    caption = add(figure, "figcaption", text + " ")
    for kind in ("png", "pdf"):
        add(caption, "a", kind.upper(), href=f"{path}.{kind}").tail = " "


def add_movie(body: Element, movie: Movie, several_runs: bool) -> None:
    path, count = f"movies/{movie.name}", len(movie.frames)
    figure = add(body, "figure", id=movie.name, class_="movie")
    figure.attrib |= {"data-frames": path, "data-milliseconds": str(FRAME_MILLISECONDS)}
    title = add(figure, "h3", "The run" + f": {movie.run.name}" * several_runs)
    add(figure, "img", src=f"{path}.gif", alt=title.text or "")
    controls = add(figure, "p", hidden="")
    add(controls, "button", "Pause")
    add(controls, "input", type="range", max=str(count - 1), value="0").set("aria-label", "Frame")
    caption = add(figure, "figcaption", "Slices through the centre, and projections along y and z, "
                  f"on fixed scales of colour: {count} of {len(movie.run.frames)} frames. ")
    add(caption, "a", "GIF", href=f"{path}.gif")


def write_page(out: Path, runs: list[Run], sections: dict[str, list[Drawing]],
               movies: list[Movie], notes: list[str]) -> Path:
    html = Element("html", lang="en")
    head = add(html, "head")
    add(head, "meta", charset="utf-8")
    add(head, "meta", name="generator", content=GENERATOR)
    add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    heading = "ismbox: " + ", ".join(run.name for run in runs)
    add(head, "title", heading)
    add(head, "style", Path(__file__).with_name("page.css").read_text(encoding="utf-8"))

    body = add(html, "body")
    add(body, "h1", heading)
    add(body, "p", "The supernova-driven interstellar medium. “The paper” is Gent et al. (2013).")
    menu = add(body, "nav")

    def begin(title: str) -> None:
        anchor = "section-" + title.lower().replace(" ", "-")
        add(menu, "a", title, href=f"#{anchor}").tail = " "
        add(body, "h2", title, id=anchor)

    begin("Summary")
    for table in summaries(runs):
        add_comparison(body, table, len(runs) > 1)
    for run in runs:
        add_warning(body, f"Warning: the results of {run.name} may not mean what they seem to.",
                    list(troubles(run)), "warning trouble")
    begin("Runs")
    for run in runs:
        add_run(body, run, out)
    for note in notes:
        add(body, "p", printable(note), class_="warning")
    if tables := [table for table in comparisons(runs) if table.rows]:
        begin("Tables")
        for table in tables:
            add_comparison(body, table, len(runs) > 1)
    if movies:
        begin("Movies")
    for movie in movies:
        add_movie(body, movie, len(runs) > 1)
    for title, drawings in sections.items():
        if drawings:
            begin(title)
        for drawing in drawings:
            add_figure(body, drawing, len(runs) > 1)
    if movies:
        add(body, "script", Path(__file__).with_name("player.js").read_text(encoding="utf-8"))

    return replace_page(out, tostring(html, encoding="unicode", method="html"))
