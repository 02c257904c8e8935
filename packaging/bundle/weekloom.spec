# PyInstaller's settings for all three systems. `packaging/freeze.py` runs it. Only Linux is tested.
import re
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, collect_submodules, copy_metadata

HERE = Path(SPECPATH)
sys.path.append(str(HERE))

import app_icon
import notices

LINUX, WINDOWS, MACOS = (sys.platform == name for name in ("linux", "win32", "darwin"))
BUNDLE_ID = "weekloom.editor"

UNUSED_MODULES = [
    # OR-Tools needs these only for its modelling layer.
    *("pandas", "google", "absl"),
    *("Cython", "cython", "setuptools", "pkg_resources", "_distutils_hack", "PyInstaller"),
    # Readline is under the GPL.
    *("readline", "curses", "tkinter", "PIL._avif", "PIL.ImageQt", "PIL._imagingtk"),
    *("PySide6.QtNetwork", "PySide6.QtDBus"),
    *(
        name
        for name in collect_submodules("pymupdf_fonts")
        if re.search(r"\.(Cascadia|SpaceMono|Ubuntu|NotoMusic)", name)
    ),
]
UNUSED_FILES = re.compile(
    r"""
    plugins/(egldeviceintegrations|generic|networkinformation|tls|xcbglintegrations|wayland-graphics.*)/
    | plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhr|vnc|direct2d)
    | plugins/imageformats/(lib)?q(pdf|tga|tiff|wbmp|webp|icns)
    | (lib)?q(gtk3|tvirtualkeyboard)
    | Qt6?(EglFS|EglFs|Network|Pdf|Qml|Quick|VirtualKeyboard)
    | opengl32sw
    | translations/(?!qtbase_).*\.qm$
    | babel/locale-data/(?!root\.)\w+\.dat$
    """,
    re.VERBOSE,
)


def is_used(name):
    return not UNUSED_FILES.search(Path(name).as_posix())


def translated_locales(datas):
    """Babel reads a language's data with its catalogue, so the languages that have one keep theirs."""
    codes = {Path(name).stem.partition("_")[0] for name, _source, _kind in datas if name.endswith(".po")}
    return [
        entry
        for entry in datas
        if "locale-data" in entry[0] and Path(entry[0]).stem.partition("_")[0] in {"en", *codes}
    ]


def without_orphans(binaries):
    """The system's libraries came in for every plugin of Qt. Keep those that what is left still needs."""
    from PyInstaller.depend.bindepend import get_imports

    system = {entry[0]: entry for entry in binaries if notices.is_from_system(entry)}
    kept = [entry for entry in binaries if entry[0] not in system]
    for _name, source, _kind in kept:  # It grows meanwhile.
        kept += [system.pop(name) for name, _path in sorted(get_imports(source)) if name in system]
    return kept


def stripped(entry):
    """Python's own libraries may hold debugging symbols. A wheel's are left: `strip` can break those."""
    name, source, kind = entry
    if Path(source).is_relative_to(sys.prefix) or notices.is_from_system(entry) or kind == "SYMLINK":
        return entry
    copy = Path(workpath, Path(name).name)
    subprocess.run(["strip", "--strip-unneeded", "-o", copy, source], check=True)
    return name, str(copy), kind


analysis = Analysis(
    [str(HERE / "start.py")],
    hiddenimports=[
        # Commands, formats and examples are imported by name, and compiled modules hide their imports.
        *(name for package in ("app", "solver", "storage", "resources") for name in collect_submodules(package)),
        "ortools.util.python.sorted_interval_list",
        "tzdata",
    ],
    # On Windows, OR-Tools loads its libraries by hand from this folder.
    binaries=collect_dynamic_libs("ortools") if WINDOWS else [],
    datas=[
        *collect_data_files("resources"),
        # Alembic reads the migrations as files.
        *collect_data_files("storage.migrations", include_py_files=True),
        *(
            (str(Path(folder, "METADATA")), target)  # The rest names the place that it was built in.
            for folder, target in copy_metadata("weekloom")
        ),
    ],
    excludes=UNUSED_MODULES,
)
binaries = [entry for entry in analysis.binaries if is_used(entry[0])]
if LINUX:
    binaries = without_orphans(binaries)
datas = [*(entry for entry in analysis.datas if is_used(entry[0])), *translated_locales(analysis.datas)]

licences = Path(workpath, "licences")
notices.write(licences, [*analysis.pure, *binaries, *datas])
if LINUX:
    binaries = [stripped(entry) for entry in binaries]
icon = None if LINUX else str(app_icon.write(Path(workpath, "weekloom.ico" if WINDOWS else "weekloom.icns")))
modules = PYZ(analysis.pure)


def program(name, console):
    return EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)


# A program on Windows has either a console, which would open beside the window, or no output at all.
programs = [program("weekloom", console=not MACOS), *([program("weekloom-editor", False)] if WINDOWS else [])]
collected = COLLECT(*programs, binaries, datas, name="weekloom", upx=False)
folder = Path(DISTPATH, "weekloom")
shutil.copytree(licences, folder / "licences")

if LINUX:
    shutil.copy(HERE / "install.sh", folder)
    (desktop := folder / "desktop").mkdir()
    for path in (HERE / "weekloom.desktop", HERE / "weekloom.xml", app_icon.SOURCE):
        shutil.copy(path, desktop)
    app_icon.write(desktop / "weekloom.png", 256)

if MACOS:
    school = f"{BUNDLE_ID}.school"
    BUNDLE(
        collected,
        Tree(str(licences), prefix="licences"),
        name="Weekloom.app",
        icon=icon,
        bundle_identifier=BUNDLE_ID,
        version=version("weekloom"),
        info_plist={
            "NSPrincipalClass": "NSApplication",
            "NSHighResolutionCapable": True,
            "LSApplicationCategoryType": "public.app-category.education",
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Weekloom school",
                    "CFBundleTypeRole": "Editor",
                    "CFBundleTypeIconFile": "weekloom.icns",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [school],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": school,
                    "UTTypeDescription": "Weekloom school",
                    "UTTypeConformsTo": ["public.data", "public.content"],
                    "UTTypeTagSpecification": {
                        "public.filename-extension": ["weekloom"],
                        "public.mime-type": ["application/x-weekloom"],
                    },
                }
            ],
        },
    )
