"""Holds the tree, the names and the colours of `mesh --tree` to those that Open CASCADE's XCAF reader finds.

usage: assemblies.py HODOGRAPH FOLDER [--wide | WORD]

FOLDER is as for corpus.py. It takes the small files that are assemblies, or with --wide all real files, or those with
WORD in their names. It also runs the cases in FOLDER/cases/outputs.
"""

import importlib
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

HODOGRAPH, FOLDER, WORD = sys.argv[1], Path(sys.argv[2]), "".join(sys.argv[3:])
SMALL = 500_000
PLAIN = (191, 191, 191, 255)
# A name that is not UTF-8 is Latin-1 to Open CASCADE, and Windows-1252 to us.
LATIN = {byte: bytes([byte]).decode("cp1252", "ignore") or byte for byte in range(128, 160)}
# It finds no colour in these. The first has its style on a representation, and the second on its faces' surfaces.
EXCUSED = ("live_sewfaces_d18.stp", "sintef_cube3_744.igs")

Color = tuple[int, ...]
# The product and the occurrence at each step down to a part, and one of that part's faces' colours.
Face = tuple[tuple[tuple[str, str], ...], Color]


def peer(name: str) -> Any:
    return getattr(importlib.import_module(f"OCP.{name.split('_')[0]}"), name)


def step(product: str, occurrence: str) -> tuple[str, str]:
    """Open CASCADE makes up a path for an occurrence that has no name, and files keep it."""
    product, occurrence = (own.translate(LATIN) for own in (product, occurrence))
    return product.strip(), "" if re.fullmatch(r"=>\[.*|\d*", occurrence.strip()) else occurrence.strip()


def ours(model: Path) -> Counter[Face]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([HODOGRAPH, "mesh", model, "--tree", "-o", f"{folder}/a.glb"], capture_output=True, check=False)
        data = Path(folder, "a.glb").read_bytes()
    gltf = json.loads(data[20 : 20 + int.from_bytes(data[12:16], "little")])

    def faces(index: int, path: tuple[tuple[str, str], ...]) -> Iterator[Face]:
        node = gltf["nodes"][index]
        if "product" in (extras := node.get("extras", {})):
            path = (*path, step(extras["product"], extras.get("occurrence", "")))
        for primitive in gltf["meshes"][node["mesh"]]["primitives"] if "mesh" in node else []:
            material = gltf["materials"][primitive["material"]]
            opacity = round(255 * material["pbrMetallicRoughness"]["baseColorFactor"][3])
            yield from [(path, (*bytes.fromhex(material["name"][1:]), opacity))] * len(primitive["extras"]["faces"])
        for child in node.get("children", []):
            yield from faces(child, path)

    return Counter(faces(gltf["scenes"][0]["nodes"][0], ()))


def name_of(label: Any) -> str:
    name = peer("TDataStd_Name")()
    return str(name.Get().ToExtString()) if label.FindAttribute(name.GetID_s(), name) else ""


def color_of(label: Any) -> Color | None:
    found, kinds = peer("Quantity_ColorRGBA")(), peer("XCAFDoc_ColorType")
    for kind in (kinds.XCAFDoc_ColorSurf, kinds.XCAFDoc_ColorGen):
        if peer("XCAFDoc_ColorTool").GetColor_s(label, kind, found):
            rgb = found.GetRGB().Values(peer("Quantity_TypeOfColor").Quantity_TOC_sRGB)
            return tuple(round(255 * own) for own in (*rgb, found.Alpha()))
    return None


def children(label: Any) -> Iterator[Any]:
    each = peer("TDF_ChildIterator")(label)
    while each.More():
        yield each.Value()
        each.Next()


def faces_of(shape: Any) -> Iterator[Any]:
    each = peer("TopExp_Explorer")(shape, peer("TopAbs_ShapeEnum").TopAbs_FACE)
    while each.More():
        yield each.Current()
        each.Next()


