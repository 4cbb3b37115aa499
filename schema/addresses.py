"""Parses a `postgresql://` address, so that its password is sent to the server and never printed or stored."""

import re
from urllib.parse import quote, unquote, unquote_to_bytes

_SCHEME = r"(?P<scheme>(?i:postgres(?:ql)?))(?:\+\w+)?://"
_HOST = r"(?:\[[^\]]*\]|[^:@/?,]*)(?::\d*)?"
_FORMS = (
    rf"{_SCHEME}(?:(?P<user>[^:@/]*)(?::(?P<password>[^@/]*))?@)?(?P<rest>{_HOST}(?:,{_HOST})*(?:/[^@?]*)?(?:\?\w+=.*)?)",
    # A password is often typed as it is, with `@`, `/` or `?` in it.
    rf"{_SCHEME}(?P<user>[^:/]*)(?::(?P<password>.*))?@(?P<rest>.*)",
    # With the host left out by mistake, what follows the colon may still be a password.
    rf"{_SCHEME}(?P<user>)(?P<rest>[^:]*):?(?P<password>.*)",
)
# An address as libpq, GDAL, JDBC or another database's driver takes it.
_ANY_FORM = r"(?i)(jdbc:|pg:|(host|dbname) ?=|(postgres(ql)?|mysql|mariadb|mssql|oracle)(\+\w+)?:[/\\])"
# Unquoted, a password runs on to the next key.
_PASSWORD_PAIR = r"(?is)((?<![a-z])(?:(?:ssl|pg)?password|pwd) ?= ?)('(?:\\.|[^'])*'|.*?(?=[\s&;]\w+ ?=|$))"
_SECRETS = ("password", "sslpassword")
_DEFAULTS = ("connect_timeout=10", "application_name=soilbatch")


def is_address(text: str) -> bool:
    return re.match(_SCHEME, text) is not None


def looks_like_an_address(text: str) -> bool:
    """True for a database address in any usual form, even after `Path` has made its `//` one slash or backslash."""
    return bool(re.match(_ANY_FORM, text) or re.search(_PASSWORD_PAIR, text))


def _parts(address: str) -> tuple[str, list[str], dict[str, str]]:
    """Splits an address into the text before its `?`, its other parameters, and its passwords by name."""
    parts = next(found for form in _FORMS if (found := re.fullmatch(form, address, re.DOTALL)))
    place, _, query = parts["rest"].partition("?")
    secrets, parameters = {"password": parts["password"]} if parts["password"] else {}, []
    last_secret = None
    for parameter in filter(None, query.split("&")):
        name, is_pair, value = parameter.partition("=")
        if unquote(name).lower() in _SECRETS:
            last_secret = unquote(name).lower()
            secrets[last_secret] = value
        elif last_secret and not is_pair:
            secrets[last_secret] += f"&{parameter}"
        else:
            last_secret = None
            parameters.append(parameter)
    user = f"{parts['user'].replace('@', '%40')}@" if parts["user"] else ""
    return f"{parts['scheme'].lower()}://{user}{place}", parameters, secrets


def without_password(text: str) -> str:
    """The address with its password removed, as it is stored and printed. A file's path is returned unchanged."""
    if not is_address(text):
        return re.sub(r"^([\w+:]{2,}:[/\\]+[^:/\\]*):.*@", r"\1@", re.sub(_PASSWORD_PAIR, r"\1…", text))
    start, parameters, _ = _parts(text)
    return f"{start}?{'&'.join(parameters)}" if parameters else start


def for_driver(address: str) -> str:
    """The address to connect with. Passwords are quoted and come last, where `mask_passwords` can find them."""
    start, parameters, secrets = _parts(address)
    hidden = [f"{name}={quote(unquote_to_bytes(value), safe='')}" for name, value in secrets.items()]
    return f"{start}?{'&'.join([*_DEFAULTS, *parameters, 'client_encoding=UTF8', *hidden])}"


def mask_passwords(message: str) -> str:
    return re.sub(r'password=[^&"\s]*', "password=…", message)
