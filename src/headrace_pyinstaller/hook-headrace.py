"""What an application must bundle, and PyInstaller cannot find by following imports."""

import re
from pathlib import Path

from PyInstaller.utils import hooks

_SOURCES = Path(hooks.get_package_paths("headrace")[1])
_COMPILER = "headrace.runtime.native"

# Machine code is named by a hash of the sources, so they are bundled beside it.
module_collection_mode = "pyz+py"
datas = hooks.collect_data_files("headrace", includes=["runtime/shipped/*"])
datas += [(str(_SOURCES / "runtime" / "native" / "*.py"), "headrace/runtime/native")]
datas += hooks.copy_metadata("headrace")  # NetworkX finds its backends there

# Algorithms, readers and commands are imported by name. So is an extra, if it is installed.
_EXTRAS = {
    module
    for source in _SOURCES.rglob("*.py")
    for module in re.findall(r'\brequire\("([\w.]+)"', source.read_text("utf-8"))
    if hooks.can_import_module(module.partition(".")[0])
}
_MODULES = {
    ".".join(source.relative_to(_SOURCES.parent).with_suffix("").parts).removesuffix(".__init__")
    for source in _SOURCES.rglob("*.py")
}
hiddenimports = [name for name in sorted(_MODULES | _EXTRAS) if not name.startswith(_COMPILER)]
hiddenimports += ["headrace_networkx", "gzip", "bz2", "lzma"]
