"""XML, parsed safely and handed to the reader of its kind."""

from xml.etree.ElementTree import ParseError

from bearcap.files.foreign import EXPORT, name_of_xml
from bearcap.files.sheets import missing_extra
from bearcap.site.reading.block import Block
from bearcap.site.reading.formats import bro, dov
from bearcap.site.reading.log import Log

NO_TEST = "holds no BRO cone test (conePenetrometerSurvey) and no DOV one (sondering)"


def read(text: str, log: Log) -> tuple[str, list[Block]]:
    try:
        from defusedxml import DefusedXmlException, ElementTree
    except ImportError:
        raise missing_extra("XML") from None
    other = name_of_xml(text)
    foreign = f"it is {other}, and {NO_TEST}. {EXPORT}" if other else ""
    try:
        root = ElementTree.fromstring(text.lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        cause = "it has a DTD or XML entities, which are never expanded"
        raise log.fault(None, foreign or cause) from None
    except ParseError as error:
        cause = f"the XML is truncated or malformed ({error})"
        raise log.fault(error.position[0], foreign or cause) from None
    if blocks := bro.blocks(root, text, log):
        return "BRO-XML", blocks
    if blocks := dov.blocks(root, text, log):
        return "DOV-XML", blocks
    if root.tag.endswith("dov-schema"):
        foreign = f"it is a DOV document, and {NO_TEST}"
    raise log.fault(None, foreign or f"this XML {NO_TEST}")
