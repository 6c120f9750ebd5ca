"""Open a workbook, and tell its kind from its content."""

import io
import zipfile
import zlib
from xml.etree.ElementTree import ParseError

from sweep import _limits
from sweep._errors import InputError
from sweep.study.tables.pages import Page

DAMAGED = "the workbook is damaged, or is neither xlsx nor ODS; save it again as one of those, or as CSV"


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("the workbook is in the old xls format, or has a password; save it as xlsx or CSV")
    return data.startswith(b"PK\3\4")


def workbook_pages(data: bytes) -> list[Page]:
    """The sheets of an xlsx or ODS file. Formulas give the values that were saved with them."""
    from sweep.study.tables import ods, xlsx

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _limits.WORKBOOK_BYTES:
                most = _limits.WORKBOOK_BYTES >> 20
                raise InputError(f"unpacked, the workbook is larger than the {most} MiB allowed")
            return ods.pages(archive) if "content.xml" in archive.namelist() else xlsx.pages(archive, data)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, ParseError, EOFError, OSError, LookupError, RuntimeError, ValueError):
        raise InputError(DAMAGED) from None
