"""The DAM-LR partners' local names: `XX-XXXX-XXXX-XXXX-XXXX-C` and SOAS's `E/file/XXXX-…`."""

import re
import secrets

from handles.syntax import Handle, HandleError, parse_prefix

SOAS_CATEGORIES = ("E", "N", "B", "P")
SOAS_GRANULARITIES = ("deposit", "bundle", "file")

_FLAGS = re.IGNORECASE | re.ASCII
_ID = r"[0-9A-F]{4}(?:-[0-9A-F]{4}){3}"
_CHECKED = re.compile(rf"[0-9A-F]{{2}}-{_ID}-[0-9A-F]", _FLAGS)
_SOAS = re.compile(
    rf"[{''.join(SOAS_CATEGORIES)}]/(?:{'|'.join(SOAS_GRANULARITIES)})/{_ID}", _FLAGS
)
_NEARLY_CHECKED = re.compile(r"\w{1,3}(?:-\w{2,9}){3,5}(?:-\w?)?", _FLAGS)
_LOOK_ALIKES = str.maketrans("OIL", "011")


def check_digit(digits: str) -> str:
    """ISO 7064 MOD 17,16 over hexadecimal digits."""
    product = 16
    for digit in digits:
        product = 2 * ((product + int(digit, 16)) % 16 or 16) % 17
    return f"{(17 - product) % 16:X}"


def schemes_of(handle: Handle) -> list[str]:
    """The schemes that the local name fits, out of `iso`, `mpi` and `soas`."""
    if _SOAS.fullmatch(handle.suffix):
        return ["soas"]
    if not _CHECKED.fullmatch(handle.suffix):
        return []
    digits, check = handle.suffix[:-1].replace("-", ""), handle.suffix[-1].upper()
    # The MPI's own software covered only the low 32 bits, and some of them three times.
    covered = {"iso": digits, "mpi": digits[-2:] + digits[-8:] * 2}
    return [scheme for scheme, fed in covered.items() if check_digit(fed) == check]


def explain_typo(handle: Handle) -> str | None:
    """Why a handle that was not found looks mistyped; None if nothing suggests that it is."""
    suffix = handle.suffix
    if schemes_of(handle):
        return None
    if _CHECKED.fullmatch(suffix):
        return "Its check digit does not fit: one character is probably mistyped, or two swapped."
    if _CHECKED.fullmatch(suffix.upper().translate(_LOOK_ALIKES)):
        return "It has the letter O, I or L where the digit 0 or 1 belongs."
    if schemes_of(Handle(handle.prefix, suffix.rstrip(".,;:)]>"))):
        return "It ends in punctuation, probably copied from the sentence around it."
    if _NEARLY_CHECKED.fullmatch(suffix):
        return "A character is missing, extra or wrong: the form is XX-XXXX-XXXX-XXXX-XXXX-X."
    return None


def mint(prefix: str, number: int | None = None) -> Handle:
    """A handle with the ISO check digit. The 64-bit number is random unless given."""
    name = f"00-{_blocks(number)}"
    return Handle(parse_prefix(prefix), f"{name}-{check_digit(name.replace('-', ''))}")


def mint_soas(prefix: str, category: str, granularity: str, number: int | None = None) -> Handle:
    if category.upper() not in SOAS_CATEGORIES or granularity.lower() not in SOAS_GRANULARITIES:
        raise HandleError(
            f"a SOAS name begins with one of {', '.join(SOAS_CATEGORIES)}, a slash, "
            f"and one of {', '.join(SOAS_GRANULARITIES)}"
        )
    suffix = f"{category.upper()}/{granularity.lower()}/{_blocks(number)}"
    return Handle(parse_prefix(prefix), suffix)


def _blocks(number: int | None) -> str:
    if number is None:
        number = secrets.randbits(64)
    if not 0 <= number < 2**64:
        raise HandleError("a local ID is a number from 0 to 2**64 - 1")
    return number.to_bytes(8).hex("-", 2).upper()
