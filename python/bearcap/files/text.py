"""The one place where a user's file becomes text."""

import codecs
import re
from pathlib import Path

from bearcap.errors import InputError

MAX_BYTES = 50_000_000
# The longer marks come first, since UTF-32's begins with UTF-16's.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def fault(path: Path, line: int | None, cause: str) -> InputError:
    """The error for a file that cannot be read."""
    return InputError(f"{path}{f', line {line}' if line else ''}: {cause}")


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise fault(path, None, "it is not a file")
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise fault(path, None, error.strerror or str(error)) from None
    if len(content) > MAX_BYTES:
        raise fault(path, None, f"it is too large: the limit is {MAX_BYTES // 10**6} MB")
    return content


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text, with plain line ends."""
    return decode(path, read_bytes(path), encoding)[0]


def decode(path: Path, content: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """The text, and whether its code page was a guess. That can alter only letters."""
    encoding, guessed = _marked_encoding(content) or encoding, False
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"encoding must be a name such as 'cp1250', got {encoding!r}") from None
    except UnicodeDecodeError as error:
        if encoding:
            cause = f"it is truncated or not {encoding} text: see byte {error.start}"
            raise fault(path, None, cause) from None
        # Byte by byte, since one stray byte must not spoil a file that is otherwise UTF-8.
        text, guessed = content.decode(errors="surrogateescape").translate(_WINDOWS_1252), True
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    # Old reports break their pages with a form feed.
    text = text.replace("\f", "")
    if _CONTROL.search(text):
        raise fault(path, None, "it is a binary file, and not text")
    if not text.strip():
        raise fault(path, None, "it is empty")
    return text, guessed


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = content[:400:2], content[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and not letters.count(0):
            return encoding
    return None
