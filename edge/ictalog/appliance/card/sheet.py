"""The one page that a family keeps: how to reach the Pi's Wi-Fi and pair a phone."""

import segno
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ictalog.appliance.card.installer.description import HOTSPOT_ADDRESS, Card
from ictalog.language import ENGLISH, direction, jinja_functions
from ictalog.settings.schema import PAGE_PORT
from ictalog.web.access.invitation import pairing_link
from ictalog.wording import DISCLAIMER


def render_sheet(card: Card, hostname: str, has_home_wifi: bool) -> str:
    environment = Environment(loader=PackageLoader("ictalog.appliance"), autoescape=True, undefined=StrictUndefined)
    return environment.get_template("sheet.html").render(
        **jinja_functions(card.language),
        language=card.language,
        direction=direction(card.language),
        is_translated=card.language != ENGLISH,
        card=card,
        has_home_wifi=has_home_wifi,
        # The form that phones' cameras know. Neither our names nor our passwords hold a character that it escapes.
        wifi_text=f"WIFI:T:WPA;S:{card.hotspot_name};P:{card.hotspot_password};;",
        hotspot_link=pairing_link(f"http://{HOTSPOT_ADDRESS}:{PAGE_PORT}", card.sheet_key),
        home_link=pairing_link(f"http://{hostname}.local:{PAGE_PORT}", card.sheet_key),
        qr_code=_qr_code,
        disclaimer=DISCLAIMER,
    )


def _qr_code(text: str) -> Markup:
    return Markup(segno.make(text, error="m", micro=False).svg_inline(omitsize=True, light="#fff"))