def found_by_peer(label: Any, path: tuple[tuple[str, str], ...], color: Color) -> Iterator[Face]:
    tool, product = peer("XCAFDoc_ShapeTool"), peer("TDF_Label")()
    if not (is_used := tool.GetReferredShape_s(label, product)):
        product = label
    path = (*path, step(name_of(product), name_of(label) if is_used else ""))
    color = color_of(label) or color_of(product) or color
    if tool.IsAssembly_s(product):
        for child in filter(tool.IsComponent_s, children(product)):
            yield from found_by_peer(child, path, color)
        return
    parts = [(tool.GetShape_s(own), color_of(own)) for own in children(product) if tool.IsSubShape_s(own)]
    parts.sort(key=lambda own: int(own[0].ShapeType().value))
    painted = {hash(face): own for shape, own in parts if own for face in faces_of(shape)}
    yield from ((path, painted.get(hash(face), color)) for face in faces_of(tool.GetShape_s(product)))


def theirs(model: Path) -> Counter[Face]:
    peer("Message").DefaultMessenger_s().RemovePrinters(peer("Message_PrinterOStream").get_type_descriptor_s())
    document = peer("TDocStd_Document")(peer("TCollection_ExtendedString")("XmlOcaf"))
    reader = peer("IGESCAFControl_Reader" if model.suffix.lower() == ".igs" else "STEPCAFControl_Reader")()
    reader.ReadFile(str(model))
    reader.Transfer(document)
    shapes, tool = peer("XCAFDoc_DocumentTool").ShapesLabel_s(document.Main()), peer("XCAFDoc_ShapeTool")
    roots = [own for own in children(shapes) if tool.IsShape_s(own) and tool.IsFree_s(own)]
    return Counter(face for root in roots for face in found_by_peer(root, (), PLAIN))


def problem(model: Path) -> str | None:
    found, wanted = ours(model), theirs(model)
    paths = {path for path, _ in found}
    if all(len(path) == 1 for path in paths) and len(paths) == 1:
        # A single part has no tree to agree on, though Open CASCADE may make one of its bodies.
        found, wanted = (Counter[Face](((), color) for _, color in own.elements()) for own in (found, wanted))
    else:
        # It also puts the bodies of one part under made-up occurrences, and divides some closed faces.
        def within(path: tuple[tuple[str, str], ...]) -> tuple[tuple[str, str], ...]:
            return next((path[:k] for k in range(len(path), 0, -1) if path[:k] in paths), path)

        wanted = Counter((within(path), color) for path, color in wanted.elements())

    def lacking(these: Counter[Face], those: Counter[Face]) -> list[Face]:
        def is_near(a: Face, b: Face) -> bool:
            return a[0] == b[0] and max(abs(x - y) for x, y in zip(a[1], b[1], strict=True)) <= 1

        return [own for own in these if not 0.5 <= sum(those[it] for it in those if is_near(own, it)) / these[own] <= 3]

    extra, missing = lacking(found, wanted), lacking(wanted, found)
    if not wanted or not extra + missing:
        return None
    return f"we have {[(own, found[own]) for own in extra[:2]]}, it has {[(own, wanted[own]) for own in missing[:2]]}"


def main() -> None:
    cases = [sys.executable, "-B", f"{FOLDER}/tools/check_cases.py", HODOGRAPH, f"{FOLDER}/cases/outputs"]
    subprocess.run(cases, check=True)
    folders = [FOLDER / "corpus" / "step", FOLDER / "corpus" / "iges", FOLDER / "wide" / "models"]
    models = [own for folder in folders for own in sorted(folder.iterdir())]
    models = [own for own in models if (own.parent.parent / "expected" / f"{own.name}.json").exists()]
    if not WORD:
        models = [own for own in models if own.stat().st_size < SMALL and b"NEXT_ASSEMBLY" in own.read_bytes()]
    elif WORD != "--wide":
        models = [own for own in models if WORD in own.name]
    with ProcessPoolExecutor() as pool:
        found = {own.name: fault for own, fault in zip(models, pool.map(problem, models), strict=True) if fault}
    faults = [f"{name}: {fault}" for name, fault in found.items() if name not in EXCUSED]
    print(
        *faults, f"assemblies: {len(models) - len(found)} agree, and {len(found) - len(faults)} are excused", sep="\n"
    )
    sys.exit(bool(faults) or not models)


if __name__ == "__main__":
    main()
