"""ictalog card"""

from pathlib import Path

import click


@click.command("card")
@click.argument("boot", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--country", required=True, metavar="CC", help="Where the Pi will be used, such as KE, for its Wi-Fi.")
@click.option("--sheet", required=True, type=click.Path(path_type=Path), metavar="FILE.html", help="The page to print.")
@click.option("--language", metavar="CODE", help="The family's language: en, es, fr, pt, sw, hi or ar.")
@click.option("--new-keys", is_flag=True, help="On a used card, make the old sheet useless.")
@click.option("--project", type=click.Path(path_type=Path), metavar="DIR", help="Install this source, not this copy.")
@click.option("--emulated-pc", is_flag=True, hidden=True, help="For make card-boot.")
def command(
    boot: Path, country: str, sheet: Path, language: str | None, new_keys: bool, project: Path | None, emulated_pc: bool
) -> None:
    """Prepare a Pi's card, so that a family needs only a phone.

    DIR is the boot partition (bootfs) of a card written with Raspberry Pi OS Lite (64-bit). On a used card this is an
    upgrade, which keeps the diary, the settings and the sheet's keys. Only this computer needs the internet.
    """
    from ictalog.appliance.card.preparing import Request, prepare_card

    request = Request(
        boot=boot,
        country=_country(country),
        sheet=sheet,
        language=language and _language(language),
        new_keys=new_keys,
        project=project,
        emulated_pc=emulated_pc,
    )
    prepared = prepare_card(request, lambda text: click.echo(text, err=True))
    click.echo(f"The card is ready, with {prepared.added_bytes / 1e6:.0f} MB added. Eject it, and put it in the Pi.")
    if prepared.is_upgrade:
        click.echo("It was prepared before, so this is an upgrade. The diary and the settings stay.")
    elif prepared.has_home_wifi:
        click.echo("The Pi will join the Wi-Fi that Imager was given, and open its own if that fails.")
    else:
        click.echo("The Pi will open its own Wi-Fi.")
    if prepared.is_upgrade and not new_keys:
        click.echo(f"The family's sheet still works. There is a copy in {sheet}.")
    else:
        click.echo(f"Print {sheet} from a browser, and give it to the family. It is their key, so keep it private.")


def _country(text: str) -> str:
    from babel.core import get_global

    code = text.strip().upper()
    if code not in get_global("territory_zones") or not code.isalpha() or code == "ZZ":
        raise click.BadParameter("give a country's two letters, such as KE, IN, BR or GB.", param_hint="--country")
    return code


def _language(text: str) -> str:
    from ictalog.language import LANGUAGES

    if (code := text.strip().lower()) not in LANGUAGES:
        raise click.BadParameter(f"give one of {', '.join(LANGUAGES)}.", param_hint="--language")
    return code
