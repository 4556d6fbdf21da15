"""All layouts. Reading, recognising, writing and the help go by this list."""

from fjsp.instances.layouts import json_layouts
from fjsp.instances.layouts.layout import FileLayout, LineLayout
from fjsp.instances.layouts.table import files as tables
from fjsp.instances.layouts.text import (
    fjs,
    fjs_setups,
    flow_shop,
    job_blocks,
    ld,
    operation_rows,
    orlib,
    oviedo,
    taillard,
)

# Of several that fit a file, the first is taken.
_ALL: tuple[FileLayout | LineLayout, ...] = (
    *tables.LAYOUTS,
    json_layouts.JSON,
    job_blocks.JOB_BLOCKS,
    orlib.FUZZY_ROWS,
    orlib.HEADLESS,
    orlib.ORLIB,
    fjs.FJS,
    fjs.FUZZY_FJS,
    fjs_setups.FJS_SETUPS,
    orlib.FUZZY_ORLIB,
    taillard.TAILLARD,
    flow_shop.BY_MACHINE,
    flow_shop.BY_JOB,
    flow_shop.HYBRID,
    orlib.UNEVEN,
    orlib.DUE_WEIGHT,
    operation_rows.OPERATION_ROWS,
    oviedo.OVIEDO,
    ld.LD,
)
FORMATS = tuple(each.name for each in _ALL)
FILE_LAYOUTS = {each.name: each for each in _ALL if isinstance(each, FileLayout)}
LINE_LAYOUTS = {each.name: each for each in _ALL if isinstance(each, LineLayout)}
WRITERS = {each.name: each.writer for each in _ALL if each.writer}
