"""Options that several training commands share."""

from pathlib import Path

import click


def _plot_path(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    """Checked first, as the work that it shows takes minutes."""
    if path and (path.suffix.lower() not in (".svg", ".png", ".pdf") or not path.parent.is_dir()):
        raise click.BadParameter("Give a file ending in .svg, .png or .pdf, in a folder that exists.")
    return path


corpus_argument = click.argument("corpus", type=click.Path(path_type=Path))
seed_option = click.option(
    "--seed", type=click.IntRange(0, 2**31), default=0, metavar="N", help="Fixes every random choice."
)
plot_option = click.option(
    "--plot", type=click.Path(path_type=Path), callback=_plot_path, metavar="FILE.svg", help="Draw the result."
)
features_option = click.option(
    "--features",
    type=click.Choice(["spectral", "paper"]),
    default="spectral",
    show_default=True,
    help="ictalog's own, or the paper's mean, maximum and minimum.",
)
scenes_option = click.option(
    "--scenes", type=click.IntRange(10, 10_000), metavar="N", help="About how many training scenes a patient gives."
)
